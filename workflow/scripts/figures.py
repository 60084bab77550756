from catchbook import jobs

jobs.run("figures", snakemake)
