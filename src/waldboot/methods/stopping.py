"""The decisions of bootstrap tests, from no more resamples than make them certain.

A test accepts when enough of its B resampled distances reach the statistic. Resamples are
exchangeable, so given that total, the count among the first b is hypergeometric. A test stops at b
if its count would be all but impossible under every total that could decide it the other way.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Protocol

import numpy as np

from waldboot.methods.arrays import Array, Flags, Integers, count_true
from waldboot.methods.quantiles import quantile

RISK = 1e-12  # the most chance that one look at one test decides it otherwise than all B would
FEWEST_RESAMPLES = 100  # with fewer, the looks cost about as much as they save

_MOST_TIES = 0.01  # with more of the first distances tied, most batches would end in a close call


class CloseCallError(Exception):
    """Rounding might decide some run's test, so only the full bootstrap can."""


@dataclass(frozen=True)
class PendingTest:
    """A bootstrap test on a batch of runs, before any resample.

    Attributes
    ----------
    low, high
        The statistic of each run, less and plus all that rounding or a tie could amount to.
    level
        The quantile of the resampled distances that is the cutoff.
    """

    low: Array
    high: Array
    level: float


class OpenRuns(Protocol):
    """The runs of a batch that still have an undecided test."""

    def distances(self, resamples: slice) -> Array:
        """The squared distances of these resamples, (tests, open runs, resamples)."""

    def keep(self, runs: Integers) -> None:
        """Close all open runs but those at these positions."""


def early_rejections(
    tests: Sequence[PendingTest], runs: OpenRuns, n_resamples: int, worth_a_look: float = 0
) -> Flags:
    """Whether each statistic exceeds its quantile of all the distances, (tests, runs).

    A look is left out unless the open runs, together, gain `worth_a_look` resamples before it.
    """
    first_look = _next_look(0, worth_a_look / len(tests[0].low), n_resamples)
    distances = runs.distances(slice(0, first_look))
    # These three have a row for each test, and a column for each open run.
    low = np.array([test.low for test in tests], distances.dtype)
    high = np.array([test.high for test in tests], distances.dtype)
    undecided = np.ones(low.shape, dtype=bool)
    rejects, open_runs = ~undecided, np.arange(low.shape[-1])
    if np.mean((low[..., None] <= distances) & (distances <= high[..., None])) > _MOST_TIES:
        raise CloseCallError

    while (seen := distances.shape[-1]) < n_resamples:
        bounds = np.array([stopping_counts(test.level, seen, n_resamples) for test in tests])
        least_accepting, most_rejecting = bounds.T[..., None]
        accepting = count_true(distances > high[..., None]) >= least_accepting
        rejecting = count_true(distances >= low[..., None]) <= most_rejecting
        rejects[:, open_runs] |= rejecting & undecided
        undecided &= ~(accepting | rejecting)
        if not len(left := np.flatnonzero(undecided.any(axis=0))):
            return rejects
        runs.keep(left)
        low, high, undecided = low[:, left], high[:, left], undecided[:, left]
        look = _next_look(seen, worth_a_look / len(left), n_resamples)
        further = runs.distances(slice(seen, look))
        open_runs, distances = open_runs[left], np.concatenate([distances[:, left], further], -1)

    cutoffs = np.array([quantile(x, test.level) for x, test in zip(distances, tests, strict=True)])
    if (undecided & (low <= cutoffs) & (cutoffs <= high)).any():
        raise CloseCallError
    rejects[:, open_runs] |= (cutoffs < low) & undecided
    return rejects


@cache
def looks(n_resamples: int) -> list[int]:
    """After how many resamples a test may stop: 48, 72, 96, 144, …, while many are left."""
    steps = range(n_resamples.bit_length())
    return [look for k in steps for look in (48 << k, 72 << k) if look < 0.9 * n_resamples]


def _next_look(seen: int, least_more: float, n_resamples: int) -> int:
    return next((look for look in looks(n_resamples) if look > seen + least_more), n_resamples)


@cache
def stopping_counts(level: float, seen: int, n_resamples: int) -> tuple[int, int]:
    """The least count that accepts, and the greatest that rejects, after `seen` resamples.

    The count is of distances that reach the statistic. The cutoff lies between two order
    statistics, so one total can go either way, and a test stops only if that one is ruled out too.
    """
    position = (n_resamples - 1) * level
    most_that_may_reject = n_resamples - math.floor(position) - 1
    fewest_that_may_accept = n_resamples - math.ceil(position)
    upper_tail = _hypergeometric(most_that_may_reject, seen, n_resamples)[::-1].cumsum()[::-1]
    lower_tail = _hypergeometric(fewest_that_may_accept, seen, n_resamples).cumsum()
    return int((upper_tail >= RISK).sum()), int((lower_tail < RISK).sum()) - 1


def _hypergeometric(total: int, seen: int, n_resamples: int) -> Array:
    """The chances that 0, 1, …, `seen` of the first resamples are among a given `total` of all."""
    others = n_resamples - total
    chances = np.zeros(seen + 1)
    for count in range(max(0, seen - others), min(seen, total) + 1):
        ways = _log_choose(total, count) + _log_choose(others, seen - count)
        chances[count] = math.exp(ways - _log_choose(n_resamples, seen))
    return chances


def _log_choose(n: int, k: int) -> float:
    return math.lgamma(n + 1) - math.lgamma(k + 1) - math.lgamma(n - k + 1)
