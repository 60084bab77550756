# Snakemake reads this by itself. Together these let a killed build resume with the same command.
rerun-incomplete: true
nolock: true  # Catchbook holds its own lock, which ends with the process
# Jobs all take one core, so there is nothing for the slower default scheduler to optimise.
scheduler: greedy
# Catchbook tells by checksum what has changed. Snakemake would go by the date of a script.
rerun-triggers: [mtime, software-env]
