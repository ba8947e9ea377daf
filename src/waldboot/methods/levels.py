"""Whether a method holds its level: `verdict` in one scenario, and `standing` across many.

Both take error rates, which are the shares of runs in which a true null hypothesis is rejected or
an interval misses. Their words are here too, so that every table and report states them alike.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import scipy

Verdict = Literal["holds", "conservative", "liberal", "too few runs"]

MOST_LIBERAL, MOST_CONSERVATIVE = 0.05, 0.10  # shares of the scenarios
CEILING = 2.2  # times the nominal rate, in any scenario
_FEWEST_EXPECTED = 5  # errors, for the normal law behind an allowance for noise
_ROUNDING = 1e-9  # a rate on a limit is within it


class Level(NamedTuple):
    """An error rate, the `nominal` one, and the number of `runs` from which it was estimated."""

    rate: float
    nominal: float
    runs: int

    @property
    def error(self) -> float:
        """The standard error if the rate were nominal, which is not zero for an estimate of 0."""
        return math.sqrt(self.nominal * (1 - self.nominal) / self.runs)


@dataclass(frozen=True)
class Band:
    """From `lower` to `upper` times the nominal rate, widened by `noise` standard errors."""

    lower: float
    upper: float
    noise: int

    def limits(self, level: Level) -> tuple[float, float]:
        """The least and the greatest estimate that hold the level."""
        allowance = self.noise * level.error
        return self.lower * level.nominal - allowance, self.upper * level.nominal + allowance


USUAL = Band(0.8, 1.2, noise=2)
WIDE = Band(0.4, 1.5, noise=0)
"""For ranking the tests of a comparison. These limits are the aim to which the recommended test was
tuned. They allow nothing for noise, so that no test rises in a ranking by failing in many runs."""


def verdict(level: Level, band: Band = USUAL) -> Verdict:
    """Judge a method in one scenario.

    Parameters
    ----------
    level
        Its error rate there.
    band
        The rates that hold the level.

    Returns
    -------
    str
        "holds", "liberal" or "conservative". If the band allows for noise and under five errors
        are expected, it is "too few runs", unless an exact test finds the method liberal.
    """
    rate, nominal, runs = level
    if band.noise and round(runs * min(nominal, 1 - nominal), 9) < _FEWEST_EXPECTED:
        chance = scipy.special.bdtrc(round(rate * runs) - 1, runs, min(band.upper * nominal, 1))
        return "liberal" if chance < 0.01 else "too few runs"
    lower, upper = band.limits(level)
    if rate > upper + _ROUNDING * nominal:
        return "liberal"
    return "conservative" if rate < lower - _ROUNDING * nominal else "holds"


@dataclass(frozen=True)
class Standing:
    """In how many of some scenarios a method is liberal or conservative, and what follows.

    `extreme` counts those that pass the ceiling. `excess` and `shortfall` are the mean amounts by
    which its rates lie above and below the band, as multiples of the nominal rate.
    """

    scenarios: int
    liberal: int
    conservative: int
    extreme: int
    unjudged: int
    excess: float
    shortfall: float

    @property
    def often_liberal(self) -> bool:
        return self.liberal / self.scenarios > MOST_LIBERAL

    @property
    def often_conservative(self) -> bool:
        return self.conservative / self.scenarios > MOST_CONSERVATIVE

    @property
    def verdict(self) -> Verdict:
        if self.often_liberal or self.extreme:
            return "liberal"
        if self.often_conservative:
            return "conservative"
        return "too few runs" if self.unjudged else "holds"


def standing(levels: Iterable[Level], band: Band = USUAL) -> Standing:
    """Judge a method across scenarios.

    Parameters
    ----------
    levels
        Its error rates, of which there is at least one.
    band
        The rates that hold the level in one scenario.

    Returns
    -------
    Standing
        The counts, and the verdict that rests on them.
    """
    levels, ceiling = list(levels), Band(0, CEILING, band.noise)
    verdicts = [verdict(each, band) for each in levels]
    ratios = np.array([each.rate / each.nominal for each in levels])
    allowances = np.array([band.noise * each.error / each.nominal for each in levels])
    return Standing(
        scenarios=len(levels),
        liberal=verdicts.count("liberal"),
        conservative=verdicts.count("conservative"),
        extreme=sum(verdict(each, ceiling) == "liberal" for each in levels),
        unjudged=verdicts.count("too few runs"),
        excess=float(np.maximum(ratios - band.upper - allowances, 0).mean()),
        shortfall=float(np.maximum(band.lower - allowances - ratios, 0).mean()),
    )


def multiple(factor: float, nominal: float | None) -> str:
    """`factor` times the nominal rate, which is None where it varies and then reads α."""
    if nominal is not None:
        return f"{factor * nominal:.3g}"
    return "α" if factor == 1 else f"{factor:g}α"


def verdict_rule(nominal: float | None = None, band: Band = USUAL) -> str:
    """`verdict` in words. Without a nominal rate, they speak of α."""
    margin = f"more than {band.noise} standard errors " if band.noise else ""
    where = ", where α is the nominal rate" if nominal is None else ""
    return (
        f"A method is liberal in a scenario if its error rate is {margin}above "
        f"{multiple(band.upper, nominal)}, and conservative if it is {margin}below "
        f"{multiple(band.lower, nominal)}{where}. Otherwise it holds its level there."
    )


def standing_rule(nominal: float | None = None, band: Band = USUAL) -> str:
    """`standing` in words, to follow those of `verdict_rule`."""
    margin = f"more than {band.noise} standard errors " if band.noise else ""
    return (
        f"Across scenarios, a method is liberal if it is so in more than {MOST_LIBERAL:.0%} of "
        f"them, or if its error rate is {margin}above {multiple(CEILING, nominal)} in any. If "
        f"not, it is conservative if it is so in more than {MOST_CONSERVATIVE:.0%} of them. The "
        "rest hold their level."
    )
