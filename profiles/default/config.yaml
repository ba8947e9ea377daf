# Snakemake reads this profile unless --workflow-profile names another.

scheduler: greedy # the default solver takes longer than a small cell
scheduler-subsample: 50 # or else every waiting job is weighed each time one ends
show-failed-logs: true

# These two let the same command resume after a crash. The workflow holds a lock of its own.
rerun-incomplete: true
nolock: true

# All but source-cache, which would need a home folder that can be written to.
shared-fs-usage:
  [input-output, persistence, software-deployment, software-deployment-cache, sources, storage-local-copies]
