# Chapter 6 of Rajapaksha (2021): seven one-way ANOVA F tests for four groups.
tables:
  - id: "6.{number}"
    title: ANOVA F tests, rejection rates for {distribution} data with standard deviations 1, 1, 1, 1
    family: anova
    fixed: &stated {B: 400, modified_welch: printed}
    each:
      distribution: [type1, type2, type3]
    grid:
      sizes: &sizes [[10, 10, 10, 10], [20, 20, 20, 20], [100, 100, 100, 100]]
      means: [[0, 0, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0.7], [5, 0, 0, 0.5]]
    errata: &errata
      - as_run: {modified_welch: satterthwaite}
        note: The text puts Σ(sᵢ²/nᵢ)² in the numerator of the modified Welch test's degrees of freedom, but the printed values come from Satterthwaite's (Σsᵢ²/nᵢ)².

  - id: "6.{number}"
    title: ANOVA F tests, rejection rates for {distribution} data with standard deviations {sds}
    family: anova
    fixed: *stated
    each:
      sds: [[1, 2, 2, 3], [1, 1, 1, 9]]
      distribution: [type1, type2, type3]
    grid:
      sizes: *sizes
      means: [[0, 0, 0, 0], [1.3, 0, 0, 0], [0, 0, 0, 1], [1, 0, 0, 1]]
    errata: *errata

  - id: "6.10"
    title: ANOVA F tests, rejection rates for equal means and unequal spreads
    family: anova
    fixed: *stated
    grid:
      distribution: [type1, type2, type3]
      sizes, sds:
        - [[10, 5, 5, 40], [1, 1, 1, 3]]
        - [[5, 5, 5, 5], [1, 1, 2, 1]]
        - [[10, 10, 10, 10], [3, 1, 1, 1]]
        - [[10, 10, 10, 10], [1, 2, 1, 3]]
        - [[50, 50, 50, 50], [3, 1, 1, 1]]
    errata: *errata
