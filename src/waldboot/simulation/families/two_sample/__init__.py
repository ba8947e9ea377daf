"""Two-sample Hotelling type tests: Chapter 8 of Rajapaksha (2021)."""
