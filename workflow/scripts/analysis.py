from catchbook import jobs

jobs.run("analysis", snakemake)
