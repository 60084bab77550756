from catchbook import jobs

jobs.run("diagnostics", snakemake)
