# Shapes of data that have a faster path of their own.
runs: 100
seed: 24
tables:
  - id: pin-early-standardized
    family: hd_manova
    fixed: {m: 30, sizes: [8, 9, 12], sigmas: [1, 2, 3], deltas: [0.3, 0, 0], B: 100, alpha: 0.2}
    grid: {dispersion: [identity, diagonal]}
  - id: pin-long-medians
    family: hd_one_sample
    fixed: {m: 3, delta: 0.1}
    grid: {"n, B": [[100, 40], [101, 41], [300, 40]]}
  - id: pin-early-anova
    family: anova
    fixed: {sizes: [8, 9, 12], B: 1000}
    grid: {means: [[0.5, 0, 0], [9, 0, 0]]}
