# How each printed table looks on its page, so that ours can mirror it.
#
# An entry applies to the tables whose ids match one of its patterns, and later entries amend earlier ones.
#   labels    The columns before the numbers. In `text`, {name} is a column of the family's file in this folder.
#             `length` is the text on a row of lengths. Those marked `once` are blank while they all stay the same.
#   words     What the print calls the values of a column.
#   headings  The headings of the numbers, where they are not the labels of that file. Symbols stand in $…$.
#   decimals  Of every number.
#   legend    What the headings and labels mean.
#   note      Where the page itself has a slip that changes no design.

- tables: ["5.*"]
  labels:
    - {heading: "$n_1, n_2$", text: "{n1},{n2}"}
    - {heading: BB, text: "{B}"}
    - {heading: "$σ_1, σ_2$", text: "{var1},{var2}"}
  decimals: 3
  legend: >-
    Each value is the coverage of a 95% interval: pcov pooled, bpcov bootstrap pooled, mpcov modified pooled, wcov Welch, shcov
    shorth, prcov PR and brcov BR. BB is the number of resamples. As in print, the pair headed $σ_1, σ_2$ holds variances.
- tables: ["5.4"]
  note: The printed caption gives the sizes 20 and 50, but its rows have 50 and 50, and repeat Table 5.5.
- tables: ["5.6"]
  note: As in print, the last row is a stray copy of the last row of Table 5.5.

- tables: ["6.*"]
  labels:
    - &four_sizes {heading: "$n_1, n_2, n_3, n_4$", text: "{n1},{n2},{n3},{n4}", once: true}
    - {heading: "$μ_1, μ_2, μ_3, μ_4$", text: "{mu1},{mu2},{mu3},{mu4}"}
  headings: {F: $F$, F_M: $F_M$, F_W: $F_W$, F_MW: "$F_{MW}$", F_R: $F_R$, F_L: $F_L$}
  decimals: 3
  legend: >-
    Each value is the rejection rate of an F test at the level 0.05: $F$ classical, BT bootstrap cutoff, $F_M$ modified, $F_W$ Welch,
    $F_{MW}$ modified Welch, $F_R$ rank and $F_L$ large-sample. Data of type 1 are normal and those of type 2 exponential; type 3 has
    two groups of each.
- tables: ["6.10"]
  labels:
    - {<<: *four_sizes, once: false}
    - {heading: "$σ_1, σ_2, σ_3, σ_4$", text: "{sd1},{sd2},{sd3},{sd4}"}
    - {heading: Type, text: "{distribution}"}
  words: {distribution: {type1: "1", type2: "2", type3: "3"}}

- tables: ["7.*"]
  labels:
    - {heading: X, text: "{distribution}"}
    - &cov_type {heading: covType, text: "{cov_type}"}
  words: {distribution: {normal: N, mixture: Mix, lognormal: LN}}
  decimals: 4
  legend: >-
    Each value is a rejection rate at the level 0.1: prcv and brcv are the PR and BR tests of the mean, and prmedcv and brmedcv
    those of the median. The $p$ variables are normal (N), a normal mixture (Mix), t or lognormal (LN). They are independent with
    equal variances (covType 1) or unequal ones (2), or are correlated through $ψ$ (3).
- tables: ["7.9", "7.10"]
  labels:
    - {heading: $p$, text: "{m}"}
    - {heading: x, text: "{distribution}"}

- tables: ["8.*"]
  labels:
    - {heading: xType, text: "{distribution}"}
    - {heading: $n_1$, text: "{n1}"}
    - {heading: $n_2$, text: "{n2}"}
  words: &numbered_laws {distribution: {normal: "1", mixture: "2", t: "3", lognormal: "4"}}
  decimals: 4
  legend: >-
    Each value is the share of runs in which a test at the level 0.05 did not reject: Ccov is the classical test, LScov the
    large-sample test, bootcov the classical statistic with a bootstrap cutoff, and prcv and brcv the PR and BR tests. The $p$
    variables are normal (xType 1), a normal mixture (2), t (3) or lognormal (4).
- tables: ["8.1", "8.3"]
  note: The print gives row 14 the xType 3, although that row ends the block of xType 2.

- tables: ["9.*"]
  labels:
    - {heading: "$n_1, n_2$", text: "{n1},{n2}", once: true}
    - {heading: xtype, text: "{distribution}"}
    - *cov_type
  words: *numbered_laws
  decimals: 4
  legend: >-
    Each value is a rejection rate at the level 0.1: prcv and brcv are the PR and BR tests of the means, and prmedcv and brmedcv
    those of the medians. The $p$ variables are normal (xtype 1), a normal mixture (2), t (3) or lognormal (4). They have unequal
    variances in neither group (covType 1), in both (2) or in one (3).
- tables: ["9.2"]
  note: In print the sizes 100,200 stand one row too low.
