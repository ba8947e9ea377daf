"""Ranks tests by how well they keep their level, and then by their size-adjusted power."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from waldboot.methods.arrays import Array, Flags
from waldboot.reporting.comparison.evidence import Evidence, mean_or_none

# Bounds on a level, as multiples of the nominal one, and the share of scenarios that must obey.
UPPER, UPPER_SHARE = 1.5, 0.95
LOWER, LOWER_SHARE = 0.4, 0.90
CEILING = 2.2

APART = "The tests that run in under half of the scenarios are ranked apart, at the end."

Standing = Literal["keeps", "conservative", "liberal", "no result"]
_ROUNDING = 1e-9  # a level on a bound obeys it


@dataclass(frozen=True)
class Score:
    """How one test did in the scenarios in which it has a result.

    It is `narrow` if those are under half of all the null scenarios. `excess` is the mean amount
    by which its level passes the upper bound, and `worst` the position in the table of the
    scenario whose level is `highest` for its nominal one. `gap` is its size-adjusted power less the
    reference test's, in the `common` scenarios that have both.
    """

    test: str
    standing: Standing = "no result"
    scenarios: int = 0
    not_above: float | None = None
    not_below: float | None = None
    highest: float | None = None
    worst: int | None = None
    power: float | None = None
    adjusted: float | None = None
    highest_ratio: float = 0
    excess: float = 0
    narrow: bool = False
    gap: float | None = None
    common: int = 0

    @property
    def tier(self) -> tuple[bool, Standing]:
        """Tests of one tier stand together in a ranking."""
        return self.narrow, self.standing


@dataclass(frozen=True)
class Ranking:
    """`scores` are in order, and their gaps are measured from `reference`."""

    scores: list[Score]
    reference: Score

    def of(self, test: str) -> Score:
        return next(score for score in self.scores if score.test == test)


def rank(evidence: Evidence, reference: str | None = None) -> Ranking:
    """The reference is by default the best of the tests that have the most results."""
    scores = [_score(evidence, column) for column in range(len(evidence.tests))]
    best = min(scores, key=lambda score: (-score.scenarios, _order(score, score.adjusted)))
    reference = reference or best.test
    scores = [
        replace(
            score,
            narrow=2 * score.scenarios < evidence.nulls,
            gap=mean_or_none(own),
            common=int((~np.isnan(own)).sum()),
        )
        for score, own in zip(scores, evidence.gaps(reference).T, strict=True)
    ]
    ordered = sorted(scores, key=lambda score: _order(score, score.gap))
    return Ranking(ordered, scores[evidence.tests.index(reference)])


def above(ratios: Array, bound: float = UPPER) -> Flags:
    """Which levels, as multiples of the nominal one, are too high."""
    return ratios > bound + _ROUNDING


def below(ratios: Array) -> Flags:
    return ratios < LOWER - _ROUNDING


def level_rule(evidence: Evidence) -> str:
    upper, lower, ceiling = map(evidence.times_alpha, (UPPER, LOWER, CEILING))
    return (
        f"A test counts as liberal if its level is above {upper} in more than "
        f"{1 - UPPER_SHARE:.0%} of the scenarios in which it runs, or above {ceiling} in any. "
        f"Otherwise it is conservative if its level is below {lower} in more than "
        f"{1 - LOWER_SHARE:.0%} of them. The rest keep their level."
    )


def rule(evidence: Evidence) -> str:
    """The ranking in words."""
    text = (
        f"{level_rule(evidence)} They come first, then the conservative tests, and then the "
        f"liberal ones by how far they pass {evidence.times_alpha(UPPER)} on average."
    )
    if evidence.has_power:
        text += (
            " The first two kinds are ordered by size-adjusted power, which is the power that a "
            "test would have if its cutoff were moved to give exactly the nominal level."
        )
    if any(score.narrow and score.scenarios for score in rank(evidence).scores):
        text += f" {APART}"
    return text


def _score(evidence: Evidence, column: int) -> Score:
    known = ~np.isnan(evidence.level[:, column])
    test, levels = evidence.tests[column], evidence.level[known, column]
    power, adjusted = (mean_or_none(x[:, column]) for x in (evidence.power, evidence.adjusted))
    if not known.any():
        return Score(test, power=power, adjusted=adjusted)
    ratios = levels / evidence.alpha[known]
    not_above, not_below = float(np.mean(~above(ratios))), float(np.mean(~below(ratios)))
    standing: Standing = "keeps" if not_below >= LOWER_SHARE else "conservative"
    if not_above < UPPER_SHARE or above(ratios, CEILING).any():
        standing = "liberal"
    top = ratios.argmax()
    highest, worst = float(levels[top]), int(evidence.places[known][top])
    excess = float(np.maximum(ratios - UPPER, 0).mean())
    found = Score(
        test, standing, len(levels), not_above, not_below, highest, worst, power, adjusted
    )
    return replace(found, highest_ratio=float(ratios[top]), excess=excess)


def _order(score: Score, power: float | None) -> tuple[float, ...]:
    return (
        score.narrow,
        get_args(Standing).index(score.standing),
        score.excess * (score.standing == "liberal"),
        np.inf if power is None else -power,
        score.highest_ratio,
    )
