# catchbook run --profile workflow/profiles/slurm
# Needs envs/requirements-slurm.txt. Each rule states its own memory and run time.
executor: slurm
jobs: 50
latency-wait: 30
# For your cluster:
# default-resources:
#   slurm_account: fisheries
#   slurm_partition: short
