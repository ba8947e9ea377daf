"""How far a simulated value lies from the printed one, in standard errors of their difference.

With R runs of ours and R₀ of theirs, z = (ours − printed)/√(v(1/R + 1/R₀) + h²/12), where v is
the variance of one run and h the step to which the printed value was rounded.
"""

import math
from collections.abc import Iterable, Iterator

from waldboot.reporting.tables.results import Entry, TableResult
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


def assuming(table: TableResult, printed_runs: int | None) -> Iterator[tuple[Entry, float]]:
    """Each z of a table, had the authors made that many runs. None stands for those that fit."""
    rates = [entry.printed for entry in table.entries() if entry.is_rate and entry.printed]
    rate_step = step(rates) if rates else 0
    for entry in table.entries():
        if entry.z is None or entry.estimate is None or entry.printed is None:
            continue
        if printed_runs is None or printed_runs == table.printed_runs:
            yield entry, entry.z
            continue
        ours = Estimate(entry.estimate, (entry.mcse or 0) ** 2 * entry.runs, entry.runs)
        rounding = step([entry.printed]) if entry.kind == "mean" else rate_step
        z = rate_z if entry.is_rate else mean_z
        yield entry, z(ours, float(entry.printed), printed_runs, rounding)
