"""The one test that waldboot recommends: the statistic of `adjusted`, under two bootstraps.

Resampled rows reject too often under heavy tails, which they take for skewness, and random signs
under skewness, which they erase. The test rejects only if both do.

A group of under five rows has too few distinct resamples for either, so such a design gets MATS
with the parametric bootstrap.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from waldboot.methods.groups import needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.groups.entries.mats import PARAMETRIC
from waldboot.methods.groups.studentized.adjusted import Adjusted
from waldboot.methods.groups.studentized.problem import problem_of
from waldboot.methods.groups.studentized.tiling import Scheme, resampled
from waldboot.methods.reference_laws import RankedLaw
from waldboot.methods.regions import WaldTest
from waldboot.presentation import progress

_FEWEST_ROWS = 5


@dataclass(frozen=True)
class Explanation:
    """The `test` as a noun phrase, `why` as a sentence, and the `sources` to cite."""

    test: str
    why: str
    sources: str


def explain(outline: needs.Outline) -> Explanation:
    several = outline.groups > 1
    if too_small(outline.sizes):
        return Explanation(
            "MATS with the parametric bootstrap",
            f"Fewer than {_FEWEST_ROWS} rows are too few to resample, so this test assumes normal "
            f"{'data, though not equal spreads' if several else 'data'}.",
            "Friedrich and Pauly 2018",
        )
    return Explanation(
        "a skewness-adjusted MATS, with the larger p-value of a row bootstrap and a wild bootstrap",
        f"It allows for {'unequal spreads, ' if several else ''}skewness and heavy tails.",
        "waldboot's test, after Friedrich and Pauly 2018",
    )


def recommended(batch: Batch, summed: float = 0.0) -> WaldTest:
    """`summed` is as in `Adjusted`. Only the decorrelated test sets it."""
    problem = batch.shared(problem_of)
    if too_small(problem.sizes):
        return PARAMETRIC.compute(batch)
    adjusted = Adjusted.of(problem, summed)
    both = schemes(adjusted)
    rows, signs = [np.sort(resampled(both[name](), batch, name)) for name in progress.steps(both)]
    # The larger of each pair of order statistics gives the larger cutoff and the larger p-value.
    return WaldTest(adjusted.statistic, RankedLaw(1 - batch.alpha, np.maximum(rows, signs)))


def schemes(adjusted: Adjusted) -> dict[str, Callable[[], Scheme]]:
    """What makes each of its two bootstraps, by the name of the stream that it draws from."""
    return {"recommended, rows": adjusted.rows, "recommended, signs": adjusted.signs}


def too_small(sizes: Sequence[int]) -> bool:
    return min(sizes) < _FEWEST_ROWS


def _what_the_small_need(outline: needs.Outline) -> str | None:
    return PARAMETRIC.obstacle(outline) if too_small(outline.sizes) else None


NEEDS = needs.spread_in_each_group, needs.enough_resamples, _what_the_small_need
ENTRIES = (Entry("recommended", "Recommended", "waldboot", recommended, NEEDS, general=True),)
