"""Rewrites config/studies/comparison.yaml, whose scenarios are drawn at random.

Usage: .venv/bin/python scripts/draw_scenarios.py

Nobody picks the fresh scenarios, so they favour no test. Each scenario's shift gives the power 0.7
to a Wald test that knows the true covariance matrices. Half of the shifts are negative, since under
a skewed law a test's power depends on the direction.
"""

import itertools
import json
import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy import linalg, optimize, stats

from waldboot.locations import STUDIES

TUNING_SEED, FRESH_SEED = 1, 2
VARIANCES = {"normal": 1, "t": 2, "mixture": 0.6 + 0.4 * 25, "lognormal": math.e * (math.e - 1)}


@dataclass(frozen=True)
class Scenario:
    m: int
    sizes: list[int]
    sigmas: Sequence[float]
    distribution: list[str]
    correlation: list[float]
    shifted: int

    def shift(self) -> float:
        """The one that gives the power 0.7 if the covariance matrices are known."""
        scales, groups = np.sqrt(np.arange(1, self.m + 1)), []
        for i, (n, sigma) in enumerate(zip(self.sizes, self.sigmas, strict=True)):
            law = self.distribution[i % len(self.distribution)]
            rho = self.correlation[i % len(self.correlation)]
            shape = linalg.toeplitz(rho ** np.arange(self.m)) * np.outer(scales, scales)
            groups.append(VARIANCES[law] * sigma**2 * shape / n)
        others = np.linalg.inv(sum(np.linalg.inv(each) for each in groups[1:]))
        direction = 1.0 * (np.arange(self.m) < self.shifted)
        unit = direction @ np.linalg.solve(groups[0] + others, direction)
        df = self.m * (len(self.sizes) - 1)
        cutoff = stats.chi2.isf(0.05, df)
        needed = optimize.brentq(lambda x: stats.ncx2.sf(cutoff, df, x) - 0.7, 1, 1000)
        return float(f"{math.sqrt(needed / unit):.2g}")

    def row(self, *multiples: float) -> str:
        shifts = [0, *(float(f"{each * self.shift():.3g}") for each in multiples)]
        values = json.dumps([*asdict(self).values(), shifts]).replace('"', "")
        return f"        - {values.replace('.0,', ',').replace('.0]', ']')}"


def drawn(count: int, seed: int) -> list[Scenario]:
    rng = np.random.default_rng(seed)
    found: dict[str, Scenario] = {}
    while len(found) < count:
        scenario = _draw(rng, shift_all=len(found) % 2 == 0)
        found.setdefault(str(list(asdict(scenario).values())[:-1]), scenario)
    return sorted(found.values(), key=lambda each: (each.m, len(each.sizes), min(each.sizes)))


def _draw(rng: np.random.Generator, shift_all: bool) -> Scenario:
    def pick(values: list[Any], weights: list[float] | None = None) -> Any:
        return values[rng.choice(len(values), p=weights)]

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
    laws = [pick([*VARIANCES, "own"], [0.2, 0.15, 0.1, 0.3, 0.25])]
    while "own" in laws or (len(laws) > 1 and len(set(laws)) == 1):
        laws = [pick(list(VARIANCES), [0.3, 0.2, 0.1, 0.4]) for _ in range(k)]
    rhos = [pick([0, 0.5, 0.8, "own"], [0.2, 0.3, 0.2, 0.3]) if m > 1 else 0]
    while "own" in rhos or (len(rhos) > 1 and len(set(rhos)) == 1):
        rhos = [pick([-0.4, 0, 0.5, 0.8]) for _ in range(k)]
    shifted = m if shift_all else 1
    return Scenario(m, sizes[order].tolist(), sigmas[order].tolist(), laws, rhos, shifted)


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


def table(name: str, title: str, scenarios: list[Scenario], *multiples: float) -> str:
    signs = itertools.cycle([1, -1] if len(multiples) == 1 else [1])
    rows = "\n".join(
        each.row(*(sign * multiple for multiple in multiples))
        for each, sign in zip(scenarios, signs, strict=False)
    )
    return f"""
  - id: comparison-{name}
    title: {title}
    family: comparison
    most_runs: 2000
    fixed: {{B: 500}}
    grid:
      m, sizes, sigmas, distribution, correlation, shifted, shifts:
{rows}
"""


def study() -> str:
    tuning = [*drawn(136, TUNING_SEED), *hard()]
    seen = [list(asdict(each).values())[:-1] for each in tuning]
    fresh = [
        each for each in drawn(240, FRESH_SEED) if list(asdict(each).values())[:-1] not in seen
    ]
    multiples = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2)
    return (
        "# All group tests on the same data. scripts/draw_scenarios.py writes this file.\n"
        "tables:"
        + table("fresh", "All tests, on scenarios drawn at random", fresh, 1)
        + table("tuning", "All tests, on the scenarios that chose the recommended one", tuning, 1)
        + table("curves", "All tests, as the shift grows", CURVES, *multiples)
    )


if __name__ == "__main__":
    (STUDIES / "comparison.yaml").write_text(study(), encoding="utf-8")
