# Every test of the catalogue and two of a plugin's, with each option of the family.
plugins: [plugin.py]
runs: 100
seed: 12
tables:
  - id: pin-comparison
    family: comparison
    fixed: {m: 1, sizes: [7, 9], sigmas: [2, 1], B: 39}
  - id: pin-comparison-options
    family: comparison
    tests: [wald_parametric, wald_wild, mats_parametric, mats_wild, recommended, first_mean, kruskal]
    fixed: {sizes: [6, 9, 12], B: 39, shifts: [1.5]}
    grid:
      - {m: [3], distribution: [[t, lognormal, normal]], correlation: [[0, 0.5, -0.5]], shifted: [1]}
      - {m: [14], correlation: [0.5], alpha: [0.1], share_resamples: [false]}
