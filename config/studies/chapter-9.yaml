# Chapter 9 of Rajapaksha (2021): high-dimensional two-sample tests.
tables:
  - id: "9.1" # its last four rows are missing in print
    title: High-dimensional two-sample tests, rejection rates for p = 100, n₁ = 50, δ = 0 and B = 100
    family: hd_two_sample
    fixed: {n1: 50, m: 100, B: 100, alpha: 0.1}
    grid:
      - {n2: [50], distribution: [normal, mixture, t, lognormal], cov_type: [1, 2, 3]}
      - {n2: [75], distribution: [normal, mixture], cov_type: [1, 2, 3]}
      - {n2: [75], distribution: [t], cov_type: [1, 2]}
    errata: &errata
      - as_run: {swapped: true}
        note: The text adds δ to the first group and has covariance type 3 scale the second, but the printed values come from the reverse.

  - id: "9.2"
    title: High-dimensional two-sample tests, rejection rates for p = 100, n₁ = 100, δ = 0 and B = 100
    family: hd_two_sample
    fixed: &larger {n1: 100, m: 100, B: 100, alpha: 0.1}
    grid: &scenarios
      n2: [100, 200]
      distribution: [normal, mixture, t, lognormal]
      cov_type: [1, 2, 3]
    errata: *errata

  - id: "9.3"
    title: High-dimensional two-sample tests, rejection rates for p = 100, n₁ = 100, δ = 0.8 and B = 100
    family: hd_two_sample
    fixed: {<<: *larger, delta: 0.8}
    grid: *scenarios
    errata: *errata