- tables: ["9.3"]
  note: In print the sizes 100,200 stand one row too low, and the labels from there on are out of their columns.

- tables: ["1", "2", "3", "10.*"]
  labels:
    - {heading: $m$, text: "{m}", once: true}
    - &three_sizes {heading: "$n_1, n_2, n_3$", text: "{n1},{n2},{n3}", once: true}
    - &resamples {heading: $B$, text: "{B}"}
    - &sigmas {heading: "$σ_2, σ_3$", text: "{sigma2},{sigma3}"}
  decimals: 4
  legend: >-
    Each value is the share of runs in which a test at the level 0.05 did not reject: mancov is the classical test, bootcov its
    statistic with a bootstrap cutoff, manLScov the large-sample test, and prcv and brcv the PR and BR tests. There are $m$
    responses and $B$ resamples.
- tables: ["1", "2", "3"]
  decimals: 3
- tables: ["3", "10.[5-8]", "11.[5-8]"]
  note: The third group is left unscaled, so σ₃ plays no part.

- tables: ["11.*"]
  labels: [*three_sizes, *resamples, *sigmas]
  decimals: 4
  legend: >-
    Each value is a rejection rate at the level 0.1: prcv and brcv are the PR and BR tests, and sprcv and sbrcv the same tests after
    each group is divided by its own standard deviations. There are $B$ resamples.

- tables: ["4", "5", "12.*"]
  labels:
    - {heading: $ψ$, text: "{method},{psi}", length: len}
  headings: {beta1: $β_1$, beta2: $β_2$, beta_pm1: "$β_{p−1}$", beta_p: $β_p$}
  decimals: 3
  legend: >-
    The rows npar, wild and par give the coverage, nominally 0.95, of the pairs, wild and parametric bootstraps, and $ψ$ correlates the
    predictors. len is the mean length of an interval or the mean cutoff of a test. The $β$ columns are shorth intervals. pr, hyb and br
    are the PR, hybrid and BR tests that the last $p − k − 1$ coefficients are 0, or that the first $k + 1$ are 1.

- tables: ["mlm-1", "mlm-2"]
  headings: {F_1: $F_1$, F_2: $F_2$, F_pm1: "$F_{p−1}$", F_p: $F_p$, F_M: $F_M$}
  decimals: 3
  legend: >-
    Each value is a rejection rate at the level 0.05. W, P, HL and R are the Wilks, Pillai, Hotelling–Lawley and Roy tests. $F_1$ to
    $F_p$ test the first two and last two rows of coefficients, and $F_M$ all rows but the constant's.
- tables: ["mlm-1", "mlm-3"]
  words: {distribution: {normal: MVN, mixture: MIX, t: MVT(7), lognormal: LN}}
- tables: ["mlm-1"]
  labels:
    - &w {heading: $w$ dist, text: "{distribution}"}
    - &n {heading: $n$, text: "{n}"}
    - &test {heading: test, text: "{test}"}
- tables: ["mlm-2"]
  labels: [*n, &m {heading: $m = p$, text: "{m}"}, *test]
- tables: ["mlm-3"]
  labels: [*w, *n, *m]
  decimals: 3
  legend: >-
    ncov, scov and mcov are the coverages of the nonparametric, semiparametric and normal regions. nvol and mvol are the volumes of the
    first and the last, relative to the semiparametric region's. The errors are normal (MVN), a normal mixture (MIX), t or lognormal (LN).

- tables: ["prm-*"]
  labels:
    - &n_once {<<: *n, once: true}
    - {heading: $ψ$, text: "{psi}", once: true}
    - &measure {heading: cov/len, text: cov, length: len}
  headings: {rho12: "$ρ_{12}$", rho13: "$ρ_{13}$", rho14: "$ρ_{14}$", rho23: "$ρ_{23}$", rho24: "$ρ_{24}$", rho34: "$ρ_{34}$"}
  decimals: 4
  legend: >-
    cov is the coverage, nominally 0.95, and len the mean length of an interval or the mean cutoff of a test. The $ρ$ columns are shorth
    intervals, and test is the PR test that all correlations are 0.
- tables: ["prm-3.1[7-9]", "prm-3.2[0-5]"]
  labels: [*n_once, {<<: *resamples, once: true}, *measure]
  note: The printed caption gives B = 4000, but its first four rows have B = 1000.
- tables: ["prm-3.[3-7]"]
  labels: [{heading: model, text: "{model}", once: true}, *measure]
  headings: {beta1: $β_1$, beta2: $β_2$, beta3: $β_3$, beta4: $β_4$}
  legend: >-
    reg is the full model, and vs the model of minimum $C_p$. cov is the coverage, nominally 0.95, and len the mean length of an interval
    or the mean cutoff of a test. The $β$ columns are shorth intervals, and test is the PR test that $β_3 = β_4 = 0$.
