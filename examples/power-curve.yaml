# yaml-language-server: $schema=../workflow/schemas/study.schema.json
# snakemake --cores 2 --config study=examples/power-curve.yaml
title: Power of five tests for two groups
target_mcse: 0.01 # rates near 0 or 1 get there with far fewer runs
tables:
  - id: power-{distribution}
    title: Two groups of {distribution} data, as their means move apart
    family: manova
    fixed: {m: 4, sizes: [40, 80], sigmas: [2, 1], B: 400}
    each:
      distribution: [normal, lognormal]
    grid:
      deltas: [[0, 0], [0, 0.3], [0, 0.6], [0, 0.9], [0, 1.2], [0, 1.5]]
