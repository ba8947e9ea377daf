"""Rewrites config/studies/comparison.yaml, whose scenarios are drawn at random.

Usage: .venv/bin/python scripts/draw_scenarios.py

Nobody picks the fresh scenarios, so they favour no test. Each scenario's shift gives the power 0.7
to a Wald test that knows the true covariance matrices. Half of the shifts are negative, since under
a skewed law a test's power depends on the direction.
"""

import itertools
import json
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import integrate, linalg, optimize, stats

from waldboot.locations import STUDIES
from waldboot.methods.arrays import Array
from waldboot.methods.distributions import VARIANCES

TUNING_SEED, FRESH_SEED, WIDER_SEED = 1, 2, 3
LAWS = ["normal", "t", "mixture", "lognormal"]  # in the order of the weights that pick them
_OF_THE_DATA = ("m", "sizes", "sigmas", "distribution", "correlation")
_RIVALS = "recommended, decorrelated, mats_wild, wald_wild, johansen"
_FEWER_RUNS = ("ties", "visits", "many")
_CUTS: list[list[float]] = [[0], [0.84], [-0.5, 0.5], [-1.2, -0.4, 0.4, 1.2], [0.3, 1, 1.6, 2.2]]


@dataclass(frozen=True)
class Scenario:
    """Its fields are parameters of a cell. With `within`, the interaction is tested."""

    m: int
    sizes: list[int]
    sigmas: Sequence[float]
    distribution: list[str]
    correlation: list[float]
    shifted: int | None
    structure: str | None = None
    scales: list[float] | None = None
    cuts: list[float] | None = None
    direction: list[float] | None = None
    between: int | None = None
    within: int | None = None

    @property
    def data(self) -> str:
        return str([getattr(self, name) for name in _OF_THE_DATA])

    @property
    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    def shift(self) -> float:
        """The one that gives the power 0.7 if the covariance matrices are known."""
        tested = np.diff(np.eye(self.m), axis=0) if self.within else np.eye(self.m)
        first, *rest = (tested @ self._covariance(i) @ tested.T for i in range(len(self.sizes)))
        others = np.linalg.inv(sum(map(np.linalg.inv, rest)))
        direction = tested @ (self.direction or np.arange(self.m) < (self.shifted or 0))
        unit = direction @ np.linalg.solve(first + others, direction)
        df = len(tested) * len(rest)
        cutoff = stats.chi2.isf(0.05, df)
        needed = optimize.brentq(lambda x: stats.ncx2.sf(cutoff, df, x) - 0.7, 1, 1000)
        return float(f"{math.sqrt(needed / unit):.2g}")

    def _covariance(self, i: int) -> Array:
        """Of the mean of group i."""
        law = self.distribution[i % len(self.distribution)]
        rho, lags = self.correlation[i % len(self.correlation)], np.arange(self.m)
        by_lag = rho ** (np.sign(lags) if self.structure == "exchangeable" else lags)
        if self.cuts:
            by_lag = np.array([_covariance_of_counts(self.cuts, each) for each in by_lag])
        scales = self.sigmas[i] * np.array(self.scales or np.sqrt(lags + 1))
        return VARIANCES[law] * linalg.toeplitz(by_lag) * np.outer(scales, scales) / self.sizes[i]

    def row(self, *multiples: float) -> str:
        shifts = [0, *(float(f"{each * self.shift():.3g}") for each in multiples)]
        return grid_row([*self.given.values(), shifts])


Widening = Callable[[Scenario, np.random.Generator], Scenario | None]


def grid_row(values: list[Any]) -> str:
    """As a line of YAML, without quotes, and with whole numbers as such."""
    text = json.dumps(values).replace('"', "")
    return f"        - {text.replace('.0,', ',').replace('.0]', ']')}"


def pick_one(
    rng: np.random.Generator, values: list[Any], weights: list[float] | None = None
) -> Any:
    return values[rng.choice(len(values), p=weights)]


def pick_laws(rng: np.random.Generator, groups: int, weights: list[float]) -> list[str]:
    """One of `LAWS` for all groups or, with the last weight, a law for each that not all share."""
    laws = [pick_one(rng, [*LAWS, "own"], weights)]
    while "own" in laws or (len(laws) > 1 and len(set(laws)) == 1):
        laws = [pick_one(rng, LAWS, [0.3, 0.2, 0.1, 0.4]) for _ in range(groups)]
    return laws


