"""The analyses of a linear model."""
