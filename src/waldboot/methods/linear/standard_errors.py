"""Standard errors of least squares: the classical ones, and the sandwich estimators HC0 to HC4."""

import numpy as np

from waldboot.methods.arrays import Array, Flags
from waldboot.methods.linear.regression import Fit

HC_TYPES = (0, 1, 2, 3, 4)
_ROUNDING = 1e-10  # a leverage within this of 1 is 1


def leverages(basis: Array) -> Array:
    """The diagonal of the hat matrix, from an orthonormal basis (..., p, n) of the predictors."""
    return np.einsum("...pn,...pn->...n", basis, basis)


def fitted_exactly(leverage: Array) -> Flags:
    return leverage > 1 - _ROUNDING


def hc_factors(hc_type: int, basis: Array) -> Array:
    """What multiplies each squared residual, (..., n).

    A case of leverage 1 has no residual, and gets the factor 1 in place of 1/0, as in Pötscher and
    Preinerstorfer (2021).
    """
    p, n = basis.shape[-2:]
    leverage = leverages(basis)
    if hc_type == 1:
        return np.full_like(leverage, n / (n - p))
    exponent = np.minimum(n * leverage / max(p, 1), 4) if hc_type == 4 else max(hc_type - 1, 0)
    return np.where(fitted_exactly(leverage), 1, 1 - leverage) ** -exponent


def mean_square(fit: Fit) -> Array:
    """The unbiased estimate of the error variance."""
    return fit.inflation * (fit.residuals**2).mean(axis=-1)


def classical_errors(fit: Fit) -> Array:
    return np.sqrt(mean_square(fit)[..., None] * (fit.to_coefficients**2).sum(axis=-1))


def sandwich_errors(fit: Fit, hc_type: int) -> Array:
    influence = fit.to_coefficients @ fit.basis
    variances = hc_factors(hc_type, fit.basis) * fit.residuals**2
    return np.sqrt(np.einsum("...pn,...pn,...n->...p", influence, influence, variances))
