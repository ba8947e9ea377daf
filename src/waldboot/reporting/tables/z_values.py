"""How far a simulated value lies from the printed one, in standard errors of their difference.

With R runs of ours and R₀ of theirs, z = (ours − printed)/√(v(1/R + 1/R₀) + h²/12), where v is
the variance of one run and h the step to which the printed value was rounded.
"""

import math
from collections.abc import Iterable

from waldboot.simulation.engine.measures import Estimate


def step(printed: Iterable[str]) -> float:
    """The finest decimal place among printed values."""
    return 10.0 ** -max(len(value.partition(".")[2]) for value in printed)


def rate_z(ours: Estimate, printed: float, printed_runs: int, rounding: float) -> float:
    """For a rate, v is p(1 − p) at the pooled proportion."""
    pooled = (ours.value * ours.runs + printed * printed_runs) / (ours.runs + printed_runs)
    return _z(ours, printed, pooled * (1 - pooled), printed_runs, rounding)


def mean_z(ours: Estimate, printed: float, printed_runs: int, rounding: float) -> float:
    """For a length, v is the variance over our runs."""
    return _z(ours, printed, ours.variance or 0, printed_runs, rounding)


def _z(ours: Estimate, printed: float, variance: float, runs: int, rounding: float) -> float:
    error = math.sqrt(variance * (1 / ours.runs + 1 / runs) + rounding**2 / 12)
    return (ours.value - printed) / error
