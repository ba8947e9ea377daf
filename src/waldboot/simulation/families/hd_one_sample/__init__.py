"""High-dimensional one-sample tests that a location is zero: Chapter 7 of Rajapaksha (2021)."""