def _covariance_of_counts(cuts: Sequence[float], rho: float) -> float:
    """Of the numbers of cuts below two correlated normal variables, by Plackett's identity."""

    def density(angle: float) -> float:
        forms = (a * a + b * b - 2 * a * b * math.sin(angle) for a in cuts for b in cuts)
        return sum(math.exp(-form / (2 * math.cos(angle) ** 2)) for form in forms) / math.tau

    return integrate.quad(density, 0, math.asin(rho))[0]


def drawn(count: int, seed: int) -> list[Scenario]:
    rng = np.random.default_rng(seed)
    found: dict[str, Scenario] = {}
    while len(found) < count:
        scenario = _draw(rng, shift_all=len(found) % 2 == 0)
        found.setdefault(scenario.data, scenario)
    return _in_order(found.values())


def _in_order(scenarios: Iterable[Scenario]) -> list[Scenario]:
    return sorted(scenarios, key=lambda each: (each.m, len(each.sizes), min(each.sizes)))


def _draw(rng: np.random.Generator, shift_all: bool) -> Scenario:
    pick = partial(pick_one, rng)
    m = pick([1, 2, 3, 5, 7, 10, 40, 60], [0.1, 0.2, 0.15, 0.2, 0.1, 0.15, 0.05, 0.05])
    if m <= 10:
        k = pick([2, 3, 4, 5], [0.3, 0.35, 0.2, 0.15])
        smallest, growth = pick([8, 10, 15, 20, 30, 50, 100]), pick([1, 2, 4])
    else:
        k, smallest, growth = pick([2, 3]), pick([8, 10, 15]), pick([1, 2])
    steps, order = np.linspace(0, 1, k), rng.permutation(k)
    sizes = np.minimum(200, np.round(smallest * growth**steps)).astype(int)
    sigmas = np.round(1 + (pick([1, 2, 3, 4], [0.25, 0.3, 0.3, 0.15]) - 1) * steps, 1)
    sigmas = sigmas[:: pick([1, -1])]
    laws = pick_laws(rng, k, [0.2, 0.15, 0.1, 0.3, 0.25])
    rhos = [pick([0, 0.5, 0.8, "own"], [0.2, 0.3, 0.2, 0.3]) if m > 1 else 0]
    while "own" in rhos or (len(rhos) > 1 and len(set(rhos)) == 1):
        rhos = [pick([-0.4, 0, 0.5, 0.8]) for _ in range(k)]
    shifted = m if shift_all else 1
    return Scenario(m, sizes[order].tolist(), sigmas[order].tolist(), laws, rhos, shifted)


def widened(count: int, widen: Widening, rng: np.random.Generator) -> list[Scenario]:
    """Scenarios of 2 to 10 responses, drawn as the others are and then changed or refused."""
    found: list[Scenario] = []
    while len(found) < count:
        usual = _draw(rng, shift_all=len(found) % 2 == 0)
        if 2 <= usual.m <= 10 and (scenario := widen(usual, rng)):
            found.append(scenario)
    return _in_order(found)


def correlated(usual: Scenario, rng: np.random.Generator) -> Scenario:
    rho, structure = rng.choice([0.9, 0.95, 0.99]), rng.choice(["decaying", "exchangeable"])
    return replace(usual, correlation=[float(rho)], structure=str(structure))


def shape(usual: Scenario, rng: np.random.Generator) -> Scenario:
    """Like body measurements. In standard deviations the shifts add up to 0, so size is kept."""
    draws = rng.standard_normal(usual.m)
    direction = (draws - draws.mean()) / draws.std() * np.sqrt(np.arange(1, usual.m + 1))
    like_bodies = replace(usual, correlation=[0.95], structure="exchangeable")
    return replace(like_bodies, shifted=None, direction=direction.round(2).tolist())


def visits(usual: Scenario, rng: np.random.Generator) -> Scenario | None:
    """The first group gains steadily over the visits: in the response's unit, or in its spread."""
    if usual.m < 3:
        return None
    times = np.linspace(0, 1, usual.m)
    scales = rng.choice([2, 5, 10, 30]) ** times
    return replace(
        usual,
        correlation=[float(rng.choice([0.5, 0.8, 0.9]))],
        shifted=None,
        scales=scales.round(1).tolist(),
        direction=(times if usual.shifted == 1 else times * scales).round(2).tolist(),
        between=len(usual.sizes),
        within=usual.m,
    )


