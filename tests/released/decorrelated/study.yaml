# The decorrelated test, the wider scenarios, and a data file as the population.
runs: 100
seed: 27
tables:
  - id: pin-decorrelated
    family: comparison
    tests: [decorrelated]
    fixed: {sizes: [8, 11], sigmas: [2, 1], B: 39, shifts: [1]}
    grid:
      - {m: [3], correlation: [0.9], structure: [exchangeable], direction: [[1, -1, 0]]}
      - {m: [2], correlation: [0.5], cuts: [[-1, -0.3, 0.3, 1]], scales: [[1, 5]]}
      - {m: [1, 20]}
  - id: pin-decorrelated-visits
    family: effects
    tests: [decorrelated]
    fixed: {between: 2, within: 4, m: 4, sizes: [8, 11], effect: 'A:T', shifted: 1, shifts: [1], B: 39}
  - id: pin-population
    family: comparison
    tests: [decorrelated, recommended]
    fixed:
      population: {file: plants.csv, group: soil, responses: [height, root length]}
      sizes: [9, 12, 15]
      direction: observed
      shifts: [0.5]
      B: 39
