"""Simultaneous intervals for every pair of groups on every response.

They are the single-step max-t intervals of Westfall and Young (1993): one cutoff, from the law of
the largest |t|, serves all comparisons. A single group's means are compared with zero.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from waldboot.methods.arrays import Array, Integers
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.studentized import parametric, rows
from waldboot.methods.groups.studentized.problem import Problem, problem_of
from waldboot.methods.groups.studentized.tiling import Scheme, resampled
from waldboot.methods.intervals import Interval
from waldboot.methods.reference_laws import TIE, RankedLaw
from waldboot.methods.studentized_range import StudentizedRange


class Pairs(Problem):
    """Each group less each later one. Results have the shape (..., m, pairs).

    It borrows the bootstraps of MATS, by giving the largest t² in place of the terms of MATS.
    """

    @classmethod
    def of(cls, batch: Batch) -> "Pairs":
        problem = batch.shared(problem_of)
        return cls(problem.means, problem.residuals, problem.hypothesis)

    @cached_property
    def order(self) -> tuple[Integers, Integers]:
        """The earlier and the later group of each pair."""
        earlier, later = np.triu_indices(len(self.sizes), 1)
        return earlier, later

    @cached_property
    def estimate(self) -> Array:
        return self._combined(self.means, np.subtract)

    @cached_property
    def se(self) -> Array:
        return np.sqrt(self._combined(self.variances, np.add))

    def interval(self, cutoff: Array) -> Interval:
        """Where |t| stays within the `cutoff`."""
        return Interval(self.estimate - cutoff * self.se, self.estimate + cutoff * self.se)

    def standardized(self, cutoff: Array) -> tuple[Array, Interval]:
        """Each difference over s, the root of the mean of its two variances.

        The interval joins that of the difference with one for s, by Donner and Zou's (2012) method
        for a ratio. So it holds zero just when that of the difference does.
        """
        squares = [n * each for n, each in zip(self.sizes, self.variances, strict=True)]
        total = self._combined(squares, np.add)
        errors = [
            each**2 * _relative_error(z) for each, z in zip(squares, self.scores, strict=True)
        ]
        reach = cutoff * np.sqrt(self._combined(errors, np.add)) / (2 * total)  # of log s
        d, half = (each / np.sqrt(total / 2) for each in (self.estimate, cutoff * self.se))
        return d, Interval(_lower_ratio(d, half, reach), -_lower_ratio(-d, half, reach))

    @cached_property
    def welch_df(self) -> Array:
        shares = [each**2 / (n - 1) for each, n in zip(self.variances, self.sizes, strict=True)]
        return self.se**4 / self._combined(shares, np.add)

    @cached_property
    def scores(self) -> list[Array]:
        """The residuals with a mean square of one, or zeros for a constant response."""
        roots = [np.sqrt((n - 1) * v) for n, v in zip(self.sizes, self.variances, strict=True)]
        return [e / np.where(s > 0, s, 1) for e, s in zip(self.residuals, roots, strict=True)]

    def mats_terms(self, means: Sequence[Array], variances: Sequence[Array]) -> Array:
        if len(means) == 1:
            return (means[0] ** 2 / variances[0]).max(axis=-2, keepdims=True)
        x, v = np.stack(means), np.stack(variances)
        largest = np.zeros_like(x[0])
        for i in range(len(x) - 1):
            t = np.square(x[i + 1 :] - x[i])
            t /= v[i + 1 :] + v[i]
            np.maximum(largest, t.max(axis=0), out=largest)
        return largest.max(axis=-2, keepdims=True)

    def _combined(self, columns: Sequence[Array], how: Callable[[Array, Array], Array]) -> Array:
        values, (earlier, later) = np.concatenate(columns, axis=-1), self.order
        return how(values[..., earlier], values[..., later]) if len(columns) > 1 else values


@dataclass(frozen=True)
class Joint:
    """A `cutoff` for |t|, and adjusted p-values that are at most alpha just where |t| passes it."""

    cutoff: Array
    p_value: Array


def max_t_cutoff(
    batch: Batch, scheme: Callable[[Pairs], Scheme] | None = None
) -> tuple[Array, Array]:
    """The cutoff for |t|, (..., 1, 1), and the largest t² of each resample, (..., B)."""
    normal = parametric.draws_normal_rows(batch.means.variables, batch.means.sizes)
    scheme = scheme or (parametric.mats if normal else rows.mats)
    largest = resampled(scheme(Pairs.of(batch)), batch, "max_t")
    cutoff = RankedLaw(1 - batch.alpha, largest).cutoff / (1 - TIE)
    return np.sqrt(cutoff)[..., None, None], largest


def max_t(pairs: Pairs, batch: Batch) -> Joint:
    """For one data set. `batch` has the same groups, in any order."""
    cutoff, largest = max_t_cutoff(batch)
    smaller = np.searchsorted(np.sort(largest), (1 - TIE) * (pairs.estimate / pairs.se) ** 2)
    return Joint(cutoff, (1 + len(largest) - smaller) / (1 + len(largest)))


def games_howell(pairs: Pairs, alpha: float) -> Joint:
    """Of Games and Howell (1976). It adjusts for the pairs, and not for several responses."""
    law, df = StudentizedRange(len(pairs.sizes)), pairs.welch_df
    p_value = law.tail(np.sqrt(2) * np.abs(pairs.estimate / pairs.se).ravel(), df.ravel())
    cutoff = law.cutoff(alpha, df.ravel()) / np.sqrt(2)
    return Joint(cutoff.reshape(df.shape), p_value.reshape(df.shape))


def _relative_error(scores: Array) -> Array:
    """The variance of s²/σ², with no lighter tails than normal: small samples understate them."""
    n, kurtosis = scores.shape[-1], (scores**4).mean(axis=-1, keepdims=True)
    return (np.maximum(kurtosis, 3) - (n - 3) / (n - 1)) / n


def _lower_ratio(d: Array, half: Array, reach: Array) -> Array:
    """The lower root δ of (d − δ)² = half² + (δr)², where s may be off by the share r."""
    r = np.expm1(np.where(d > half, 1, -1) * np.minimum(reach, 10))
    gap = (d - half) * (d + half)
    root = np.sqrt(half**2 + r**2 * gap)
    return np.where(d > 0, gap / (np.abs(d) + root), (d - root) / np.where(d > 0, 1, 1 - r**2))
