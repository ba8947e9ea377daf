# Pötscher and Preinerstorfer (2021), Appendix E.2. It starts from the runs of wild-size.yaml.
tables:
  - id: wild-worst-case
    title: The worst-case check of 960 wild bootstrap procedures
    family: wild_worst_case
    most_runs: 150
    grid:
      n: [10, 20, 30]
