# Each kind of contrast and of covariate, and groups too small to resample.
runs: 100
seed: 26
tables:
  - id: pin-contrasts
    family: follow_up
    fixed: {B: 39, shifts: [0, 2], shifted: 1}
    grid:
      - {between: [3], m: [2], sizes: [[8, 9, 12]], sigmas: [[3, 2, 1]], distribution: [lognormal], effect: [A]}
      - {between: [2], within: [3], m: [3], sizes: [[7, 9]], effect: [T], by: [A], contrasts: [trend]}
      - {between: [3], m: [1], sizes: [[3, 4, 5]], effect: [A], contrasts: [rest]}
  - id: pin-covariates
    family: follow_up
    tests: [max_t, max_t_less, pooled_t, recommended, mats_wild, wald_chi2, classical, pillai, wilks, hotelling_lawley, roy]
    fixed: {B: 39, shifts: [0, 2], shifted: 1, contrasts: against}
    grid:
      - {between: [3], m: [2], sizes: [[8, 10, 14]], effect: [A], covariates: [[lognormal, binary]], imbalance: [1], spread_slope: [0.4]}
      - {between: [2], within: [3], m: [3], sizes: [[7, 9]], effect: [A, "A:T"], compare: [T], covariates: [normal]}
      - {between: [2], m: [1], sizes: [[3, 6]], effect: [A], covariates: [normal]}
