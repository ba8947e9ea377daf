"""The law of the multipliers: all 2ⁿ vectors with their probabilities, or a sample of them."""

import math
from dataclasses import dataclass

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.wild.procedures import LAWS

MOST_ENUMERATED = 12  # cases, unless more resamples are asked for than there are vectors
_ROOT = math.sqrt(5)
# The lower value, the upper value, and the probability of the lower.
_TWO_POINTS = {
    "rademacher": (-1.0, 1.0, 0.5),
    "mammen": ((1 - _ROOT) / 2, (1 + _ROOT) / 2, (_ROOT + 1) / (2 * _ROOT)),
}


@dataclass(frozen=True)
class Multipliers:
    """Shapes: vectors (n, B), probabilities (B,)."""

    vectors: Array
    probabilities: Array


def enumerated(n: int) -> dict[str, Multipliers]:
    """For each law."""
    upper = (np.arange(1 << n) >> np.arange(n)[:, None] & 1).astype(bool)
    return {
        law: Multipliers(np.where(upper, high, low), np.where(upper, 1 - share, share).prod(axis=0))
        for law, (low, high, share) in _TWO_POINTS.items()
    }


def sampled(n: int, n_resamples: int, rng: np.random.Generator) -> dict[str, Multipliers]:
    """For each law."""
    uniform, equal = rng.random((n, n_resamples)), np.full(n_resamples, 1 / n_resamples)
    return {
        law: Multipliers(np.where(uniform < _TWO_POINTS[law][2], *_TWO_POINTS[law][:2]), equal)
        for law in LAWS
    }
