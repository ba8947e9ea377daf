# The worst-case check of wild bootstrap tests, and the errors of Table 12.39.
seed: 11
tables:
  - id: pin-wild-worst-case
    family: wild_worst_case
    runs: 6
    fixed:
      n: 4
      max_k: 2
      replications: 40
      procedures: [-1:F:r:0:F:F:T, 0:T:r:4:F:T:T, 2:T:m:2:F:F:T, 3:T:m:2:T:F:T]
  - id: pin-wls-shifted
    family: wls
    runs: 100
    fixed: {n: 20, p: 3, B: 30, slices: 2, errors: exponential, wtype: 5-shifted}
