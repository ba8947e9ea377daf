"""Resampled sums of squares and products, from which refits and correlations follow.

A symmetric q × q matrix is packed along the axis before the resamples, row by row from the
diagonal: (0, 0), (0, 1), …, (0, q − 1), (1, 1), …. That is the order of `np.triu_indices`.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods.arrays import Array, Flags, Integers, SingularError
from waldboot.methods.resampling import Weights, counts
from waldboot.presentation import progress

MAX_REDRAWS = 100
_PRODUCT_BYTES = 32 << 20  # the products of this many cases' worth are held at once


def packed_rows(packed: Array, q: int) -> list[Array]:
    """Views of the rows of packed matrices: row i has shape (..., q − i, B)."""
    starts = [i * q - i * (i - 1) // 2 for i in range(q)]
    return [packed[..., start : start + q - i, :] for i, start in enumerate(starts)]


def eliminate(rows: Sequence[Array], least_pivot: Array | float) -> Flags:
    """Reduce all but the last of `packed_rows` in place, and say which matrices are singular.

    Each row ends as its pivot and then its multipliers, and the corner as the Schur complement.
    This is the square-root-free Cholesky method, with each step taken across the resamples, since
    a LAPACK call costs far more than the arithmetic of one small system.
    """
    singular = np.zeros(rows[0][..., 0, :].shape, dtype=bool)
    for i, row in enumerate(progress.steps(rows[:-1])):
        pivot = row[..., 0, :]
        singular |= pivot <= least_pivot
        pivot[singular] = np.inf  # stops the elimination there; such a result is never used
        factors = row[..., 1:, :] / pivot[..., None, :]
        for j, below in enumerate(rows[i + 1 :]):
            below -= row[..., j + 1 : j + 2, :] * factors[..., j:, :]
        row[..., 1:, :] = factors
    return singular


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
        for first in progress.steps(range(0, n, step)):
            cases = slice(first, first + step)
            part = products(variables[..., cases], weights.dtype).reshape(*sums.shape[:2], -1)
            if first == 0:
                np.matmul(part, block[..., cases].mT, out=sums[..., resamples])
            else:
                sums[..., resamples] += part @ block[..., cases].mT
    return sums.reshape(*batch, -1, weights.n_resamples)


def from_product_sums(
    variables: Array,
    weights: Weights,
    rng: np.random.Generator,
    statistic: Callable[[Array, int], tuple[Array, Flags]],
) -> tuple[Array, Integers]:
    """Replicates (..., g, B) of a statistic of the packed product sums of q variables.

    `statistic` takes those and q, and also says which resamples are singular. They are drawn again
    from `rng`, at most `MAX_REDRAWS` times, and the redraws of each data set are counted.
    """
    q, n = variables.shape[-2:]
    replicates, singular = statistic(product_sums(variables, weights), q)
    redraws = np.zeros(singular.shape[:-1], dtype=np.int64)
    for index in map(tuple, np.argwhere(singular.any(axis=-1))):
        pending = np.flatnonzero(singular[index])
        for _ in range(MAX_REDRAWS):
            redraws[index] += len(pending)
            seed = np.random.SeedSequence(int(rng.integers(1 << 62)))
            again = Weights(counts, n, len(pending), seed, dtype=weights.dtype)
            replicates[index][:, pending], still = statistic(
                product_sums(variables[index], again), q
            )
            pending = pending[still]
            if not len(pending):
                break
        else:
            raise SingularError(
                f"a resample of rows was still singular after {MAX_REDRAWS} redraws"
            )
    return replicates, redraws
