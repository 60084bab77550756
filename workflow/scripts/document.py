from catchbook import jobs

jobs.run("document", snakemake)
