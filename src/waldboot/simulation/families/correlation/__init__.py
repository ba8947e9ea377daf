"""The bootstrap of a correlation matrix: Tables 3.8–3.25 of Pathiravasan (2015)."""
