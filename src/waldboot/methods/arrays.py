"""The array types of the methods, a count of flags, and the error that the methods raise."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]
Integers = NDArray[np.integer[Any]]


class SingularError(ArithmeticError):
    """A matrix that a method has to invert has no usable inverse."""


def count_true(flags: Flags) -> Integers:
    """Along the last axis. Counting bits is several times faster than summing flags."""
    return np.bitwise_count(np.packbits(flags, axis=-1)).sum(axis=-1, dtype=np.int64)
