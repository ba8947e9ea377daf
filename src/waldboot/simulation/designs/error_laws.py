"""The laws of regression errors, all with mean zero. Each maps (rng, shape) to iid draws."""

from collections.abc import Callable

import numpy as np

from waldboot.methods.arrays import Array

ErrorLaw = Callable[[np.random.Generator, tuple[int, ...]], Array]


def _contaminated_normal(rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """0.9 N(0, 1) + 0.1 N(0, 100)."""
    return rng.standard_normal(shape) * np.where(rng.random(shape) < 0.1, 10.0, 1.0)


ERROR_LAWS: dict[str, ErrorLaw] = {
    "normal": lambda rng, shape: rng.standard_normal(shape),
    "t3": lambda rng, shape: rng.standard_t(3, shape),
    "exponential": lambda rng, shape: rng.standard_exponential(shape) - 1,
    "uniform": lambda rng, shape: rng.uniform(-1, 1, shape),
    "mixture": _contaminated_normal,
}
