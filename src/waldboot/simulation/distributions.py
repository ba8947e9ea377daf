"""The multivariate distributions of the group simulations, all with mean zero.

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


def mixture(rng: np.random.Generator, shape: Shape) -> Array:
    """0.6 N(0, I) + 0.4 N(0, 25 I)."""
    return _scaled_normal(rng, shape, np.where(rng.random(_per_vector(shape)) < 0.4, 5.0, 1.0))


def student_t(rng: np.random.Generator, shape: Shape) -> Array:
    """The multivariate t with 4 degrees of freedom."""
    return _scaled_normal(rng, shape, np.sqrt(4 / rng.chisquare(4, _per_vector(shape))))


def lognormal(rng: np.random.Generator, shape: Shape) -> Array:
    """Independent coordinates exp(Z) − exp(1/2)."""
    draws = normal(rng, shape)
    np.exp(draws, out=draws)
    draws -= math.exp(0.5)
    return draws


def _per_vector(shape: Shape) -> Shape:
    return (*shape[:-2], 1, shape[-1])


def _scaled_normal(rng: np.random.Generator, shape: Shape, scales: Array) -> Array:
    draws = normal(rng, shape)
    draws *= scales.astype(draws.dtype)
    return draws


DISTRIBUTIONS: dict[str, Distribution] = {
    "normal": normal,
    "mixture": mixture,
    "t": student_t,
    "lognormal": lognormal,
}
UNCORRELATED = tuple(DISTRIBUTIONS)  # their covariance is a multiple of I; a plugin's may not be
SYMMETRIC = {"normal", "mixture", "t"}  # their medians and trimmed means are zero too
