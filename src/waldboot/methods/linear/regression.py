"""Least squares, and three bootstraps for errors of unequal variance (Section 4).

The bootstraps work in an orthonormal basis of the predictors, so their accuracy does not suffer
from collinearity, and return to the coefficients in their last step.
"""

from dataclasses import dataclass

import numpy as np

from waldboot.methods.arrays import Array, Flags, Integers, SingularError
from waldboot.methods.dispersion import cholesky
from waldboot.methods.moments import eliminate, from_product_sums, packed_rows
from waldboot.methods.resampling import BootstrapSample, Weights

# The least pivot of a resample's normal equations, in the basis where the data's own are all 1.
_MIN_PIVOT = 1e-10
# The least share of a predictor's norm that the earlier predictors must leave unexplained.
_MIN_INDEPENDENT = 1e-10


@dataclass(frozen=True)
class Fit:
    """A least-squares fit, with X = QR.

    Shapes: coefficients (..., p), fitted and residuals (..., n), basis Qᵀ (..., p, n),
    to_coefficients R⁻¹ (..., p, p).
    """

    coefficients: Array
    fitted: Array
    residuals: Array
    basis: Array
    to_coefficients: Array

    @property
    def inflation(self) -> float:
        """n/(n − p), which makes up for residuals being smaller than errors."""
        p, n = self.basis.shape[-2:]
        return n / (n - p)


def least_squares(predictors: Array, response: Array) -> Fit:
    """OLS. Shapes: predictors (..., p, n), a constant among them if wanted; response (..., n)."""
    p, n = predictors.shape[-2:]
    if n <= p:
        raise ValueError(f"{p} coefficients need more than {n} observations")
    if not (np.isfinite(predictors).all() and np.isfinite(response).all()):
        raise FloatingPointError("the data hold values that are not finite")
    q, r = np.linalg.qr(predictors.astype(np.float64, copy=False).mT)
    if (np.abs(np.linalg.diagonal(r)) <= _MIN_INDEPENDENT * np.linalg.norm(r, axis=-2)).any():
        raise SingularError("the predictors are linearly dependent")
    basis, to_coefficients = np.ascontiguousarray(q.mT), np.linalg.inv(r)
    effects = basis @ response[..., None]
    fitted = (q @ effects)[..., 0]
    coefficients = (to_coefficients @ effects)[..., 0]
    return Fit(coefficients, fitted, response - fitted, basis, to_coefficients)


def wild_bootstrap(fit: Fit, signs: Weights) -> BootstrapSample:
    """Refit with each residual, inflated by √(n/(n − p)), given a random sign."""
    scores = fit.basis * (np.sqrt(fit.inflation) * fit.residuals[..., None, :])
    return BootstrapSample(fit.coefficients, signs.sums(fit.to_coefficients @ scores))


def sliced_variances(fit: Fit, slices: int) -> Array:
    """τ̂² for each case: n/(n − p) times the residual variance of its slice of the fitted values."""
    n = fit.residuals.shape[-1]
    if not 1 <= slices <= n // 2:
        raise ValueError(f"{n} observations make 1 to {n // 2} slices, not {slices}")
    slice_of_rank = np.arange(n) * slices // n
    sizes = np.bincount(slice_of_rank)
    starts = np.cumsum(sizes) - sizes
    order = np.argsort(fit.fitted, axis=-1, kind="stable")
    residuals = np.take_along_axis(fit.residuals, order, axis=-1)
    means = np.add.reduceat(residuals, starts, axis=-1) / sizes
    squares = np.add.reduceat((residuals - means[..., slice_of_rank]) ** 2, starts, axis=-1)
    variances = np.empty_like(residuals)
    np.put_along_axis(variances, order, (squares / (sizes - 1))[..., slice_of_rank], axis=-1)
    return fit.inflation * variances


def parametric_bootstrap(
    fit: Fit, variances: Array, n_resamples: int, rng: np.random.Generator
) -> BootstrapSample:
    """Refit with normal errors of the given variances, drawing from the refit's own normal law."""
    meat = (fit.basis * variances[..., None, :]) @ fit.basis.mT
    root = fit.to_coefficients @ cholesky(meat, "the parametric bootstrap's covariance matrix")
    noise = rng.standard_normal((*fit.coefficients.shape, n_resamples))
    return BootstrapSample(fit.coefficients, root @ noise)


def pairs_bootstrap(
    fit: Fit, weights: Weights, rng: np.random.Generator
) -> tuple[BootstrapSample, Integers]:
    """Refit to cases drawn with replacement, by the counts in `weights`.

    A resample whose predictors are singular is drawn again from `rng`. Also returns the number of
    such redraws for each data set.
    """
    variables = np.concatenate([fit.basis, fit.residuals[..., None, :]], axis=-2)
    shifts, redraws = from_product_sums(variables, weights, rng, _solve_normal_equations)
    return BootstrapSample(fit.coefficients, fit.to_coefficients @ shifts), redraws


def _solve_normal_equations(packed: Array, q: int) -> tuple[Array, Flags]:
    """Solve all resamples, overwriting `packed`. Gives (..., q − 1, B), and which are singular.

    `packed` has the product sums of the predictors and then the response.
    """
    rows = packed_rows(packed.astype(np.float64, copy=False), q)
    singular = eliminate(rows, _MIN_PIVOT)
    solution = np.stack([row[..., -1, :] for row in rows[:-1]], axis=-2)
    for i in reversed(range(q - 2)):
        known = solution[..., i + 1 :, :]
        solution[..., i, :] -= np.einsum("...jb,...jb->...b", rows[i][..., 1:-1, :], known)
    return solution, singular
