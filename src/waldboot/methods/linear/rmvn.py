"""RMVN, the robust estimator of location and dispersion of Olive and Hawkins (2010).

It is consistent for normal data, and withstands a large share of distant outliers.

Olive (2013) uses it without defining it. The steps follow two other implementations and not the
authors' text, and the count of five concentration steps is inferred from sibling estimators. The
report's template methods/regression.md.j2 states them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from waldboot.methods.arrays import Array, Flags, SingularError
from waldboot.methods.dispersion import Identity, Matrix

_CONCENTRATION_STEPS = 5
_KEPT = 0.975  # of normal data, by the two reweighting steps
_TIE = 1 + 1e-9  # distances that differ by rounding alone fall on the same side of a median
_NO_SPREAD = 1e-20  # of a coordinate's variance over all cases
_SINGULAR = "RMVN has no estimate: half of the cases lie in one plane, as tied or repeated rows can"


@dataclass(frozen=True)
class Scatter:
    """An estimate from `cases`. Shapes: cases (..., m, n), centre (..., m), matrix (..., m, m)."""

    cases: Array
    centre: Array
    matrix: Array

    @cached_property
    def dispersion(self) -> Matrix:
        return Matrix(self.matrix, "the covariance matrix of the cases")

    @cached_property
    def distances(self) -> Array:
        """The cases' squared distances, (..., n)."""
        return self.dispersion.squared_distance(self.cases - self.centre[..., None])


def classical(cases: Array, kept: Flags | None = None) -> Scatter:
    """The mean and covariance of the cases, or of those `kept`."""
    weights = np.ones_like(cases[..., 0, :]) if kept is None else kept.astype(np.float64)
    count = weights.sum(axis=-1)[..., None, None]
    centre = cases @ weights[..., None] / count
    centred = cases - centre
    centred *= weights[..., None, :]
    return Scatter(cases, centre[..., 0], centred @ centred.mT / (count - 1))


def rmvn(cases: Array) -> Scatter:
    m, n = cases.shape[-2:]
    if (n + 1) // 2 <= m:
        raise SingularError(f"RMVN needs {2 * m + 1} cases in {m} dimensions, and there are {n}")
    whole = classical(cases)
    least = _NO_SPREAD * np.linalg.diagonal(whole.matrix)

    def refit(kept: Flags) -> Scatter:
        scatter = classical(cases, kept)
        if (np.linalg.diagonal(scatter.matrix) <= least).any():
            raise SingularError
        return scatter

    def concentrate(scatter: Scatter) -> Scatter:
        for _ in range(_CONCENTRATION_STEPS):
            scatter = refit(_nearer_half(scatter.distances))
        return scatter

    median = np.median(cases, axis=-1, keepdims=True)
    from_median = Identity().squared_distance(cases - median)
    try:
        dgk, ball = concentrate(whole), concentrate(refit(_nearer_half(from_median)))
        dgk_offset = Identity().squared_distance(dgk.centre[..., None] - median)[..., 0]
        take_ball = np.sqrt(dgk_offset) > np.median(np.sqrt(from_median), axis=-1)
        take_ball |= ball.dispersion.log_determinant < dgk.dispersion.log_determinant
        distances = np.where(take_ball[..., None], ball.distances, dgk.distances)
        distances = distances / _inflation(distances, m, 0.5)[..., None]
        for _ in range(2):
            kept = distances <= scipy.special.chdtri(m, 1 - _KEPT)
            scatter = refit(kept)
            factor = _inflation(
                scatter.distances, m, np.minimum(0.5 * _KEPT * n / kept.sum(axis=-1), 0.995)
            )
            distances = scatter.distances / factor[..., None]
    except SingularError:
        raise SingularError(_SINGULAR) from None
    return Scatter(cases, scatter.centre, factor[..., None, None] * scatter.matrix)


def _nearer_half(distances: Array) -> Flags:
    """Those at most the median, which for even n are those at most its lower neighbour."""
    rank = (distances.shape[-1] - 1) // 2
    return distances <= _TIE * np.partition(distances, rank, axis=-1)[..., rank, None]


def _inflation(distances: Array, m: int, level: Array | float) -> Array:
    """The factor of the matrix that puts the median distance at this quantile of χ²."""
    return np.median(distances, axis=-1) / scipy.special.chdtri(m, 1 - level)
