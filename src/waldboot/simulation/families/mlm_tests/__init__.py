"""Tests in the multivariate linear model: Tables 1 and 2 of Olive (2013)."""
