# Tables 1-5 of Rajapaksha and Olive. Their cells are those of Tables 10.1, 10.2, 10.6, 12.16 and
# 12.35 of Rajapaksha (2021), and are computed once.
tables:
  - id: "{number}"
    title: One-way MANOVA type tests, coverage for {distribution} data with Σ₃ ≠ cI
    family: manova
    each:
      distribution: [normal, lognormal]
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

  - id: "3"
    title: One-way MANOVA type tests, coverage for lognormal data with Σ₃ = cI
    family: manova
    fixed: {distribution: lognormal, last_unscaled: true}
    grid: *scenarios

  - id: "4"
    title: &wls Bootstrapping WLS with n = {n}, B = {B}, p = {p}, k = {k}, {errors} errors and wtype {wtype}
    family: wls
    each: {n: [100], B: [200], p: [4], k: [2], wtype: [6], errors: [normal]}
    grid: {psi: [0, 0.5, 0.9]}

  - id: "5"
    title: *wls
    family: wls
    each: {n: [100], B: [200], p: [8], k: [1], wtype: [6], errors: [t3]}
    grid: {psi: [0, 0.5, 0.9]}
    errata:
      - as_run: {errors: exponential}
        note: The printed caption says t₃ errors, but the printed values come from exponential ones, Exp(1) − 1.
