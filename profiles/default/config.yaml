# Snakemake reads this profile unless --workflow-profile names another.

scheduler: greedy # the default solver takes longer than a small cell
show-failed-logs: true

# These two let the same command resume after a crash. The workflow holds a lock of its own.
rerun-incomplete: true
nolock: true
