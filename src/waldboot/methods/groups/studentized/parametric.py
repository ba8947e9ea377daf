"""The parametric bootstrap of Konietschke, Bathke, Harrar and Pauly (2015): normal rows.

No row is drawn. With Vᵢ = LLᵀ, normal rows have the mean Lz and the covariance LWLᵀ, where z is
standard normal and W is a Wishart matrix over its degrees of freedom. Neither z nor W depends on
the data, and what a statistic needs is linear in them, so one product gives it for all resamples.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods.arrays import Array, Integers
from waldboot.methods.dispersion import cholesky
from waldboot.methods.groups.studentized.problem import Problem
from waldboot.methods.groups.studentized.tiling import Scheme, by_quantity, times
from waldboot.methods.moments import eliminate, packed_rows

MOST_WEIGHTS = 5e7
"""Of the product that gives a statistic's ingredients for all resamples."""

_TOO_FEW_ROWS = 3
_MANY_COLUMNS = 20  # from which two products of order c³ beat one of order c⁴


def mats_fits(m: int, sizes: Sequence[int]) -> bool:
    """Whether the weights that `mats` needs fit in memory."""
    return sum(m * min(m, n) ** 2 / 2 for n in sizes) <= MOST_WEIGHTS


def draws_normal_rows(m: int, sizes: Sequence[int]) -> bool:
    """Whether this bootstrap takes the place of resampling own rows, for a max-t.

    Own rows hold the coverage best, as scripts/check_pairwise.py shows. But resamples of two or
    three rows are so often constant that their intervals would be too wide to be of use.
    """
    return min(sizes) <= _TOO_FEW_ROWS and mats_fits(m, sizes)


def wald(problem: Problem, precision: DTypeLike) -> Scheme:
    """As the residual sum of squares of a weighted fit of the means that the null allows.

    In a one-way design that takes one m × m system, where the definition has (k − 1)m rows.
    """
    sizes, c = problem.sizes, problem.hypothesis.columns
    allowed = np.linalg.qr(problem.hypothesis.between.T, mode="complete").Q
    allowed = allowed[:, len(problem.hypothesis.between) :]
    whiteners = (
        np.linalg.inv(cholesky(each, "the covariance matrix of a group"))
        for each in problem.reduced.covariances
    )
    designs = [
        np.concatenate([each[..., :0], *(x * each for x in row)], axis=-1)
        for row, each in zip(allowed, whiteners, strict=True)
    ]
    basis, r = np.linalg.qr(np.concatenate(designs, axis=-2)).Q, allowed.shape[1] * c

    # A group adds [J, 0; 0, 1]ᵀX[J, 0; 0, 1] to the normal equations, for X of `_inverse_draws`.
    bordered = np.zeros((*basis.shape[:-2], len(sizes), c + 1, r + 1))
    bordered[..., :c, :r] = basis.reshape(*bordered.shape[:-2], c, r)
    bordered[..., c, r] = 1
    drawn, working = 2 * len(sizes) * (c + 1) * (c + 2), (r + 1) * (r + 2) // 2

    def draw(count: int, dtype: DTypeLike, rng: np.random.Generator) -> Array:
        return np.concatenate([_inverse_draws(c, n - 1, count, rng) for n in sizes], dtype=dtype)

    if precision == np.float64 and c >= _MANY_COLUMNS:  # in no run: simulations use float32
        stacked = bordered.reshape(*bordered.shape[:-3], -1, r + 1)
        return Scheme(draw, [stacked], partial(_in_two_products, c + 1), drawn, working)

    def evaluate(inverses: Array, data: Sequence[Array]) -> Array:
        return _left(packed_rows(times(data[0], inverses), r + 1))

    weights = _sandwich(bordered, *np.triu_indices(r + 1)).swapaxes(-3, -2)
    return Scheme(draw, [weights.reshape(*weights.shape[:-2], -1)], evaluate, drawn, working)


