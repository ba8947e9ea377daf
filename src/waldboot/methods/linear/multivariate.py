"""The multivariate linear model: the roots of its classical tests, and its prediction regions.

The regions are those of Section 3 of Olive (2013). Each is for a new residual vector. Moved to a
prediction, it is a region for the response.
"""

from functools import cached_property

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.criteria import Roots, roots_of
from waldboot.methods.dispersion import cholesky
from waldboot.methods.linear.regression import Fit
from waldboot.methods.linear.rmvn import Scatter
from waldboot.methods.quantiles import quantile
from waldboot.methods.reference_laws import ChiSquareLaw, ObservedLaw
from waldboot.methods.regions import Region

PREDICTION_REGIONS = ("nonparametric", "semiparametric", "normal")


class MultivariateFit:
    """A `Fit` of m responses, (..., m, n), to predictors of shape (..., 1, p, n)."""

    def __init__(self, fit: Fit) -> None:
        self._coefficients = fit.coefficients
        self._to_coefficients = fit.to_coefficients[..., 0, :, :]
        self._df = fit.basis.shape[-1] - fit.basis.shape[-2]
        products = fit.residuals @ fit.residuals.mT
        self._whitener = np.linalg.inv(cholesky(products, "the residual covariance matrix"))

    def roots(self, restrictions: Array) -> Roots:
        """For the hypothesis LB = 0, with L of shape (r, p)."""
        spread = np.linalg.qr((restrictions @ self._to_coefficients).mT, mode="r")
        effects = self._coefficients @ restrictions.T @ np.linalg.inv(spread)
        return roots_of(self._whitener @ effects, len(restrictions), self._df)


class _DistanceLaw(ObservedLaw):
    """Its quantile is interpolated between distances, as Olive's is, not between their squares."""

    @cached_property
    def cutoff(self) -> Array:
        return quantile(np.sqrt(self.distances), self.level) ** 2


def prediction_regions(
    classical: Scatter, robust: Scatter | None, level: float
) -> dict[str, Region]:
    """From the classical and the RMVN estimate of the residuals' centre and dispersion.

    The nonparametric and semiparametric regions cover the share `level` of the residuals, and the
    normal region that share of a normal law. Theorem 2's q_n is `corrected_level(alpha, m, n)`.
    """
    first = Region(classical.centre, classical.dispersion, _DistanceLaw(level, classical.distances))
    if robust is None:
        return {"nonparametric": first}  # in no run: a run without an RMVN estimate has failed
    laws = _DistanceLaw(level, robust.distances), ChiSquareLaw(level, robust.centre.shape[-1])
    regions = [first, *(Region(robust.centre, robust.dispersion, law) for law in laws)]
    return dict(zip(PREDICTION_REGIONS, regions, strict=True))


def volume(region: Region, scatter: Scatter) -> Array:
    """As a multiple of the unit ball's."""
    return region.radius ** scatter.centre.shape[-1] * np.exp(
        scatter.dispersion.log_determinant / 2
    )
