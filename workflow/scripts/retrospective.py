from catchbook import jobs

jobs.run("retrospective", snakemake)
