# The defaults. A study file overrides them, and `--config KEY=VALUE` overrides both.
# README.md in this folder describes every key.

runs: 5000
seed: 2
