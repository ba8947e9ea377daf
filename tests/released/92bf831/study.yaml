# The branches that the other folders do not reach, each in a cell as small as it can be.
plugins: [plugin.py]
runs: 100
seed: 31
tables:
  - id: pin-small-groups
    family: comparison
    tests: [recommended, classical, wilks, anova_type, chen_qin, normal_reference]
    fixed: {B: 39, shifts: [0, 1]}
    grid: {"m, sizes": [[3, [4, 5, 6]], [8, [4, 5]]]}
  - id: pin-large-groups
    family: comparison
    tests: [recommended, mats_wild]
    fixed: {m: 1, sizes: [4300, 8], distribution: lognormal, B: 999}
  - id: pin-held-resamples
    family: comparison
    runs: 200
    tests: [mats_wild, bootstrap_cutoff]
    fixed: {m: 1, sizes: [8, 9], B: 5001}
  - id: pin-tied-and-failed
    family: comparison
    tests: [recommended, mats_nonparametric, wald_parametric, welch]
    fixed: {m: 1, sizes: [5, 7], distribution: often-zero, B: 39}
  - id: pin-wide-effect
    family: effects
    tests: [recommended]
    fixed: {between: [2, 3], m: 1, sizes: [5, 6, 7, 5, 6, 7], effect: "A:B", B: 39}
  - id: pin-one-sample-matrix
    family: hd_one_sample
    fixed: {n: 12, m: 2, B: 41, dispersion: per_group, trim: 0.1}
  - id: pin-blocks-of-counts
    family: manova
    fixed: {m: 1, sizes: [3400, 3400], deltas: [0.047, 0], B: 5000}
  - id: pin-blocks-of-products
    family: wls
    runs: 50
    fixed: {n: 2000, p: 8, B: 20}
  - id: pin-many-redraws
    family: wls
    fixed: {n: 6, p: 3, B: 40, slices: 1}
  - id: pin-sequel
    family: highest
    runs: 50
  - id: pin-crossing
    family: crossing
    runs: 2
  - id: pin-wild-replaced
    family: wild_worst_case
    runs: 2
    fixed:
      n: 6
      max_k: 3
      replications: 4
      procedures: [-1:F:m:1:F:T:T, -1:T:r:3:F:F:F, 2:T:m:1:F:T:F, 2:T:r:3:T:T:T]
