# snakemake --workflow-profile profiles/slurm
# docs/clusters.md explains accounts, partitions and job lengths.

executor: slurm
jobs: 50
retries: 2 # each retry doubles a job's memory and time
keep-going: true
latency-wait: 60

# The plugin's default, sacct, hangs on a cluster without an accounting database.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5

# default-resources:
#   slurm_account: my-project
#   slurm_partition: short

# As in profiles/default, which this profile replaces.
scheduler: greedy
show-failed-logs: true
rerun-incomplete: true
nolock: true
