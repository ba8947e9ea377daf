"""Seven one-way ANOVA F tests: Chapter 6 of Rajapaksha (2021)."""
