"""High-dimensional one-way MANOVA type tests: Chapter 11 of Rajapaksha (2021)."""
