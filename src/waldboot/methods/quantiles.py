"""Sample quantiles, and the level at which a bootstrap cutoff is read."""

import math

import numpy as np

from waldboot.methods.arrays import Array

_DIGITS = 9  # decimals kept where rounding error could tip a comparison or a ceiling


def quantile(values: Array, level: float) -> Array:
    """The interpolated quantile of the last axis: numpy's default, R's type 7.

    It needs one partial sort, where `np.quantile` makes a slower one at four positions.
    """
    if not 0 <= level <= 1:
        raise ValueError(f"a quantile's level must lie in [0, 1], not {level}")
    position = (values.shape[-1] - 1) * level
    rank = math.ceil(position)
    ordered = np.partition(values, rank, axis=-1)
    above = ordered[..., rank].astype(np.float64)
    if rank == position:
        return above
    below = ordered[..., :rank].max(axis=-1)
    return above - (rank - position) * (above - below)


def corrected_level(alpha: float, dimension: int, n_resamples: int) -> float:
    """The level q_B of equation (3), a little above 1 − alpha to offset a finite B."""
    nominal = 1 - alpha
    if alpha > 0.1:
        excess = min(0.05, dimension / n_resamples)
    else:
        excess = min(alpha / 2, 10 * alpha * dimension / n_resamples)
    if alpha > 0.001 and round(excess, _DIGITS) < 0.001:
        return nominal
    return nominal + excess


def whole_count(count: float) -> int:
    """The ceiling of `count`, where 100 * 0.07 is 7 and not 8."""
    return math.ceil(round(count, _DIGITS))
