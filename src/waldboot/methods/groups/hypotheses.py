"""Linear hypotheses about the mean vectors of independent groups."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from waldboot.methods.arrays import Array


@dataclass(frozen=True, eq=False)
class Hypothesis:
    """(A ⊗ C)μ = 0, where μ stacks the mean vectors of k groups, each of m columns.

    Attributes
    ----------
    between
        A, of shape (a, k), with independent rows. The ANOVA-type statistic alone depends on their
        basis, and wants an orthonormal one.
    within
        C, of shape (c, m), with orthonormal rows. None stands for the identity.
    responses
        How many different quantities the columns hold. Repeated measures of one count once.
    repeated
        Whether it contrasts repeated measures, and does not just average them.
    """

    between: Array
    within: Array | None
    responses: int
    repeated: bool = False

    @property
    def columns(self) -> int:
        """c, the number of columns that are left to test."""
        return self.responses if self.within is None else len(self.within)

    @property
    def rank(self) -> int:
        return len(self.between) * self.columns

    @cached_property
    def says_all_are_equal(self) -> bool:
        a, k = self.between.shape
        return self.within is None and a == k - 1 and np.allclose(self.between.sum(axis=1), 0)


@lru_cache(maxsize=64)  # reading a study asks for it with each test of each cell
def equal_means(groups: int, m: int) -> Hypothesis:
    """For a single group, that its mean is zero."""
    return Hypothesis(effect_rows([groups], [0] if groups > 1 else []), None, m)


def effect(
    between: Sequence[int], within: Sequence[int], responses: int, involved: Collection[int]
) -> Hypothesis:
    """That there is no main effect, or no interaction, of the `involved` factors.

    `between` and `within` give each factor's number of levels, and `involved` counts through both.
    A subject's columns hold every visit of the first response, then of the second, and so on.
    """
    rows = effect_rows(between, involved)
    if not within:
        return Hypothesis(rows, None, responses)
    repeated = [factor - len(between) for factor in involved if factor >= len(between)]
    columns = np.kron(np.eye(responses), effect_rows(within, repeated))
    return Hypothesis(rows, columns, responses, bool(repeated))


def effect_rows(levels: Sequence[int], involved: Collection[int]) -> Array:
    """The rows of one effect among crossed factors, whose cells run with the last factor fastest.

    It contrasts the levels of the `involved` factors, and averages over those of the others.
    """
    rows: Array = np.ones((1, 1))
    for factor, count in enumerate(levels):
        rows = np.kron(rows, _helmert(count)[1:] if factor in involved else _helmert(count)[:1])
    return rows


def _helmert(n: int) -> Array:
    """An orthogonal matrix whose first row is constant."""
    rows = np.tril(np.ones((n, n)), -1) - np.diag(np.arange(n))
    rows[0] = 1
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)
