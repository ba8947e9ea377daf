"""Ranks tests by how well they hold their level, and then by their size-adjusted power."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from waldboot.methods.levels import WIDE, Verdict, standing, standing_rule, verdict_rule
from waldboot.reporting.comparison.evidence import Evidence, in_running_text, mean_or_none

_ORDER = (*get_args(Verdict), "no result")


@dataclass(frozen=True)
class Score:
    """How one test did in the scenarios in which it has a result.

    It is `narrow` if those are under half of all the null scenarios. `liberal`, `conservative` and
    `excess` are those of its standing, and `worst` is the position in the table of the scenario
    whose level is `highest` for its nominal one. `gap` is its size-adjusted power less the
    reference test's, in the `common` scenarios that have both.
    """

    test: str
    title: str
    standing: Verdict | Literal["no result"] = "no result"
    scenarios: int = 0
    liberal: int = 0
    conservative: int = 0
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
    def name(self) -> str:
        return in_running_text(self.title)

    @property
    def not_above(self) -> float | None:
        """The share of its scenarios in which it is not liberal."""
        return (self.scenarios - self.liberal) / self.scenarios if self.scenarios else None

    @property
    def not_below(self) -> float | None:
        return (self.scenarios - self.conservative) / self.scenarios if self.scenarios else None

    @property
    def tier(self) -> tuple[bool, str]:
        """Tests of one tier stand together in a ranking."""
        return self.narrow, self.standing


@dataclass(frozen=True)
class Ranking:
    """`scores` are in order, and their gaps are measured from `reference`."""

    scores: list[Score]
    reference: Score

    @property
    def ranked(self) -> list[Score]:
        """The scores of the tests that have a result."""
        return [score for score in self.scores if score.scenarios]

    @property
    def peers(self) -> list[Score]:
        """Those of the tests that have as many results as the reference."""
        return [score for score in self.scores if score.scenarios == self.reference.scenarios]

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


def level_rule(evidence: Evidence) -> str:
    return f"{verdict_rule(evidence.nominal, WIDE)} {standing_rule(evidence.nominal, WIDE)}"


def rule(evidence: Evidence) -> str:
    """The ranking in words."""
    text = (
        f"{level_rule(evidence)} They come first, then the conservative tests, and then the "
        f"liberal ones by how far they pass {evidence.bounds[1]} on average."
    )
    if evidence.has_power:
        text += (
            " The first two kinds are ordered by size-adjusted power, which is the power that a "
            "test would have if its cutoff were moved to give exactly the nominal level."
        )
    if any(score.narrow for score in rank(evidence).ranked):
        text += " The tests that run in under half of the scenarios are ranked apart, at the end."
    return text


def _score(evidence: Evidence, column: int) -> Score:
    test = evidence.tests[column]
    power, adjusted = (mean_or_none(x[:, column]) for x in (evidence.power, evidence.adjusted))
    if not (levels := evidence.levels(test)):
        return Score(test, evidence.title(test), power=power, adjusted=adjusted)
    found = standing(levels.values(), WIDE)
    ratios = {place: level.rate / level.nominal for place, level in levels.items()}
    worst = max(ratios, key=ratios.__getitem__)
    return Score(
        test,
        evidence.title(test),
        found.verdict,
        found.scenarios,
        found.liberal,
        found.conservative,
        highest=levels[worst].rate,
        worst=worst,
        power=power,
        adjusted=adjusted,
        highest_ratio=ratios[worst],
        excess=found.excess,
    )


def _order(score: Score, power: float | None) -> tuple[float, ...]:
    return (
        score.narrow,
        _ORDER.index(score.standing),
        score.excess if score.standing == "liberal" else 0,
        np.inf if power is None else -power,
        score.highest_ratio,
    )
