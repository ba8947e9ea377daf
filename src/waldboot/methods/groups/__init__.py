"""Tests and intervals that compare the locations of independent groups."""
