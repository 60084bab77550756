from catchbook import jobs

jobs.run("length_key", snakemake)
