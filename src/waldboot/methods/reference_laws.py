"""The laws against which a statistic is judged, each with a cutoff and a p-value.

They use scipy.special, which loads on first use. Importing scipy.stats takes longer than a small
cell runs.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import scipy

from waldboot.methods.arrays import Array, count_true
from waldboot.methods.quantiles import quantile

TIE = 1e-6  # distances this close, relatively, are tied, as those of medians often are


class ReferenceLaw(Protocol):
    @property
    def level(self) -> float:
        """The share of the law that lies at or below the cutoff."""

    @property
    def cutoff(self) -> Array: ...

    def p_value(self, statistic: Array) -> Array: ...


@dataclass(frozen=True)
class FLaw:
    """`scale` times F(numerator_df, df)."""

    level: float
    numerator_df: Array | float
    df: Array | float
    scale: Array | float = 1.0

    @property
    def cutoff(self) -> Array:
        f = scipy.special.fdtri(self.numerator_df, self.df, self.level)
        return self.scale * _checked(f, self.level, self.df)

    def p_value(self, statistic: Array) -> Array:
        return scipy.special.fdtrc(self.numerator_df, self.df, statistic / self.scale)


@dataclass(frozen=True)
class ChiSquareLaw:
    """`scale` times χ²(df)."""

    level: float
    df: Array | float
    scale: Array | float = 1.0

    @property
    def cutoff(self) -> Array:
        value = scipy.special.chdtri(self.df, 1 - self.level)
        return self.scale * _checked(value, self.level, self.df)

    def p_value(self, statistic: Array) -> Array:
        return scipy.special.chdtrc(self.df, statistic / self.scale)


@dataclass(frozen=True)
class NormalLaw:
    """The standard normal law, of which the upper tail rejects."""

    level: float

    @property
    def cutoff(self) -> Array:
        return np.asarray(scipy.special.ndtri(self.level))

    def p_value(self, statistic: Array) -> Array:
        return scipy.special.ndtr(-statistic)


@dataclass(frozen=True)
class ObservedLaw:
    """The law of some squared distances (..., B), such as those of bootstrap replicates."""

    level: float
    distances: Array

    @cached_property
    def cutoff(self) -> Array:
        return quantile(self.distances, self.level)

    def p_value(self, statistic: Array) -> Array:
        """(1 + the number of distances at least as large as the statistic)/(B + 1)."""
        count = (self.distances >= (1 - TIE) * statistic[..., None]).sum(axis=-1)
        return (1 + count) / (self.distances.shape[-1] + 1)


class RankedLaw(ObservedLaw):
    """Its cutoff is an order statistic, so that a test rejects just when its p-value says so."""

    @cached_property
    def cutoff(self) -> Array:
        resamples = self.distances.shape[-1]
        rank = resamples - rejecting_ranks(1 - self.level, resamples)
        return np.partition(self.distances, rank, axis=-1)[..., rank].astype(np.float64)

    def p_value(self, statistic: Array) -> Array:
        bound = ((1 - TIE) * np.asarray(statistic)).astype(self.distances.dtype)
        count = count_true(self.distances >= bound[..., None])
        return (1 + count) / (self.distances.shape[-1] + 1)


def rejecting_ranks(alpha: float, n_resamples: int) -> int:
    """How many of the p-values 1/(B + 1), 2/(B + 1), … are at most alpha."""
    return min(n_resamples, math.floor(round(alpha * (n_resamples + 1), 9)))


def t_quantile(level: float, df: Array | float) -> Array:
    return _checked(scipy.special.stdtrit(df, level), level, df)


def _checked(cutoff: Array, level: float, df: Array | float) -> Array:
    if not (0 < level < 1 and np.min(df) > 0):
        raise ValueError(
            f"a cutoff needs a level in (0, 1) and df > 0, not {level} and {np.min(df)}"
        )
    return np.asarray(cutoff)
