"""The residual bootstrap after variable selection: Tables 3.3–3.7 of Pathiravasan (2015)."""
