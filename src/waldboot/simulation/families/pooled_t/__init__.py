"""Seven intervals for the difference of two normal means: Chapter 5 of Rajapaksha (2021)."""
