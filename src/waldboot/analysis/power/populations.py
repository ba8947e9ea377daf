"""The groups that a study expects: from means and spreads, or from the rows of a pilot."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from waldboot.analysis.means.layout import Layout
from waldboot.analysis.numerics import middle_unit
from waldboot.analysis.settings import checked_choice, checked_point, finite_numbers
from waldboot.data import limits
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.methods.distributions import DISTRIBUTIONS, VARIANCES, Distribution, Shape, empirical
from waldboot.presentation.wording import counted

_MOST_RESPONSES = 200
_MOST_SPREADS_APART = 1e6  # with means further apart, rounding would swallow the noise


@dataclass(frozen=True)
class Populations:
    """Each group's `means` and `sds`, (groups, m), and its law in standard units.

    The laws come from a named `distribution`, with the `correlation` that was asked for, or else
    from a `pilot`. `pair` has the two groups between which a given difference was put.
    """

    labels: list[str]
    responses: list[str]
    means: Array
    sds: Array
    standard: Sequence[Distribution]
    distribution: str = ""
    correlation: float | Array | None = None
    pilot: Layout | None = None
    pair: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if not self.effects.any():
            cause = "The means are all equal" if len(self.labels) > 1 else "The mean is zero"
            raise InputError(
                f"{cause}, so there is nothing to find: at any size, a test's power is its level."
            )
        if (np.abs(self.effects) / _MOST_SPREADS_APART > self.sds).any():
            raise InputError(
                "The difference is over a million standard deviations, which any test finds with "
                "the fewest rows. Are the means and the spreads in the same unit?"
            )

    @property
    def effects(self) -> Array:
        """The means less the last group's. A single sample is tested against zero."""
        return self.means - self.means[-1] if len(self.means) > 1 else self.means

    def laws(self, *, null: bool) -> list[Distribution]:
        """In one unit for all responses, so that a test which depends on units sees the user's."""
        unit = middle_unit(self.sds)
        effects = np.zeros_like(self.means) if null else self.effects
        parts = zip(self.standard, self.sds / unit, effects / unit, strict=True)
        return [_moved(law, sds[:, None], means[:, None]) for law, sds, means in parts]

    def noncentrality(self, sizes: Array) -> float:
        """That of the Wald statistic, were the responses uncorrelated."""
        unit = self.sds.max(axis=0)
        effects, weights = self.effects / unit, sizes[:, None] / (self.sds / unit) ** 2
        if len(effects) > 1:
            effects = effects - np.average(effects, axis=0, weights=weights)
        return float((weights * effects**2).sum())


def assumed(
    means: ArrayLike, sds: ArrayLike, distribution: str, correlation: ArrayLike | None
) -> Populations:
    """The named distribution, standardized, correlated and then scaled to each group."""
    centres = _by_group("means", means)
    groups, m = centres.shape
    limits.check("groups", groups, limits.GROUPS)
    limits.check("responses", m, _MOST_RESPONSES)
    spreads = _by_group("sds", sds)
    if spreads.shape not in ((groups, m), (1, m), (groups, 1), (1, 1)):
        raise InputError(
            f"The means are for {_shape(centres)}, but the sds for {_shape(spreads)}. Give a "
            "standard deviation for each mean, or one for all."
        )
    if not (spreads > 0).all():
        raise InputError(f"A standard deviation must be above zero, not {spreads.min():g}.")
    name = checked_choice("distribution", distribution, VARIANCES)
    matrix = _correlation_matrix(correlation, m)
    values, vectors = np.linalg.eigh(matrix)
    root = (vectors * np.sqrt(values / VARIANCES[name])) @ vectors.T

    def standard(rng: np.random.Generator, shape: Shape) -> Array:
        return root @ DISTRIBUTIONS[name](rng, shape)

    return Populations(
        labels=[str(group + 1) for group in range(groups)],
        responses=[f"y{response + 1}" for response in range(m)] if m > 1 else ["y"],
        means=centres,
        sds=np.broadcast_to(spreads, centres.shape),
        standard=[standard] * groups,
        distribution=name,
        correlation=_as_stated(matrix) if m > 1 else None,
    )


