"""The one rule for ties: a point on the edge of a bootstrap region or interval is inside it.

Resampled medians, means of rounded data and coefficients that a selection has dropped often equal
the null value exactly. Rounding then moves them to either side, so a test, a region and an interval
must all allow for it alike.

A simulation uses the rule only where a tie has a positive probability. Elsewhere it would only
overturn true rejections.

- The test after selection can tie. A resample whose model drops every tested term has coefficients
  of exactly 0, so its distance is the statistic itself, and the cutoff can fall among such
  resamples. An end of a shorth can be such a 0 too, but it is computed as b + (0 − b), which is
  exact on any processor and needs no tolerance.
- Group tests under a law that may be discrete can tie, since their means and medians lie on a
  lattice.
- Group tests under a continuous law cannot, even of medians. A shift of one group moves the
  statistic and leaves every resampled distance as it is.
- The other regressions and the correlations cannot. Their predictors or variables are continuous,
  and no estimate is set to 0.
- The wild bootstrap tests count ties in their p-values by a tolerance of their own, and a plugin's
  own test or family decides for itself.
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
