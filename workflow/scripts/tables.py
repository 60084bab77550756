from catchbook import jobs

jobs.run("tables", snakemake)
