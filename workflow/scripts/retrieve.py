from catchbook import jobs

jobs.run("retrieve", snakemake)
