# Chapter 8 of Rajapaksha (2021): two-sample Hotelling type tests.
tables:
  - id: "8.1" # its last row is missing in print
    title: Two-sample Hotelling type tests, coverage for p = 4, σ = 4, B = 100 and covType 1
    family: two_sample
    fixed: {m: 4, sigma: 4, B: 100, cov_type: 1}
    grid:
      - distribution: [normal, mixture, t]
        n1, n2: &sizes [[50, 100], [100, 100], [100, 800], [200, 100], [200, 200], [400, 100], [1000, 800]]
      - distribution: [lognormal]
        n1, n2: [[50, 100], [100, 100], [100, 800], [200, 100], [200, 200], [400, 100]]

  - id: "8.{cov_type}"
    title: Two-sample Hotelling type tests, coverage for p = {m}, σ = {sigma}, B = {B} and covType {cov_type}
    family: two_sample
    fixed: {m: 4, sigma: 4, B: 100}
    each:
      cov_type: [2, 3]
    grid:
      distribution: [normal, mixture, t, lognormal]
      n1, n2: *sizes
