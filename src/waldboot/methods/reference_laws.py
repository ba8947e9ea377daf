"""Quantiles of the t and F laws. scipy.stats would take longer to import than a small cell runs."""

import numpy as np
from scipy import special

from waldboot.methods.arrays import Array


def t_quantile(level: float, df: Array | float) -> Array:
    return _checked(special.stdtrit(df, level), level, df)


def f_quantile(level: float, numerator_df: int, df: Array | float) -> Array:
    return _checked(special.fdtri(numerator_df, df, level), level, df)


def chi_square_quantile(level: float, df: int) -> float:
    return float(_checked(special.chdtri(df, 1 - level), level, df))


def _checked(quantile: Array, level: float, df: Array | float) -> Array:
    if not (0 < level < 1 and np.min(df) > 0):
        raise ValueError(
            f"a cutoff needs a level in (0, 1) and df > 0, not {level} and {np.min(df)}"
        )
    return np.asarray(quantile)
