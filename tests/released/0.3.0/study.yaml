# The study of the pinned archive: a plugin, a built-in family, and a comparison on a data file.
title: A pinned archive
plugins: [plugin.py]
runs: 100
tables:
  - {id: pin-heads, family: heads}
  - {id: pin-groups, family: manova, fixed: {m: 2, sizes: [10, 14], B: 40}}
  - id: pin-plants
    family: comparison
    tests: [pillai, recommended]
    fixed:
      population: {file: plants.csv, group: soil, responses: [height, root length]}
      sizes: [9, 12, 15]
      shifts: [0, 1]
      B: 39
