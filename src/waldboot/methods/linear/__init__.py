"""Regression, variable selection, the multivariate linear model, and correlations."""
