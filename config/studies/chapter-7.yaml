# Chapter 7 of Rajapaksha (2021): high-dimensional one-sample tests.
tables:
  - id: "7.{number}"
    title: High-dimensional one-sample tests, rejection rates for p = {m}, n = {n}, δ = {delta}, B = {B} and, for covType 3, ψ = {psi}
    family: hd_one_sample
    fixed: {n: 100, psi: 0.31, B: 100, alpha: 0.1}
    each:
      delta: [0, 1]
      m: [10, 100, 200, 400]
    grid:
      cov_type: [1, 2, 3]
      distribution: [normal, mixture, t, lognormal]

  - id: "7.{number}"
    title: High-dimensional one-sample tests, rejection rates for n = {n}, δ = {delta}, B = {B} and covType {cov_type} with ψ = 1/√p
    family: hd_one_sample
    fixed: {n: 100, cov_type: 3, B: 100, alpha: 0.1}
    each:
      delta: [0, 1]
    grid:
      m: [10, 100, 200, 400]
      distribution: [normal, mixture, t, lognormal]
