"""The multivariate distributions that simulations draw from. The named ones have mean zero.

Each maps (rng, shape) to draws of shape (runs, m, n): n observation vectors for each run.
"""

import math
from collections.abc import Callable

import numpy as np

from waldboot.methods.arrays import Array

Shape = tuple[int, ...]
Distribution = Callable[[np.random.Generator, Shape], Array]


def normal(rng: np.random.Generator, shape: Shape) -> Array:
    """N(0, I)."""
    return rng.standard_normal(shape, dtype=np.float32)


def scale_mixture(share: float) -> Distribution:
    """N(0, I), but for this share of the vectors from N(0, 25 I)."""
    return lambda rng, shape: _scaled_normal(
        rng, shape, np.where(rng.random(_per_vector(shape)) < share, 5.0, 1.0)
    )


def student_t(df: int) -> Distribution:
    """The multivariate t."""
    return lambda rng, shape: _scaled_normal(
        rng, shape, np.sqrt(df / rng.chisquare(df, _per_vector(shape)))
    )


def lognormal(rng: np.random.Generator, shape: Shape) -> Array:
    """Independent coordinates exp(Z) − exp(1/2)."""
    draws = normal(rng, shape)
    np.exp(draws, out=draws)
    draws -= math.exp(0.5)
    return draws


def empirical(rows: Array) -> Distribution:
    """Draws with replacement from these observation vectors, (m, n). Its mean is theirs."""

    def draw(rng: np.random.Generator, shape: Shape) -> Array:
        runs, _, n = shape
        drawn = rows[:, rng.integers(rows.shape[-1], size=(runs, n))]
        return np.ascontiguousarray(drawn.swapaxes(0, 1))

    return draw


def _per_vector(shape: Shape) -> Shape:
    return (*shape[:-2], 1, shape[-1])


def _scaled_normal(rng: np.random.Generator, shape: Shape, scales: Array) -> Array:
    draws = normal(rng, shape)
    draws *= scales.astype(draws.dtype)
    return draws


DISTRIBUTIONS: dict[str, Distribution] = {
    "normal": normal,
    "mixture": scale_mixture(0.4),
    "t": student_t(4),
    "lognormal": lognormal,
}
UNCORRELATED = tuple(DISTRIBUTIONS)  # their covariance is a multiple of I; a plugin's may not be
CONTINUOUS = tuple(DISTRIBUTIONS)  # no statistic of theirs ties with its cutoff; a plugin's may
SYMMETRIC = {"normal", "mixture", "t"}  # their medians and trimmed means are zero too
VARIANCES = {"normal": 1, "mixture": 0.6 + 0.4 * 25, "t": 2, "lognormal": math.e * (math.e - 1)}
