# The sweeps behind Figures 8.1-8.4 and 10.1-10.2 of Rajapaksha (2021), which has no tables of them.
# Figure 8.2 follows its caption, which names the mixture, where the text speaks of t data.
tables:
  - id: figure-8.{number}
    title: Two-sample tests as δ grows, for {distribution} data, n₁ = {n1}, n₂ = {n2}, covariance type {cov_type}
    family: two_sample
    fixed: {m: 4, sigma: 4, B: 100}
    each:
      n1, n2, distribution, cov_type:
        - [50, 100, normal, 2]
        - [200, 100, mixture, 2]
        - [100, 100, lognormal, 3]
        - [50, 100, lognormal, 3]
    grid:
      delta: [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45]

  - id: figure-10.{number}
    title: One-way MANOVA type tests as σ₃ grows, for {distribution} data
    family: manova
    fixed: {m: 5, sizes: [200, 200, 200], B: 400}
    each:
      distribution: [normal, lognormal]
    grid:
      sigmas:
        [[1, 1, 1], [1, 1, 1.5], [1, 1, 2], [1, 1, 2.5], [1, 1, 3],
         [1, 1, 3.5], [1, 1, 4], [1, 1, 4.5], [1, 1, 5], [1, 1, 5.5]]
