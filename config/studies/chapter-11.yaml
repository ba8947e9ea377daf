# Chapter 11 of Rajapaksha (2021): high-dimensional one-way MANOVA type tests for three groups.
tables:
  - id: "11.{number}"
    title: High-dimensional MANOVA type tests, level for {distribution} data with m = {m} and Σ₃ ≠ cI
    family: hd_manova
    fixed: {m: 100, alpha: 0.1}
    each:
      distribution: [normal, lognormal, mixture, t]
    grid: &scenarios
      sizes: [[20, 20, 20], [20, 40, 60], [50, 50, 50], [100, 100, 100]]
      sigmas: [[1, 1, 1], [1, 2, 3]]
      B: [100, 200]

  - id: "11.{number}"
    title: High-dimensional MANOVA type tests, level for {distribution} data with m = {m} and Σ₃ = cI
    family: hd_manova
    fixed: {m: 100, alpha: 0.1, last_unscaled: true}
    each:
      distribution: [normal, lognormal, mixture, t]
    grid: *scenarios
