# Chapter 5 of Rajapaksha (2021): seven intervals for the difference of two normal means.
# Table 5.4 repeats 5.5, and the last row of 5.6 repeats the last of 5.5, as they do in print.
tables:
  - id: "5.{number}"
    title: Pooled t type intervals, coverage for normal data with n₁ = {n1} and n₂ = {n2}
    family: pooled_t
    each:
      n1, n2, B: [[10, 10, 100], [20, 20, 100], [20, 50, 1000], [50, 50, 400], [50, 50, 400]]
    grid: &variances
      var1: [1, 9, 49, 100]
      var2: [1, 9, 49, 100]

  - id: "5.6"
    title: Pooled t type intervals, coverage for normal data with n₁ = 50 and n₂ = 100
    family: pooled_t
    fixed: {n1: 50}
    grid:
      - {<<: *variances, n2: [100], B: [100]}
      - {var1: [100], var2: [100], n2: [50], B: [400]}

  - id: "5.7"
    title: Pooled t type intervals, coverage for normal data with n₁ = 100 and n₂ = 100
    family: pooled_t
    fixed: {n1: 100, n2: 100, B: 400}
    grid: *variances