def of_pilot(
    pilot: Layout, difference: ArrayLike | None, means: ArrayLike | None, shares: Array
) -> Populations:
    """Each group's rows about their own mean, so that the pilot's effect plays no part."""
    limits.check("responses", len(pilot.responses), _MOST_RESPONSES, "Name fewer.")
    if pilot.constant.any():
        group, column = np.argwhere(pilot.constant)[0]
        raise InputError(
            f"The column '{pilot.responses[column]}' is constant in the pilot's group "
            f"'{pilot.cells[group]}', so it tells nothing of that group's spread."
        )
    labels = pilot.between[0].sequence
    groups = [pilot.values[pilot.cells.index(label)] for label in labels]
    rows = [(each - each[:, :1]) / pilot.units for each in groups]
    rows = [each - each.mean(axis=-1, keepdims=True) for each in rows]
    sds = np.array([each.std(axis=-1, ddof=1) for each in rows]) * pilot.units.T
    pair: tuple[int, ...] = ()
    if means is None:
        wanted = checked_point("difference", difference, pilot.responses)
        centres, pair = _hardest_to_find(wanted, sds, shares)
    elif (centres := _by_group("means", means)).shape != sds.shape:
        raise InputError(f"The pilot has {_shape(sds)}, but the means are for {_shape(centres)}.")
    standard = [empirical(each / each.std(axis=-1, keepdims=True)) for each in rows]
    return Populations(labels, pilot.responses, centres, sds, standard, pilot=pilot, pair=pair)


def _hardest_to_find(difference: Array, sds: Array, shares: Array) -> tuple[Array, tuple[int, ...]]:
    """The means with the least power in which two groups differ by so much, and those two groups.

    They are the two whose sample means vary most. The others lie at their weighted mean.
    """
    unit = sds.max(axis=0)
    variances = (sds / unit) ** 2 / shares[:, None]

    def evidence(pair: tuple[int, ...]) -> float:
        return float(((difference / unit) ** 2 / variances[list(pair)].sum(axis=0)).sum())

    first, second = min(itertools.combinations(range(len(sds)), 2), key=evidence)
    between = difference * variances[first] / (variances[first] + variances[second])
    means = np.tile(between, (len(sds), 1))
    means[first], means[second] = 0, difference
    return means, (first, second)


def _moved(law: Distribution, sds: Array, means: Array) -> Distribution:
    return lambda rng, shape: law(rng, shape) * sds + means


def _by_group(what: str, given: ArrayLike) -> Array:
    """(groups, m), from a number or a row of numbers for each group."""
    values = finite_numbers(given)
    if values is None or values.ndim > 2:
        raise InputError(
            f"The {what} must be finite numbers: one for each group, or for each group a list "
            "with one for each response."
        )
    return values.reshape(-1, 1) if values.ndim < 2 else values


def _shape(values: Array) -> str:
    groups, m = values.shape
    return f"{counted(groups, 'group')} of {counted(m, 'response')}"


def _correlation_matrix(given: ArrayLike | None, m: int) -> Array:
    if given is None:
        return np.eye(m)
    if m == 1:
        raise InputError("A correlation needs two or more responses, and the means are for one.")
    matrix = finite_numbers(given)
    if matrix is not None and matrix.ndim == 0:
        matrix = np.where(np.eye(m, dtype=bool), 1, matrix)
    if matrix is None or not _is_correlation_matrix(matrix, m):
        raise InputError(
            f"The correlation must be a number between {-1 / (m - 1):.3g} and 1, for every pair of "
            f"the {m} responses, or a positive definite {m} × {m} correlation matrix."
        )
    return matrix


def _as_stated(correlations: Array) -> float | Array:
    """A single number if every pair of responses has it."""
    distinct = np.unique(correlations[np.triu_indices_from(correlations, 1)])
    return float(distinct[0]) if len(distinct) == 1 else correlations


def _is_correlation_matrix(matrix: Array, m: int) -> bool:
    return (
        matrix.shape == (m, m)
        and np.allclose(matrix, matrix.T)
        and np.allclose(matrix.diagonal(), 1)
        and np.linalg.eigvalsh(matrix).min() > math.sqrt(np.finfo(float).eps)
    )
