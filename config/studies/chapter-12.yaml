# Chapter 12 of Rajapaksha (2021): three bootstraps for regression with unequal variances.
tables:
  - id: "12.{number}"
    title: Bootstrapping WLS with n = {n}, B = {B}, p = {p}, k = {k}, {errors} errors and wtype {wtype}
    family: wls
    fixed: {n: 100, B: 200}
    each:
      errors: [normal, t3, exponential, uniform, mixture]
      wtype: [2, 3, 4, 5, 6]
      p, k: [[4, 1], [4, 2], [8, 1], [8, 6]]
    omit: {wtype: 4, p: 8}
    grid:
      psi: [0, 0.5, 0.9]
    errata:
      - where: {wtype: 3}
        as_run: {wtype: 3-as-run}
        note: The text gives wtype 3 the weight √(1 + 0.5x₂²), but the printed values come from √(1 + x₂²).
      - where: {errors: t3, wtype: 6, p: 8}
        as_run: {errors: exponential}
        note: The printed caption says t₃ errors, but the printed values come from exponential ones, Exp(1) − 1.
      - where: {errors: exponential, wtype: 2, p: 8, k: 1}
        as_run: {wtype: 5-shifted}
        note: >-
          The printed caption says wtype 2, but the printed values fit the errors 1 + Lε, where L is the sum of
          log |x| over the predictors. That is wtype 5, (1 + L)ε, without its parentheses. These errors have mean 1,
          so the intercept is 2, and its interval and the tests of ones are judged against a false value. We found
          this reading by trying candidates against the printed numbers, so their agreement is weaker evidence
          here than elsewhere.
