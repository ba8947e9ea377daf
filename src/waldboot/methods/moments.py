"""Resampled sums of squares and products, from which refits and correlations follow.

A symmetric q × q matrix is packed along the axis before the resamples, row by row from the
diagonal: (0, 0), (0, 1), …, (0, q − 1), (1, 1), …. That is the order of `np.triu_indices`.
"""

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods.arrays import Array
from waldboot.methods.resampling import Weights

_PRODUCT_BYTES = 32 << 20  # the products of this many cases' worth are held at once


def packed_rows(packed: Array, q: int) -> list[Array]:
    """Views of the rows of packed matrices: row i has shape (..., q − i, B)."""
    return np.split(packed, np.cumsum(np.arange(q, 1, -1)), axis=-2)


def products(variables: Array, dtype: DTypeLike = np.float64) -> Array:
    """Each case's products xᵢxⱼ, packed. (..., q, n) to (..., q(q + 1)/2, n)."""
    *batch, q, n = variables.shape
    packed = np.empty((*batch, q * (q + 1) // 2, n), dtype)
    for i, row in enumerate(packed_rows(packed, q)):
        np.multiply(variables[..., i : i + 1, :], variables[..., i:, :], out=row)
    return packed


def product_sums(variables: Array, weights: Weights) -> Array:
    """`weights.sums(products(variables))`, without holding the products of all cases at once."""
    *batch, q, n = variables.shape
    terms = variables[..., 0, 0].size * q * (q + 1) // 2
    step = max(1, _PRODUCT_BYTES // (terms * np.dtype(weights.dtype).itemsize))
    sums = np.empty((weights.sets, terms // weights.sets, weights.n_resamples), weights.dtype)
    for resamples, block in weights.blocks():
        for first in range(0, n, step):
            cases = slice(first, first + step)
            part = products(variables[..., cases], weights.dtype).reshape(*sums.shape[:2], -1)
            if first == 0:
                np.matmul(part, block[..., cases].mT, out=sums[..., resamples])
            else:
                sums[..., resamples] += part @ block[..., cases].mT
    return sums.reshape(*batch, -1, weights.n_resamples)
