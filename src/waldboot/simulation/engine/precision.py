"""How many runs a cell needs for its rates to reach a target standard error.

The count comes from a pilot that the estimates leave out, so it cannot bias them.
"""

import math

from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.measures import Estimate, Rate
from waldboot.simulation.engine.runner import Runs

_MARGIN = 2.0  # standard errors by which a pilot's rate is moved toward 1/2


def pilot_size(target_mcse: float) -> int:
    """A smaller target needs more runs, and so repays a longer pilot."""
    return min(2000, max(100, math.ceil(4 / target_mcse)))


def runs_needed(cell: Cell, pilot: Runs, target_mcse: float) -> float:
    """Enough runs for the least precise rate, or infinity if the pilot shows no rate."""
    rates = [measure for measure in cell.measures() if isinstance(measure, Rate)]
    if not rates or pilot.failed.all():
        return math.inf
    outcomes = pilot.successful()
    # One test of a comparison may fail in runs in which the others do not, or in all of them.
    estimates = [each for rate in rates if (each := rate.estimate(outcomes)).runs]
    if not estimates:
        return math.inf
    usable = int((~pilot.failed).sum())
    variance = max(_largest_plausible_variance(each) * (usable / each.runs) for each in estimates)
    return max(2, math.ceil(variance / target_mcse**2 / (1 - pilot.failed.mean())))


def _largest_plausible_variance(rate: Estimate) -> float:
    """p(1 − p) at the point of Wilson's interval nearest to 1/2."""
    p, pull = min(rate.value, 1 - rate.value), _MARGIN**2 / rate.runs
    upper = (p + pull / 2 + math.sqrt(pull * p * (1 - p) + pull**2 / 4)) / (1 + pull)
    upper = min(upper, 0.5)
    return upper * (1 - upper)
