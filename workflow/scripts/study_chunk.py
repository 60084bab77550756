from catchbook import jobs

jobs.run("study_chunk", snakemake)
