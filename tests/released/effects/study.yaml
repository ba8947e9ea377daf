# Each kind of design and of effect.
runs: 100
seed: 16
tables:
  - id: pin-effects
    family: effects
    fixed: {B: 39, shifts: [0, 2], shifted: 1, correlation: 0.5}
    grid:
      - {between: [[2, 2]], m: [2], sizes: [[6, 7, 8, 9]], sigmas: [[3, 2, 1, 1]], effect: ["A:B"]}
      - {between: [2], within: [3], m: [3], sizes: [[7, 9]], distribution: [lognormal], effect: [A, "A:T"]}
      - {within: [[2, 2]], m: [8], sizes: [10], effect: [U]}
