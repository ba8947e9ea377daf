"""The rates of several tests on the same runs, with the covariances that pairing gives them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from waldboot.methods.arrays import Array, Flags


@dataclass(frozen=True)
class Paired:
    """One estimate for each test, NaN if it has fewer than two usable runs.

    To first order, an estimate's error is the sum of its row of `influence`, (tests, runs).
    """

    value: Array
    influence: Array

    @classmethod
    def mean_of(cls, scores: Array | Flags, usable: Flags) -> Self:
        """The mean of each row of `scores` over its usable runs. Both are (tests, runs)."""
        counts = usable.sum(axis=1).astype(float)
        counts[counts < 2] = np.nan
        value = (scores * usable).sum(axis=1) / counts
        return cls(value, (scores - value[:, None]) * usable / counts[:, None])

    @classmethod
    def average(cls, several: Sequence[Self]) -> Self:
        return cls(
            np.mean([each.value for each in several], axis=0),
            np.mean([each.influence for each in several], axis=0),
        )

    @property
    def mcse(self) -> Array:
        return np.sqrt((self.influence**2).sum(axis=1))

    def differences(self) -> tuple[Array, Array]:
        """Each test less each other, and the paired standard errors, both (tests, tests)."""
        covariance = self.influence @ self.influence.T
        own = covariance.diagonal()
        variance = own[:, None] + own - 2 * covariance
        variance[variance < 1e-12 * own] = 0  # rounding, between tests that always agree
        return self.value[:, None] - self.value, np.sqrt(variance)


class NullLaw:
    """The p-values of each test under the null, (tests, runs), from which it can be calibrated."""

    def __init__(self, p_values: Array, usable: Flags) -> None:
        self._p_values, self._usable = p_values, usable
        self._sorted = np.sort(np.where(usable, p_values, np.inf), axis=1)
        self._counts = usable.sum(axis=1)

    def shares_up_to(self, points: Array) -> Array:
        """The distribution function of each test's p-value, (tests, points)."""
        nudged = points * (1 + 1e-6)  # a p-value of 25/500 may have been held in single precision
        below = np.array([np.searchsorted(each, nudged, side="right") for each in self._sorted])
        return below / np.maximum(self._counts, 1)[:, None]

    def adjusted_powers(self, shifted: Sequence[Array], alpha: float) -> list[Paired]:
        """The power of each test once it is made to reject exactly alpha of the null runs.

        The cutoff is itself an estimate. Its error enters through the slope of power against
        level, which is measured across alpha ± alpha/2.
        """
        step = min(alpha, 1 - alpha) / 2
        exact, lower, upper = (self._rule(level) for level in (alpha, alpha - step, alpha + step))
        size = Paired.mean_of(_rejections(self._p_values, *exact), self._usable)
        found = []
        for p_values in shifted:
            power = Paired.mean_of(_rejections(p_values, *exact), self._usable)
            gained = (_rejections(p_values, *upper) - _rejections(p_values, *lower)) * self._usable
            slope = gained.sum(axis=1) / np.maximum(self._counts, 1) / (2 * step)
            found.append(Paired(power.value, power.influence - slope[:, None] * size.influence))
        return found

    def _rule(self, level: float) -> tuple[Array, Array]:
        """The cutoff, and the share of the runs tied at it that must reject to give `level`."""
        wanted = level * self._counts[:, None]
        cutoff = np.take_along_axis(self._sorted, wanted.astype(int), axis=1)
        below = (self._sorted < cutoff).sum(axis=1, keepdims=True)
        tied = (self._sorted == cutoff).sum(axis=1, keepdims=True)
        return cutoff, (wanted - below) / tied


def _rejections(p_values: Array, cutoff: Array, share_of_ties: Array) -> Array:
    return (p_values < cutoff) + share_of_ties * (p_values == cutoff)
