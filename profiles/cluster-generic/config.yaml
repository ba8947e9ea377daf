# snakemake --workflow-profile profiles/cluster-generic --cluster-generic-submit-cmd 'qsub ...'
# docs/clusters.md has the submit commands for PBS, SGE, LSF and Slurm.

executor: cluster-generic
jobscript: jobscript.sh
jobs: 50
local-cores: 2 # for the tables and reports, which are built on the login node
retries: 2 # each retry doubles a job's memory and time
keep-going: true
latency-wait: 60

# cluster-generic-submit-cmd: qsub ...
# cluster-generic-cancel-cmd: qdel

# As in profiles/default, which this profile replaces.
scheduler: greedy
show-failed-logs: true
rerun-incomplete: true
nolock: true
shared-fs-usage:
  [input-output, persistence, software-deployment, software-deployment-cache, sources, storage-local-copies]
