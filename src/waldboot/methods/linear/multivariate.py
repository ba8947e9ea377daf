"""The multivariate linear model, up to the roots on which its classical tests rest."""

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.criteria import Roots, roots_of
from waldboot.methods.dispersion import cholesky
from waldboot.methods.linear.regression import Fit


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