def ties(usual: Scenario, rng: np.random.Generator) -> Scenario | None:
    """Events, ratings and counts. Few tests can run if a group is constant, so that is rare."""
    cuts = _CUTS[rng.integers(len(_CUTS))]
    commonest = np.diff([0, *stats.norm.cdf(cuts), 1]).max()
    if usual.m * sum(commonest**n for n in usual.sizes) > 1e-3:
        return None
    return replace(usual, distribution=["normal"], cuts=cuts)


def many(usual: Scenario, rng: np.random.Generator) -> Scenario | None:
    """More than ten responses, which are from a sixth of the rows to nearly all in number."""
    m = int(rng.choice([12, 15, 20, 30]))
    if not m < sum(usual.sizes) - len(usual.sizes) <= 6 * m:
        return None
    return replace(usual, m=m, shifted=1 if usual.shifted == 1 else m)


def hard() -> list[Scenario]:
    """Skewed data where the smallest group has the largest spread, or where groups are many."""
    lone = ["lognormal", "normal", "normal"]
    designs = [
        ([8, 32], [3, 1], ["lognormal"]),
        ([8, 32], [3, 1], lone[:2]),
        ([10, 20, 40], [3, 2, 1], ["lognormal"]),
        ([10, 20, 40], [3, 2, 1], lone),
        ([20, 40, 80], [3, 2, 1], lone),
        ([15] * 5, [1] * 5, ["lognormal"]),
    ]
    return [
        Scenario(m, sizes, sigmas, laws, [0.5 if m > 1 else 0], m)
        for m, (sizes, sigmas, laws) in itertools.product([1, 2, 5, 10], designs)
    ]


CURVES = [
    Scenario(5, [20, 30, 40], sigmas, [law], [0.5], shifted)
    for law, sigmas in [("normal", [1, 1, 1]), ("normal", [3, 2, 1]), ("lognormal", [3, 2, 1])]
    for shifted in (5, 1)
]


def grid(scenarios: list[Scenario], *multiples: float) -> str:
    signs = itertools.cycle([1, -1] if len(multiples) == 1 else [1])
    rows = (
        each.row(*(sign * multiple for multiple in multiples))
        for each, sign in zip(scenarios, signs, strict=False)
    )
    return "\n".join([f"\n      {', '.join(scenarios[0].given)}, shifts:", *rows])


def table(name: str, title: str, rows: str, tests: str = "", effect: str = "") -> str:
    lines = [
        f"id: comparison-{name}",
        f"title: {title}",
        f"family: {'effects' if effect else 'comparison'}",
        *([f"tests: [{tests}]"] if tests else []),
        f"most_runs: {1000 if name in _FEWER_RUNS else 2000}",
        f"fixed: {{B: 500, effect: '{effect}'}}" if effect else "fixed: {B: 500}",
        f"grid:{rows}",
    ]
    return "\n  - " + "\n    ".join(lines) + "\n"


def study() -> str:
    tuning = [*drawn(136, TUNING_SEED), *hard()]
    seen = {each.data for each in tuning}
    fresh = [each for each in drawn(240, FRESH_SEED) if each.data not in seen]
    multiples = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2)
    rng, one_way = np.random.default_rng(WIDER_SEED), f"{_RIVALS}, pillai"

    def wider(count: int, widen: Widening) -> str:
        return grid(widened(count, widen, rng), 1)

    tables = [
        table("fresh", "All tests, on scenarios drawn at random", " &fresh" + grid(fresh, 1)),
        table(
            "tuning", "All tests, on the scenarios that chose the recommended one", grid(tuning, 1)
        ),
        table("curves", "All tests, as the shift grows", grid(CURVES, *multiples)),
        table(
            "decorrelated",
            "The decorrelated test, on the fresh scenarios",
            " *fresh",
            "recommended, decorrelated, wald_wild",
        ),
        table("correlated", "Strongly correlated responses", wider(32, correlated), one_way),
        table("shape", "Differences in shape", wider(32, shape), one_way),
        table("ties", "Tied responses", wider(32, ties), one_way),
        table(
            "visits",
            "Variances that grow over the visits",
            wider(24, visits),
            f"{_RIVALS}, anova_type",
            effect="A:T",
        ),
        table("many", "Many responses for the rows", wider(24, many), "recommended, decorrelated"),
    ]
    heading = "# All group tests on the same data. scripts/draw_scenarios.py writes this file."
    return f"{heading}\ntables:{''.join(tables)}"


if __name__ == "__main__":
    (STUDIES / "comparison.yaml").write_text(study(), encoding="utf-8")
