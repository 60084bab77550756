from catchbook import jobs

jobs.run("fit", snakemake)
