from catchbook import jobs

jobs.run("study_document", snakemake)
