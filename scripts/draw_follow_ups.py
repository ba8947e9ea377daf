"""Rewrites the tables of config/studies/designs.yaml whose scenarios are drawn at random.

Usage: .venv/bin/python scripts/draw_follow_ups.py

The resampling of contrasts and covariates was chosen on the tuning scenarios. The fresh ones were
drawn afterwards, and nobody picked them. If that resampling changes, give them new seeds.

A shift moves one mean. With known variances and no covariates, the contrast that shows it best
would pass Bonferroni's cutoff with the chance 0.8. Half of the shifts are negative.
"""

import itertools
import math
import re
from functools import partial
from typing import Any

import numpy as np
from draw_scenarios import grid_row, pick_laws, pick_one
from scipy import linalg, stats

from waldboot.locations import STUDIES
from waldboot.methods.distributions import VARIANCES
from waldboot.methods.groups import max_t
from waldboot.simulation.families.follow_up import FollowUp

TUNING_SEEDS = {"contrasts": 1, "covariates": 2}
FRESH_SEEDS = {"contrasts": 3, "covariates": 4}
MARK = "  # scripts/draw_follow_ups.py writes the rest of this file.\n"
LAYOUTS = [
    ([2], []),
    ([3], []),
    ([4], []),
    ([5], []),
    ([2, 2], []),
    ([2, 3], []),
    ([2], [3]),
    ([3], [3]),
    ([2], [4]),
]
Scenario = dict[str, Any]


def drawn(count: int, seed: int, adjusted: bool) -> list[Scenario]:
    rng = np.random.default_rng(seed)
    return [_draw(rng, adjusted) for _ in range(count)]


def _draw(rng: np.random.Generator, adjusted: bool) -> Scenario:
    pick = partial(pick_one, rng)
    between, within = pick(LAYOUTS, [0.14, 0.2, 0.14, 0.07, 0.1, 0.1, 0.1, 0.07, 0.08])
    k, factors = math.prod(between), [*"AB"[: len(between)], *"T"[: len(within)]]
    responses = pick([1, 2], [0.8, 0.2]) if within else pick([1, 2, 3], [0.6, 0.25, 0.15])
    smallest = pick([8, 10, 15, 20], [0.4, 0.25, 0.2, 0.15])
    growth = pick([1, 2, 4], [0.2, 0.5, 0.3])
    steps, order = np.linspace(0, 1, k), rng.permutation(k)
    sigmas = np.round(1 + (pick([1, 2, 3, 4], [0.15, 0.3, 0.35, 0.2]) - 1) * steps, 1)
    sigmas = sigmas[:: pick([1, -1])]
    laws = pick_laws(rng, k, [0.15, 0.1, 0.1, 0.4, 0.25])
    m, correlation = responses * math.prod(within), pick([0, 0.5, 0.8])
    compare = factors[rng.integers(len(factors))]
    scenario = {
        "between": between,
        "within": within,
        "m": m,
        "sizes": np.round(smallest * growth**steps).astype(int)[order].tolist(),
        "sigmas": sigmas[order].tolist(),
        "distribution": laws,
        "correlation": correlation if m > 1 else 0,
        "effect": compare,
        "contrasts": pick(["pairs", "against", "trend", "rest"]),
        "by": [name for name in factors if name != compare] if rng.integers(2) else [],
    }
    if not adjusted:
        return scenario
    count = pick([1, 2, 3], [0.5, 0.3, 0.2])
    return scenario | {
        "compare": compare,
        "covariates": [
            pick(["normal", "lognormal", "binary"], [0.5, 0.25, 0.25]) for _ in range(count)
        ],
        "imbalance": pick([0, 0.5, 1], [0.5, 0.25, 0.25]),
        "spread_slope": pick([0, 0.4], [0.6, 0.4]),
        "effect": pick([*factors, ":".join(factors)]) if len(factors) > 1 else "A",
    }


