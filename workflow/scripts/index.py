from catchbook import jobs

jobs.run("index", snakemake)
