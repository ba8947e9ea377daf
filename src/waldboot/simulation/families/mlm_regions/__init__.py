"""Prediction regions in the multivariate linear model: Table 3 of Olive (2013)."""
