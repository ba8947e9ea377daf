# Pötscher and Preinerstorfer (2021), Appendix E.1. A run is one design for each k and q.
tables:
  - id: wild-size
    title: The least ϑ of 960 wild bootstrap procedures, and their rejection rates at that design
    family: wild_size
    most_runs: 150
    grid:
      n: [10, 20, 30]
