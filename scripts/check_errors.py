"""Checks the reported standard errors, which treat runs that share resamples as independent.

Usage: .venv/bin/python scripts/check_errors.py [FAMILY ...]

Each cell is simulated under 500 seeds. The ratio is the spread of its estimates over their reported
standard error, pooled over a family's cells and measures. The status is 1 if a ratio is off by 10%.
"""

import sys
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from waldboot.reporting.comparison.reduction import reduce
from waldboot.simulation import registry
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.measures import Mean, Ratio
from waldboot.simulation.engine.runner import Runner, batch_size, runs_per_resample_set
from waldboot.simulation.families.comparison import Comparison

SEEDS = 500
COMPARED_RUNS = 500  # so that the cutoff of a size-adjusted power rests on 25 null rejections

# Small cells that share as much as the limits allow: K is at its bound, or close to it.
CELLS: dict[str, list[dict[str, Any]]] = {
    "manova": [
        {"m": 2, "sizes": [40, 40, 40], "B": 100},
        {"m": 1, "sizes": [20, 40], "sigmas": [2, 1], "B": 100, "distribution": "lognormal"},
    ],
    "wls": [
        {"n": 100, "p": 3, "wtype": 6, "B": 100},
        {"n": 50, "p": 4, "errors": "exponential", "B": 100},
    ],
    "pooled_t": [{"n1": 10, "n2": 10, "B": 100}, {"n1": 20, "n2": 40, "var1": 4, "B": 100}],
    "anova": [{"sizes": [30] * 4, "B": 100}, {"sizes": [20] * 3, "means": [0.5, 0, 0], "B": 200}],
    "hd_one_sample": [{"n": 20, "m": 2, "B": 100}, {"n": 20, "m": 20, "B": 100, "cov_type": 3}],
    "two_sample": [
        {"n1": 20, "n2": 20, "m": 2, "B": 100},
        {"n1": 50, "n2": 60, "m": 5, "B": 100, "delta": 0.2},
    ],
    "hd_two_sample": [
        {"n1": 20, "n2": 20, "m": 1, "B": 100},
        {"n1": 20, "n2": 30, "m": 10, "B": 100},
    ],
    "hd_manova": [
        {"m": 2, "sizes": [40, 40, 40], "B": 100},
        {"m": 10, "sizes": [20, 20, 20], "B": 100},
    ],
    "mlm_tests": [{"n": 30, "m": 2, "p": 3}, {"n": 20, "m": 2, "p": 3, "distribution": "t"}],
    "mlm_regions": [{"n": 48, "m": 2, "p": 2}, {"n": 48, "m": 2, "p": 2, "distribution": "t"}],
    "selection": [{"n": 100, "p": 3, "B": 100}, {"n": 50, "p": 4, "B": 100, "errors": "uniform"}],
    "correlation": [
        {"n": 100, "p": 3, "B": 100},
        {"n": 500, "p": 2, "B": 100, "distribution": "type7"},
    ],
    "effects": [
        {"between": [2, 2], "m": 1, "sizes": [8, 10, 12, 14], "effect": "A:B", "B": 100},
        {"between": 2, "within": 3, "m": 3, "sizes": [10, 14], "effect": "T", "B": 100},
    ],
    "follow_up": [
        {"between": 3, "m": 1, "sizes": [8, 10, 14], "effect": "A", "B": 100},
        {"between": 2, "m": 2, "sizes": [10, 14], "effect": "A", "covariates": "normal", "B": 100},
    ],
    "comparison": [
        {"m": 2, "sizes": [8, 12], "sigmas": [2, 1], "shifts": [0, 1.5], "B": 100},
        {"m": 1, "sizes": [10, 20, 20], "distribution": "lognormal", "shifts": [0, 1], "B": 100},
        {"m": 12, "sizes": [8, 10], "correlation": 0.5, "shifts": [0, 1.5], "B": 100},
    ],
    "wild_size": [{"n": 5, "max_k": 2}],
}


def ratios(cells: Sequence[Cell], seeds: int) -> dict[str, float]:
    """For "rates", and for "lengths", among which cutoffs and volume ratios count."""
    inflations = defaultdict(list)
    for cell in cells:
        runs, measures = max(100, batch_size(cell), runs_per_resample_set(cell)), cell.measures()
        found = np.empty((seeds, len(measures), 2))
        for seed in range(seeds):
            outcomes = Runner(cell, seed).compute(range(runs)).successful()
            estimates = (measure.estimate(outcomes) for measure in measures)
            found[seed] = [(each.value, each.mcse) for each in estimates]
        for measure, (values, errors) in zip(measures, found.transpose(1, 2, 0), strict=True):
            if errors.any():
                kind = "lengths" if isinstance(measure, Mean | Ratio) else "rates"
                inflations[kind].append(values.var(ddof=1) / np.mean(errors**2))
    return {kind: float(np.sqrt(np.mean(each))) for kind, each in inflations.items()}


def compared_ratios(cells: Sequence[Cell], seeds: int) -> dict[str, float]:
    """For each measure of a comparison, and for the paired differences in it."""
    inflations = defaultdict(list)
    for cell in cells:
        assert isinstance(cell, Comparison)
        found, pairs = defaultdict(list), np.triu_indices(len(cell.running), 1)
        for seed in range(seeds):
            outcomes = Runner(cell, seed).compute(range(COMPARED_RUNS)).outcomes
            for each in reduce(cell, outcomes, cell.running, np.array([cell.alpha])).measured:
                gaps = each.differences[pairs], each.difference_errors[pairs]
                found[each.measure, each.shift].append((each.value, each.mcse))
                found[f"{each.measure}_differences", each.shift].append(gaps)
        for (kind, _), estimates in found.items():
            for values, errors in np.array(estimates).T:
                if errors.any():
                    inflations[kind].append(values.var(ddof=1) / np.mean(errors**2))
    return {kind: float(np.sqrt(np.mean(each))) for kind, each in inflations.items()}


def cells_of(family: str) -> list[Cell]:
    """For a search, whose minimum has no standard error, the sequel that gives its rates."""
    cells = list(map(registry.family(family).model_validate, CELLS[family]))
    sequels = [
        cell.sequel(Runner(cell, 0).compute(range(2 * batch_size(cell))).outcomes) for cell in cells
    ]
    return [sequel[0] if sequel else cell for cell, sequel in zip(cells, sequels, strict=True)]


if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(CELLS):
        sys.exit(__doc__)
    worst = 0.0
    for name in sys.argv[1:] or CELLS:
        found_ratios = (compared_ratios if name == "comparison" else ratios)(cells_of(name), SEEDS)
        print(
            name,
            *(f"{kind} {ratio:.3f}" for kind, ratio in found_ratios.items()),
            sep="  ",
            flush=True,
        )
        worst = max(worst, *(abs(ratio - 1) for ratio in found_ratios.values()))
    sys.exit(int(worst > 0.1))
