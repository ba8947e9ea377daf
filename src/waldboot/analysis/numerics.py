"""Arithmetic that analyses share: units for any magnitude, singular columns, Monte Carlo errors."""

import numpy as np

from waldboot.errors import InputError
from waldboot.methods.arrays import Array

_LARGEST = 1e300


def binary_unit(values: Array) -> Array:
    """A power of two near the range of each row, or its size if it is constant.

    Dividing by it changes no digit.
    """
    largest = np.maximum(values.max(axis=-1), -values.min(axis=-1))
    if largest.max() > _LARGEST:
        raise InputError(f"The data reach {largest.max():.3g}, past the limit of {_LARGEST:g}.")
    spread = np.ptp(values, axis=-1)
    return np.ldexp(1.0, np.frexp(np.where(spread > 0, spread, largest))[1] - 1)


def middle_unit(units: Array) -> float:
    """One power of two for variables that must keep their relative sizes."""
    return float(2 ** np.round(np.log2([units.min(), units.max()]).mean()))


def most_dependent(rows: Array) -> int:
    """The first row that the earlier ones leave (nearly) nothing of."""
    scaled = rows / binary_unit(rows)[:, None]
    r = np.linalg.qr(scaled.T, mode="r")
    left = np.abs(np.diagonal(r)) / np.maximum(np.linalg.norm(r, axis=0)[: len(r)], 1e-300)
    return int(np.argmax(left <= max(1e-6, left.min())))


def share_error(share: float, draws: int) -> float:
    """The Monte Carlo standard error of a share of so many draws, such as a p-value."""
    return (share * (1 - share) / draws) ** 0.5
