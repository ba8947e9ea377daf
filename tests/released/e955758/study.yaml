# Every family with each of its options, in cells as small as they can be.
plugins: [plugin.py]
runs: 100
seed: 11
tables:
  - id: pin-manova
    family: manova
    fixed: {m: 2, sizes: [9, 12, 15], B: 40}
    grid:
      - distribution: [normal, mixture, t, lognormal]
      - {sigmas: [[1, 2, 3]], deltas: [[0.5, 0, 0]], last_unscaled: [false, true], alpha: [0.1]}
      - dispersion: [diagonal, pooled, per_group, bootstrap]
      - location: [median]
      - {location: [trimmed_mean], trim: [0.25]}
      - share_resamples: [false]
  - id: pin-two-sample
    family: two_sample
    fixed: {m: 2, n1: 10, n2: 14, B: 40}
    grid:
      - {cov_type: [1, 2, 3], sigma: [2], delta: [0.3]}
      - {cov_type: [3], swapped: [true]}
      - dispersion: [[[2, 0.5], [0.5, 1]]]
  - id: pin-hd-one-sample
    family: hd_one_sample
    fixed: {n: 11, m: 15, B: 40}
    grid:
      - cov_type: [1, 2, 3]
      - {cov_type: [3], psi: [0.5], delta: [0.2], dispersion: [diagonal]}
  - id: pin-hd-two-sample
    family: hd_two_sample
    fixed: {n1: 8, n2: 11, m: 25, B: 40}
    grid:
      - {cov_type: [3], swapped: [false, true], delta: [0.2]}
      - location: [trimmed_mean]
  - id: pin-hd-manova
    family: hd_manova
    fixed: {sizes: [6, 7, 8], m: 25, B: 40}
    grid:
      - {distribution: [lognormal], sigmas: [[1, 2, 3]], last_unscaled: [false, true]}
      - location: [median]
  - id: pin-pooled-t
    family: pooled_t
    fixed: {n1: 7, n2: 12, B: 60}
    grid: {"var1, var2": [[1, 1], [4, 0.5]]}
  - id: pin-anova
    family: anova
    fixed: {sizes: [6, 8, 10, 12], B: 40}
    grid:
      - distribution: [type1, type2, type3]
      - {means: [[1, 0, 0, 0]], sds: [[1, 2, 3, 4]], modified_welch: [satterthwaite, printed]}
  - id: pin-wls
    family: wls
    fixed: {n: 30, p: 4, B: 40}
    grid:
      - wtype, errors:
          - [1, normal]
          - [2, t3]
          - [3, exponential]
          - [3-as-run, uniform]
          - [4, mixture]
          - [5, normal]
          - [6, normal]
          - [7, normal]
      - {k: [2], psi: [0.5], slices: [3], alpha: [0.2], share_resamples: [false]}
  - id: pin-redrawn
    family: wls
    fixed: {n: 7, p: 3, B: 40, slices: 2}
  - id: pin-mlm-tests
    family: mlm_tests
    fixed: {n: 20, m: 2, p: 4}
    grid:
      - distribution: [normal, mixture, t, lognormal]
      - {null_true: [false], psi: [0.4], alpha: [0.1]}
  - id: pin-mlm-regions
    family: mlm_regions
    fixed: {n: 30, m: 2, p: 2}
    grid: {volume_ratio: [ratio_of_means, mean_ratio]}
  - id: pin-selection
    family: selection
    fixed: {n: 30, p: 4, B: 60}
    grid: {"k, errors": [[1, normal], [2, exponential]]}
  - id: pin-correlation
    family: correlation
    fixed: {n: 25, B: 40}
    grid:
      - p: [2]
        distribution: [type1, type2, type3, type4, type5, type6, type7, type8, type8-as-run, type10]
      - {p: [3], psi: [0.3]}
  - id: pin-wild-size
    family: wild_size
    runs: 2
    grid: {"n, max_k, replications": [[6, 3, 4], [13, 2, 4]]}
  - id: pin-pilot
    family: manova
    runs: 400
    target_mcse: 0.03
    fixed: {m: 1, sizes: [30, 40], B: 100}
  - id: pin-law
    family: manova
    fixed: {distribution: two-tailed, m: 2, sizes: [9, 12], B: 40}
  - id: pin-error-law
    family: wls
    fixed: {errors: logistic, n: 30, p: 3, B: 40}
  - id: pin-own-family
    family: resampled_mean
    grid: {n: [8, 20]}
  - id: pin-calling
    family: calling
    runs: 10
