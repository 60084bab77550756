from catchbook import jobs

jobs.run("clean", snakemake)
