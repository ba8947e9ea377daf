"""The array types of the methods, and the error they raise."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
Flags = NDArray[np.bool_]
Integers = NDArray[np.integer[Any]]


class SingularError(ArithmeticError):
    """A matrix that a method has to invert has no usable inverse."""
