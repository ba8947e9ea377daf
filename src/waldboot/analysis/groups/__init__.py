"""The analyses that compare groups: read, check, compute, present."""
