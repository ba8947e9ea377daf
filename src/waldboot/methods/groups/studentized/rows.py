"""Resamples each group's own residual rows, with replacement. Unlike signs, this sees skewness."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods import resampling
from waldboot.methods.arrays import Array
from waldboot.methods.groups.studentized.problem import Problem
from waldboot.methods.groups.studentized.tiling import LEAST_VARIANCE, Scheme, by_quantity, times


def mats(problem: Problem) -> Scheme:
    """Counts times [x, x²] give a resample's means and variances in one product."""
    sizes, k = problem.sizes, len(problem.sizes)

    def evaluate(drawn: Sequence[Array], data: Sequence[Array]) -> Array:
        own_powers, variances, tied = by_quantity(data, k)
        found = map(moments, own_powers, drawn, sizes, variances, tied)
        return problem.mats_terms(*zip(*found, strict=True)).sum(axis=-2)

    data = [*map(powers, problem.residuals, sizes), *problem.variances, *problem.tied]
    return Scheme(partial(counts, sizes), data, evaluate, sum(sizes), problem.mats_values)


def counts(
    sizes: Sequence[int], count: int, dtype: DTypeLike, rng: np.random.Generator
) -> list[Array]:
    return [resampling.counts(rng, count, n).astype(dtype).T for n in sizes]


def powers(residuals: Array, n: int) -> Array:
    """What counts that add up to n turn into a mean, and a mean square over n − 1."""
    return np.concatenate([residuals / n, residuals**2 / (n * (n - 1))], axis=-2)


def moments(
    powers: Array, counts: Array, n: int, variance: Array, tied: Array
) -> tuple[Array, Array]:
    """The resampled means, and the variances of those means, whose own is `variance`.

    Resamples of `tied` values are often constant. They keep the sample's variance, or they would
    count as more extreme than any data, and so hide even a plain difference.
    """
    means, squares = np.split(times(powers, counts), 2, axis=-2)
    left = np.square(means)
    left *= -1 / (n - 1)
    left += squares
    if tied.any():
        np.copyto(left, variance, where=(tied > 0) & (left <= LEAST_VARIANCE * variance))
    return means, np.maximum(left, LEAST_VARIANCE * variance, out=left)
