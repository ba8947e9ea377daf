"""High-dimensional two-sample tests: Chapter 9 of Rajapaksha (2021)."""
