from catchbook.pipeline import jobs

jobs.run(snakemake)
