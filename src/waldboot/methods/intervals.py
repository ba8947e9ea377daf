"""Bootstrap confidence intervals, one for each coordinate of a statistic."""

import math
from dataclasses import dataclass

import numpy as np

from waldboot.methods.arrays import Array, Flags
from waldboot.methods.quantiles import quantile, whole_count
from waldboot.methods.resampling import BootstrapSample


@dataclass(frozen=True)
class Interval:
    """Closed intervals, with ends of shape (..., g)."""

    lower: Array
    upper: Array

    def contains(self, value: Array | float) -> Flags:
        return (self.lower <= value) & (value <= self.upper)

    @property
    def length(self) -> Array:
        return self.upper - self.lower


def percentile_interval(sample: BootstrapSample, alpha: float) -> Interval:
    """Interval (7), between the order statistics ⌈B·alpha/2⌉ and ⌈B(1 − alpha/2)⌉."""
    ordered = np.sort(sample.deviations, axis=-1)
    lower, upper = (
        ordered[..., max(1, whole_count(sample.n_resamples * share)) - 1]
        for share in (alpha / 2, 1 - alpha / 2)
    )
    return Interval(sample.estimate + lower, sample.estimate + upper)


def shorth_count(alpha: float, n_resamples: int) -> int:
    """The count c of equation (9), which carries the correction of Frey (2013)."""
    share = 1 - alpha + 1.12 * math.sqrt(alpha / n_resamples)
    return min(n_resamples, whole_count(n_resamples * share))


def shorth_interval(sample: BootstrapSample, count: int) -> Interval:
    """Interval (8): the shortest that holds `count` replicates, and the lowest in a tie."""
    if not 1 <= count <= sample.n_resamples:
        raise ValueError(f"a shorth cannot hold {count} of {sample.n_resamples} replicates")
    ordered = np.sort(sample.deviations, axis=-1)
    lowers, uppers = ordered[..., : sample.n_resamples - count + 1], ordered[..., count - 1 :]
    best = (uppers - lowers).argmin(axis=-1, keepdims=True)
    lower, upper = (np.take_along_axis(ends, best, axis=-1)[..., 0] for ends in (lowers, uppers))
    return Interval(sample.estimate + lower, sample.estimate + upper)


def bickel_ren_interval(sample: BootstrapSample, level: float) -> Interval:
    """Centred at the estimate, and just long enough to cover `level` of the replicates."""
    return _symmetric_interval(sample.estimate, sample.deviations, level)


def prediction_interval(sample: BootstrapSample, level: float) -> Interval:
    """The PR interval: centred at the mean of the replicates, and covering `level` of them."""
    return _symmetric_interval(sample.estimate + sample.bias, sample.centred, level)


def _symmetric_interval(centre: Array, deviations: Array, level: float) -> Interval:
    half_length = quantile(np.abs(deviations), level)
    return Interval(centre - half_length, centre + half_length)