def picked(adjusted: bool) -> list[Scenario]:
    """Four where the smallest group is skewed and has the largest spread, and two easy ones."""
    designs = [
        ([8, 32], [3, 1], ["lognormal"]),
        ([8, 8], [4, 1], ["lognormal", "normal"]),
        ([10, 20, 40], [3, 2, 1], ["lognormal"]),
        ([8, 16, 32], [3, 2, 1], ["lognormal", "normal", "normal"]),
        ([8] * 4, [1] * 4, ["lognormal"]),
        ([8, 12], [1, 1], ["normal"]),
    ]
    covariate = {"compare": "A", "covariates": ["normal"], "imbalance": 0, "spread_slope": 0}
    return [
        {"between": [len(sizes)], "within": [], "m": m, "sizes": sizes, "sigmas": sigmas}
        | {"distribution": laws, "correlation": 0.5 if m > 1 else 0, "effect": "A"}
        | {"contrasts": "against", "by": []}
        | (covariate if adjusted else {})
        for (sizes, sigmas, laws), m in itertools.product(designs, [1, 3])
    ]


def shift(cell: FollowUp) -> float:
    weights, visits = cell.weights, np.arange(math.prod(cell.within))
    scales = np.sqrt(visits + 1)
    shape = linalg.toeplitz(cell.correlation[0] ** visits) * np.outer(scales, scales)
    groups = zip(itertools.cycle(cell.distribution), cell.sigmas, cell.sizes)
    of_means = [VARIANCES[law] * sigma**2 / n for law, sigma, n in groups]
    errors = np.sqrt(np.einsum("lkv,vw,lkw,k->l", weights, shape, weights, of_means))
    errors *= math.exp(cell.spread_slope**2)
    count = len(weights) * cell.m // len(visits)
    needed = stats.norm.isf(0.025 / count) + stats.norm.ppf(0.8)
    return float(f"{needed / np.abs(weights[:, 0, 0] / errors).max():.2g}")


def distinct(scenarios: list[Scenario], apart_from: list[Scenario]) -> list[Scenario]:
    """So that no two are the same data."""
    by_data = {FollowUp(**each).stream(): each for each in scenarios}
    seen = {FollowUp(**each).stream() for each in apart_from}
    return [each for data, each in by_data.items() if data not in seen]


def table(name: str, title: str, scenarios: list[Scenario], tuning: bool) -> str:
    """A table for `tuning` is smaller, and has only our own tests."""
    rows = []
    for scenario, sign in zip(scenarios, itertools.cycle([1, -1])):
        row = grid_row([*scenario.values(), [0, sign * shift(FollowUp(**scenario))]])
        rows.append(re.sub(r"\w:\w", r"'\g<0>'", row) + "\n")  # YAML needs quotes around A:B
    tests = [name for name in max_t.TESTS if not tuning or name.startswith("max_t")]
    if "covariates" in scenarios[0]:
        tests += ["recommended"] if tuning else ["recommended", "mats_wild", "wald_chi2", "pillai"]
    runs, resamples = (1000, 199) if tuning else (2000, 399)
    return f"""
  - id: designs-{name}
    title: {title}
    family: follow_up
    tests: [{", ".join(tests)}]
    most_runs: {runs}
    fixed: {{shifted: 1, B: {resamples}}}
    grid:
      {", ".join(scenarios[0])}, shifts:
{"".join(rows)}"""


def tables(name: str, subject: str, adjusted: bool) -> str:
    tuning = [*drawn(60 if adjusted else 80, TUNING_SEEDS[name], adjusted), *picked(adjusted)]
    fresh = distinct(drawn(140, FRESH_SEEDS[name], adjusted), tuning)[:120]
    confirming = table(name, f"{subject}, on fresh scenarios", fresh, tuning=False)
    title = f"{subject}, on the scenarios that chose their resampling"
    return confirming + table(f"{name}-tuning", title, distinct(tuning, []), tuning=True)


def study(text: str) -> str:
    """The file's `text`, with these tables in place of all that follows the mark."""
    plain = tables("contrasts", "Contrasts", adjusted=False)
    adjusted = tables("covariates", "Tests and contrasts with covariates", adjusted=True)
    return text.partition(MARK)[0] + MARK + plain + adjusted


if __name__ == "__main__":
    file = STUDIES / "designs.yaml"
    file.write_text(study(file.read_text(encoding="utf-8")), encoding="utf-8")
