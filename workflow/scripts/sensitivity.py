from catchbook import jobs

jobs.run("sensitivity", snakemake)
