"""Factorial and repeated-measures designs: from a formula and a table to a test of each effect."""
