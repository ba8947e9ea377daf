# snakemake --workflow-profile profiles/slurm
# docs/clusters.md explains accounts, partitions and job lengths.

executor: slurm
jobs: 50
local-cores: 2 # for the tables and reports, which are built on the login node
retries: 2 # each retry doubles a job's memory and time, as far as the partition allows
keep-going: true
latency-wait: 60

# The workflow turns to sacct on a cluster where squeue forgets a job too soon.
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
shared-fs-usage:
  [input-output, persistence, software-deployment, software-deployment-cache, sources, storage-local-copies]