def mats(problem: Problem) -> Scheme:
    """A group with fewer rows than responses has a factor L with a column for each row."""
    sizes, k = problem.sizes, len(problem.sizes)
    pairs = zip(problem.residuals, sizes, strict=True)
    factors = [np.linalg.qr(each.mT, mode="r") / np.sqrt(n * (n - 1)) for each, n in pairs]
    columns = np.arange(factors[0].shape[-1])
    weights = [_sandwich(each, columns, columns) for each in factors]
    ranks = [each.shape[-2] for each in factors]

    def draw(count: int, dtype: DTypeLike, rng: np.random.Generator) -> list[Array]:
        means = [rng.standard_normal((rank, count)).astype(dtype) for rank in ranks]
        roots = (_bartlett(rank, n - 1, count, rng) for rank, n in zip(ranks, sizes, strict=True))
        return [*means, *(_packed_square(root).astype(dtype) for root in roots)]

    def evaluate(drawn: Sequence[Array], data: Sequence[Array]) -> Array:
        means, variances = by_quantity(list(map(times, data, drawn)), k)
        return problem.mats_terms(means, [np.abs(x, out=x) for x in variances]).sum(axis=-2)

    data = [*(each.mT for each in factors), *weights]
    return Scheme(draw, data, evaluate, sum(2 * rank**2 for rank in ranks), problem.mats_values)


def _left(equations: Sequence[Array]) -> Array:
    """The residual sum of squares, from the packed rows of bordered normal equations."""
    return np.where(eliminate(equations, 0.0), np.inf, equations[-1][..., 0, :])


def _in_two_products(  # in no run: see `wald`
    size: int, inverses: Array, data: Sequence[Array]
) -> Array:
    """From ΣJᵀXJ itself, for packed matrices X of this `size`, and each run's stacked J."""
    count, places = inverses.shape[-1], np.zeros((size, size), dtype=np.intp)
    places[np.triu_indices(size)] = np.arange(size * (size + 1) // 2)
    whole = inverses.reshape(-1, places.max() + 1, count)[:, np.maximum(places, places.T)]
    whole, found = whole.reshape(len(whole), size, -1), []
    for stacked in data[0]:
        halves = (stacked.reshape(len(whole), size, -1).mT @ whole).swapaxes(0, 1)
        rows = [stacked[:, i:].T @ half.reshape(-1, count) for i, half in enumerate(halves)]
        found.append(_left(rows))
    return np.array(found)


def _sandwich(bread: Array, rows: Integers, columns: Integers) -> Array:
    """What takes a packed symmetric X to some entries of JᵀXJ, where J is `bread`, (..., c, r).

    The result has a row for each entry that `rows` and `columns` name.
    """
    a, b = np.triu_indices(bread.shape[-2])
    left, right = bread[..., rows], bread[..., columns]
    both = left[..., a, :] * right[..., b, :] + left[..., b, :] * right[..., a, :]
    both[..., a == b, :] /= 2
    return both.mT


def _bartlett(rank: int, df: int, count: int, rng: np.random.Generator) -> Array:
    """Lower factors (count, rank, ·) of Wishart matrices over `df`, which may be below the rank."""
    width = min(rank, df)
    roots, diagonal = np.zeros((count, rank, width)), np.arange(width)
    below = np.tril_indices(rank, -1, width)
    roots[:, *below] = rng.standard_normal((count, len(below[0])))
    roots[:, diagonal, diagonal] = np.sqrt(rng.chisquare(df - diagonal, (count, width)))
    return roots / np.sqrt(df)


def _inverse_draws(rank: int, df: int, count: int, rng: np.random.Generator) -> Array:
    """[I; zᵀ]W⁻¹[I, z], packed."""
    roots = _bartlett(rank, df, count, rng).transpose(1, 2, 0).copy()
    solved = np.zeros((rank, rank + 1, count))
    solved[np.arange(rank), np.arange(rank)] = 1
    solved[:, rank] = rng.standard_normal((rank, count))
    for i in range(rank):  # forward substitution, with each step taken across the resamples
        solved[i] -= np.einsum("jb,jcb->cb", roots[i, :i], solved[:i])
        solved[i] /= roots[i, i]
    return np.concatenate(
        [np.einsum("jb,jcb->cb", solved[:, i], solved[:, i:]) for i in range(rank + 1)]
    )


def _packed_square(roots: Array) -> Array:
    return (roots @ roots.mT.copy())[:, *np.triu_indices(roots.shape[-2])].T
