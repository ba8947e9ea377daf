"""The wild bootstrap of Friedrich, Konietschke and Pauly (2019): each residual row gets a sign.

Signs leave the sums of squares and products as they are. So a resample with mean x has the
covariance Vᵢ − xxᵀ/(nᵢ − 1), and its means are all that has to be computed.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods import resampling
from waldboot.methods.arrays import Array
from waldboot.methods.groups.studentized.problem import Problem
from waldboot.methods.groups.studentized.tiling import LEAST_VARIANCE, Scheme, by_quantity, times
from waldboot.methods.moments import eliminate


def wald(problem: Problem) -> Scheme:
    """By Woodbury's identity, which leaves one k × k system for each resample.

    With uᵢ = Uᵢxᵢ, G = (uᵢᵀuⱼ), g = G1 and N = diag(nᵢ − 1), the statistic is 1ᵀg + gᵀ(N − G)⁻¹g.
    A resample whose covariance matrix is singular counts as more extreme than any data.
    """
    sizes, k = problem.sizes, len(problem.sizes)
    # Orthonormal columns keep the digits of nearly dependent responses in float32.
    bases, factors = zip(*map(np.linalg.qr, problem.loadings), strict=True)
    pieces = zip(factors, problem.reduced.residuals, sizes, strict=True)
    scores = [factor @ residuals / n for factor, residuals, n in pieces]
    cosines = [np.concatenate(bases[i + 1 :], axis=-1).mT @ bases[i] for i in range(k - 1)]
    c = scores[0].shape[-2]

    def evaluate(drawn: Sequence[Array], data: Sequence[Array]) -> Array:
        scores, cosines = data[:k], data[k:]
        runs, resamples = len(scores[0]), drawn[0].shape[-1]
        x = np.stack(list(map(times, scores, drawn)))
        rows = [np.zeros((k + 1 - i, runs, resamples), x.dtype) for i in range(k + 1)]
        for i, row in enumerate(rows[:-1]):
            np.einsum("rcb,rcb->rb", x[i], x[i], out=row[0])
            if i < k - 1:
                turned = (cosines[i] @ x[i]).reshape(runs, -1, c, resamples)
                np.einsum("rjcb,jrcb->jrb", turned, x[i + 1 :], out=row[1:-1])
            row[-1] += row[:-1].sum(axis=0)
            for j in range(i + 1, k):
                rows[j][-1] += row[j - i]
            rows[-1][0] += row[-1]
            np.negative(row[:-1], out=row[:-1])
            row[0] += sizes[i] - 1
        rows[-1] *= -1
        singular = eliminate([row.swapaxes(0, 1) for row in rows], LEAST_VARIANCE)
        return np.where(singular, np.inf, -rows[-1][0])

    return Scheme(partial(signs, sizes), [*scores, *cosines], evaluate, sum(sizes), k * (c + k))


def mats(problem: Problem) -> Scheme:
    sizes, k = problem.sizes, len(problem.sizes)
    scores = [each / n for each, n in zip(problem.residuals, sizes, strict=True)]

    def evaluate(drawn: Sequence[Array], data: Sequence[Array]) -> Array:
        scores, own_variances = by_quantity(data, k)
        means = list(map(times, scores, drawn))
        variances = list(map(variance_left, means, own_variances, sizes))
        return problem.mats_terms(means, variances).sum(axis=-2)

    data = [*scores, *problem.variances]
    return Scheme(partial(signs, sizes), data, evaluate, sum(sizes), problem.mats_values)


def variance_left(mean: Array, variance: Array, n: int) -> Array:
    """The variance of a resample's mean, where the sample's is `variance`."""
    left = np.square(mean)
    left *= -1 / (n - 1)
    left += variance
    return np.maximum(left, LEAST_VARIANCE * variance, out=left)


def signs(
    sizes: Sequence[int], count: int, dtype: DTypeLike, rng: np.random.Generator
) -> list[Array]:
    return [np.ascontiguousarray(resampling.signs(rng, count, n).T, dtype) for n in sizes]
