"""The tests of one effect in a factorial or repeated-measures design."""
