"""Statistics that weigh each group's mean by its own spread, and three ways to resample them.

They take any `Hypothesis`. In what they resample, a list has one array for each group, and the
resamples run along the last axis.
"""
