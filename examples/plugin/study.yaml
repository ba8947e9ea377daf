title: A distribution and a family of one's own
plugins: [skewness.py]
runs: 2000
tables:
  - id: laplace-groups
    title: MANOVA tests on Laplace data
    family: manova
    fixed: {distribution: laplace, m: 2, sizes: [30, 60], B: 200}
    grid: {sigmas: [[1, 1], [3, 1]]}

  - id: gamma-mean
    title: The percentile interval for a gamma mean
    family: gamma_mean
    grid: {n: [10, 100], shape: [0.5, 5]}
