# snakemake --cores all --config study=examples/new-test/study.yaml
title: Is Bonferroni's correction good enough?
plugins: [bonferroni.py]
runs: 2000
tables:
  - id: new-test
    title: Three groups with unequal spreads, and a shift in one of four responses
    family: comparison
    fixed: {m: 4, sigmas: [1, 1.5, 2], correlation: 0.5, shifted: 1, shifts: [0, 1.5], B: 499}
    grid:
      distribution: [normal, t, lognormal]
      sizes: [[15, 15, 15], [15, 30, 45], [45, 30, 15]]
