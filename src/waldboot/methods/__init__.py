"""The statistics. Every function takes arrays with any leading batch axes, written `...`.

Observations and bootstrap replicates run along the last axis. Equation numbers are those of
Rajapaksha and Olive.
"""
