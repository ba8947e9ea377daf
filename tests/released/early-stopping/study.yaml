# Cells with enough resamples, shared among enough runs, for their tests to stop early.
plugins: [plugin.py]
runs: 100
seed: 23
tables:
  - id: pin-early-manova
    family: manova
    fixed: {m: 2, sizes: [120, 130, 140], B: 400}
    grid:
      - {distribution: [lognormal], sigmas: [[1, 2, 3]], deltas: [[0, 0, 0], [9, 0, 0]]}
      - dispersion: [diagonal, per_group]
  - id: pin-early-given
    family: two_sample
    fixed: {m: 2, n1: 60, n2: 70, B: 400, delta: 0.2, dispersion: [[2, 0.5], [0.5, 1]]}
  - id: pin-close-calls
    family: hd_one_sample
    runs: 500
    fixed: {m: 1, n: 16, B: 1024, delta: 0.25}
    grid: {distribution: [signs, seldom-signs]}
  - id: pin-out-of-range
    family: hd_one_sample
    fixed: {m: 1, n: 16, B: 1024, distribution: minute}
