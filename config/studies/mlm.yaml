# Olive (2013): tests and prediction regions for the multivariate linear model.
tables:
  - id: mlm-1
    title: Multivariate regression tests, rejection rates for m = p = 10 when all slopes are zero
    family: mlm_tests
    fixed: {m: 10, p: 10}
    grid:
      distribution, n: [[normal, 300], [normal, 600], [mixture, 300], [t, 300], [lognormal, 300]]

  - id: mlm-2
    title: Multivariate regression tests, rejection rates for lognormal errors when only the last predictor is not needed
    family: mlm_tests
    fixed: {distribution: lognormal, null_true: false}
    grid:
      n, m, p: [[30, 5, 5], [50, 5, 5], [105, 10, 10], [150, 10, 10], [450, 20, 20]]

  - id: mlm-3
    title: Coverage and relative volume of 90% prediction regions
    family: mlm_regions
    fixed: {volume_ratio: mean_ratio}
    grid:
      distribution: [normal, mixture, t, lognormal]
      n, m, p: [[48, 2, 2], [300, 5, 5], [1200, 10, 10]]
    errata:
      - as_run: {volume_ratio: ratio_of_means}
        note: The text records a ratio of volumes in each run, but the printed nvol and mvol are ratios of mean volumes.
