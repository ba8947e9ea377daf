"""Dispersion matrices, as the squared Mahalanobis distances (1) that they define."""

import copy
from typing import Protocol, Self

import numpy as np

from waldboot.methods.arrays import Array, Integers, SingularError

MAX_DIMENSION = 2000  # of a matrix that a test will invert

# A coordinate counts as dependent on the earlier ones if they leave less of its variance than this.
_TOLERANCE = 1e-12


class Dispersion(Protocol):
    """A matrix C, right or wrong, against which deviations are measured."""

    def squared_distance(self, deviations: Array) -> Array:
        """dᵀC⁻¹d for each column d. Shapes: (..., g, k) to (..., k)."""

    def mean_squared_distance(self, variances: Array) -> Array:
        """That of independent errors with these variances, on average. (..., g) to (...)."""

    def of_runs(self, runs: Integers) -> Self:
        """For some of the data sets along the first axis."""


class Identity:
    """C = I, which is never formed."""

    def squared_distance(self, deviations: Array) -> Array:
        return _squared_norm(deviations)

    def mean_squared_distance(self, variances: Array) -> Array:
        return variances.sum(axis=-1)

    def of_runs(self, runs: Integers) -> Self:
        return self


class Diagonal:
    """A diagonal C, given by its entries (..., g) and never formed."""

    def __init__(self, variances: Array) -> None:
        if not (variances > 0).all():
            raise SingularError("the diagonal dispersion matrix has a variance of zero")
        self._whitener = variances[..., None] ** -0.5

    def squared_distance(self, deviations: Array) -> Array:
        return _squared_norm(self._whitener.astype(deviations.dtype, copy=False) * deviations)

    def mean_squared_distance(self, variances: Array) -> Array:
        return np.vecdot(self._whitener[..., 0] ** 2, variances)

    def of_runs(self, runs: Integers) -> Self:
        chosen = copy.copy(self)
        chosen._whitener = self._whitener[runs]
        return chosen


class Matrix:
    """A positive definite C of shape (..., g, g). `name` tells an error which matrix failed."""

    def __init__(self, matrix: Array, name: str = "the dispersion matrix") -> None:
        self.whitener = np.linalg.inv(cholesky(matrix, name))

    @property
    def log_determinant(self) -> Array:
        return -2 * np.log(np.linalg.diagonal(self.whitener)).sum(axis=-1)

    def squared_distance(self, deviations: Array) -> Array:
        return _squared_norm(self.whitener.astype(deviations.dtype, copy=False) @ deviations)

    def mean_squared_distance(self, variances: Array) -> Array:
        return np.vecdot(_squared_norm(self.whitener), variances)

    def of_runs(self, runs: Integers) -> Self:
        chosen = copy.copy(self)
        if self.whitener.ndim > 2:  # a given matrix serves all data sets
            chosen.whitener = self.whitener[runs]
        return chosen


def cholesky(matrix: Array, name: str) -> Array:
    """The lower factor in float64. Whether it counts as singular does not depend on the units."""
    matrix = np.asarray(matrix, dtype=np.float64)
    if not np.isfinite(matrix).all():
        raise SingularError(f"{name} has entries that are not finite")
    try:
        factor = np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        raise SingularError(f"{name} is singular") from None
    if (np.linalg.diagonal(factor) ** 2 <= _TOLERANCE * np.linalg.diagonal(matrix)).any():
        raise SingularError(f"{name} is singular")
    return factor


def covariance(centred: Array, df: int | None = None) -> Array:
    """The sample covariance (2) of centred columns, in float64. (..., g, n) to (..., g, g)."""
    centred = centred.astype(np.float64, copy=False)
    # Dividing first makes this a general product, which BLAS does faster than a symmetric one.
    return centred @ (centred / (df or centred.shape[-1] - 1)).mT


def _squared_norm(columns: Array) -> Array:
    return np.einsum("...gk,...gk->...k", columns, columns)
