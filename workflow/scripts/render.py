from catchbook import jobs

jobs.run("render", snakemake)
