"""The one rule for ties: a point on the edge of a bootstrap region or interval is inside it.

Resampled medians, means of rounded data and coefficients that a selection has dropped often equal
the null value exactly. Rounding then moves them to either side, so a test, a region and an interval
must all allow for it alike. docs/methods.md says which simulations can tie.
"""

import numpy as np

from waldboot.methods.arrays import Array, Flags
from waldboot.methods.intervals import Interval
from waldboot.methods.reference_laws import TIE, ObservedLaw
from waldboot.methods.regions import WaldTest


def rejects(test: WaldTest, *, can_tie: bool = True) -> Flags:
    """Whether the statistic is beyond the cutoff, and not merely tied with a bootstrap one.

    Where the design shows that a tie has probability zero, `can_tie=False` lets a statistic reject
    however near it is. Among millions of runs, a few are within the tolerance by chance.
    """
    if can_tie and isinstance(test.law, ObservedLaw):
        return test.rejects & (test.statistic > test.cutoff * (1 + TIE))
    return test.rejects


def settled(interval: Interval, null: Array | float, test: WaldTest | None = None) -> Interval:
    """The interval, with an end that is tied with `null` moved onto it.

    `test` is the one that a single interval inverts. Its cutoff interpolates squared distances and
    the interval's ends plain ones, so a null value that it keeps may lie just beyond an end too.
    """
    lower, upper = np.minimum(interval.lower, null), np.maximum(interval.upper, null)
    tied = upper - lower <= interval.length * (1 + TIE / 4)
    inside = tied if test is None else ~rejects(test)
    return Interval(
        np.where(inside, lower, interval.lower), np.where(inside, upper, interval.upper)
    )
