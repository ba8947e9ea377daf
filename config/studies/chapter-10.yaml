# Chapter 10 of Rajapaksha (2021): one-way MANOVA type tests for three groups.
tables:
  - id: "10.{number}"
    title: One-way MANOVA type tests, coverage for {distribution} data with Σ₃ ≠ cI
    family: manova
    each:
      distribution: [normal, lognormal, mixture, t]
    grid: &scenarios
      - m: [5]
        sizes: [[200, 200, 200], [200, 400, 600]]
        sigmas: &sigmas [[1, 1, 1], [1, 2, 3]]
        B: [400, 1000]
      - m: [10]
        sizes: [[400, 400, 400], [400, 800, 1200]]
        sigmas: *sigmas
        B: [800, 2000]
      - m: [20]
        sizes: [[800, 800, 800], [800, 1600, 2400]]
        sigmas: *sigmas
        B: [1600, 4000]

  - id: "10.{number}"
    title: One-way MANOVA type tests, coverage for {distribution} data with Σ₃ = cI
    family: manova
    fixed: {last_unscaled: true}
    each:
      distribution: [normal, lognormal, mixture, t]
    grid: *scenarios
