"""The rowwise bootstrap of a correlation matrix, from Section 3.2.2 of Pathiravasan (2015).

The statistic lists the correlations above the diagonal, row by row.
"""

import numpy as np

from waldboot.methods.arrays import Array, Flags, Integers, SingularError
from waldboot.methods.moments import from_product_sums, packed_rows
from waldboot.methods.resampling import BootstrapSample, Weights


def correlation_bootstrap(
    variables: Array, counts: Weights, rng: np.random.Generator
) -> tuple[BootstrapSample, Integers]:
    """From variables of shape (..., p, n).

    A resample in which a variable is constant is drawn again from `rng`. Also returns the number of
    such redraws for each data set.
    """
    *batch, p, n = variables.shape
    terms = np.empty((*batch, p + 1, n))
    terms[..., 0, :] = 1
    scores = terms[..., 1:, :]
    np.subtract(variables, variables.mean(axis=-1, keepdims=True, dtype=np.float64), out=scores)
    norms = np.sqrt(np.vecdot(scores, scores))
    if not (norms > 0).all():
        raise SingularError("a constant variable has no correlations")
    scores /= norms[..., None]
    estimate = (scores @ scores.mT)[..., *np.triu_indices(p, 1)]
    replicates, redraws = from_product_sums(
        terms.astype(counts.dtype, copy=False), counts, rng, _correlations
    )
    return BootstrapSample(estimate, replicates - estimate[..., None]), redraws


def _correlations(packed: Array, q: int) -> tuple[Array, Flags]:
    """From the product sums of a constant and the variables. Also gives which have none."""
    first, *rows = packed_rows(packed, q)
    n, sums = first[..., :1, :], first[..., 1:, :]
    squares = np.stack([row[..., 0, :] for row in rows], axis=-2)
    spreads = squares - sums**2 / n
    constant = spreads <= 1000 * np.finfo(packed.dtype).eps * squares
    scales = np.where(constant, 1, spreads) ** -0.5
    parts = [
        (row[..., 1:, :] - sums[..., i : i + 1, :] * sums[..., i + 1 :, :] / n)
        * scales[..., i : i + 1, :]
        * scales[..., i + 1 :, :]
        for i, row in enumerate(rows[:-1])
    ]
    return np.concatenate(parts, axis=-2).clip(-1, 1), np.asarray(constant.any(axis=-2))
