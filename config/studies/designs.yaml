# The tests of `factorial` and `repeated`, in small unbalanced cells. The spread is largest in the
# smallest group, or in the largest. A shift moves one mean, and so gives every effect a power. It is
# c·s·√(Σσᵢ²/nᵢ), where s is the law's standard deviation and c is set for a middling power.
tables:
  - id: designs-2x3
    title: A 2 × 3 design with one response
    family: effects
    most_runs: 2000
    fixed: {between: [2, 3], m: 1, sizes: [6, 8, 10, 12, 14, 16], shifted: 1, B: 500}
    grid:
      distribution, sigmas, shifts:
        - [normal, [3, 2.5, 2, 1.5, 1, 1], [0, 4.3]]
        - [normal, [1, 1, 1.5, 2, 2.5, 3], [0, 3.4]]
        - [t, [3, 2.5, 2, 1.5, 1, 1], [0, 6.1]]
        - [t, [1, 1, 1.5, 2, 2.5, 3], [0, 4.8]]
        - [lognormal, [3, 2.5, 2, 1.5, 1, 1], [0, 9.4]]
        - [lognormal, [1, 1, 1.5, 2, 2.5, 3], [0, 7.4]]
      effect: [A, B, 'A:B']

  - id: designs-2x2
    title: A 2 × 2 design with three responses
    family: effects
    most_runs: 2000
    fixed: {between: [2, 2], m: 3, correlation: 0.5, sizes: [8, 12, 16, 20], shifted: 1, B: 500}
    grid:
      distribution, sigmas, shifts:
        - [normal, [3, 2, 1.5, 1], [0, 3.5]]
        - [normal, [1, 1.5, 2, 3], [0, 2.8]]
        - [t, [3, 2, 1.5, 1], [0, 5]]
        - [t, [1, 1.5, 2, 3], [0, 3.9]]
        - [lognormal, [3, 2, 1.5, 1], [0, 7.6]]
        - [lognormal, [1, 1.5, 2, 3], [0, 6]]
      effect: [A, B, 'A:B']

  - id: designs-split-plot
    title: Two groups at four visits
    family: effects
    most_runs: 2000
    fixed: {between: 2, within: 4, m: 4, correlation: 0.5, sizes: [8, 16], shifted: 1, B: 500}
    grid:
      distribution, sigmas, shifts:
        - [normal, [2, 1], [0, 3]]
        - [normal, [1, 2], [0, 2.4]]
        - [t, [2, 1], [0, 4.2]]
        - [t, [1, 2], [0, 3.5]]
        - [lognormal, [2, 1], [0, 6.5]]
        - [lognormal, [1, 2], [0, 5.3]]
      effect: [A, T, 'A:T']

  - id: designs-split-plot-two
    title: Three groups at three visits, with two responses
    family: effects
    most_runs: 2000
    fixed: {between: 3, within: 3, m: 6, correlation: 0.5, sizes: [10, 15, 20], shifted: 1, B: 500}
    grid:
      distribution, sigmas, shifts:
        - [normal, [3, 2, 1], [0, 4.4]]
        - [normal, [1, 2, 3], [0, 3.6]]
        - [t, [3, 2, 1], [0, 6.2]]
        - [t, [1, 2, 3], [0, 5.1]]
        - [lognormal, [3, 2, 1], [0, 9.5]]
        - [lognormal, [1, 2, 3], [0, 7.8]]
      effect: [A, T, 'A:T']

  - id: designs-within
    title: One group under 2 × 3 conditions
    family: effects
    most_runs: 2000
    fixed: {within: [2, 3], m: 6, correlation: 0.5, sizes: [12], shifted: 1, B: 500}
    grid:
      distribution, sigmas, shifts:
        - [normal, [1], [0, 2]]
        - [t, [1], [0, 2.9]]
        - [lognormal, [1], [0, 4.4]]
      effect: [T, U, 'T:U']
