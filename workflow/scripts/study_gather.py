from catchbook import jobs

jobs.run("study_gather", snakemake)
