"""The residual bootstrap of least squares, alone and after all-subsets selection by minimum Cp.

These are the methods of Chapter 2 of Pathiravasan (2015). The predictors stay fixed, so a resample
matters only through its effects Qᵀy and its mean square.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from waldboot.methods.arrays import Array, Flags
from waldboot.methods.linear.regression import Fit
from waldboot.methods.linear.standard_errors import mean_square
from waldboot.methods.resampling import BootstrapSample, Weights
from waldboot.presentation import progress

MAX_TERMS = 15  # the search fits 2 to this power models to every resample


@dataclass(frozen=True)
class Refits:
    """Refits to resampled residuals: the change in the effects (..., p, B), and MSE (..., B)."""

    fit: Fit
    effects: Array
    mean_squares: Array

    @property
    def sample(self) -> BootstrapSample:
        return BootstrapSample(self.fit.coefficients, self.fit.to_coefficients @ self.effects)


@dataclass(frozen=True)
class Selected:
    """`sample` has zeros for omitted terms. Of t terms: chosen (..., t), rechosen (..., t, B)."""

    sample: BootstrapSample
    cp: Array
    chosen: Flags
    rechosen: Flags


def residual_bootstrap(fit: Fit, positions: Weights) -> Refits:
    """Add residuals, centred and drawn at `positions`, to the fitted values."""
    *batch, p, n = fit.basis.shape
    centred = fit.residuals - fit.residuals.mean(axis=-1, keepdims=True)
    residuals, basis = (
        centred.reshape(positions.sets, -1, n),
        fit.basis.reshape(positions.sets, -1, p, n),
    )
    effects = np.empty((*basis.shape[:-1], positions.n_resamples))
    squares = np.empty_like(effects[..., 0, :])
    for resamples, block in positions.blocks():
        for which in np.ndindex(residuals.shape[:-1]):
            errors = residuals[which].take(block[which[0]])
            effects[*which, :, resamples] = basis[which] @ errors.T
            squares[*which, resamples] = np.vecdot(errors, errors)
    left = np.maximum(squares - (effects**2).sum(axis=-2), 0)
    return Refits(fit, effects.reshape(*batch, p, -1), left.reshape(*batch, -1) / (n - p))


def select(refits: Refits, terms: Sequence[Sequence[int]], *, allow_none: bool = True) -> Selected:
    """Choose among `terms`, each some columns that enter together. All other columns stay in.

    `allow_none` makes the model without any of the terms a candidate. In R's leaps it is not.
    """
    if len(terms) > MAX_TERMS:
        raise ValueError(
            f"all subsets of {len(terms)} terms are too many: the limit is {MAX_TERMS}"
        )
    fit = refits.fit
    # The data are searched along with their resamples, as column 0.
    changes = np.concatenate([np.zeros_like(refits.effects[..., :1]), refits.effects], axis=-1)
    effects = fit.basis @ fit.fitted[..., None] + changes
    variances = np.concatenate([mean_square(fit)[..., None], refits.mean_squares], axis=-1)
    subsets = np.array(list(itertools.product((True, False), repeat=len(terms))), dtype=bool)
    subsets = subsets if allow_none else subsets[:-1]
    omitted = [
        [c for term, kept in zip(terms, subset, strict=True) if not kept for c in term]
        for subset in subsets
    ]

    # A score is (Cp − p)·MSE: the sum of squares that omitting adds, less 2·MSE for each column.
    lowest, best = np.zeros_like(variances), np.zeros(variances.shape, dtype=np.intp)
    for number, columns in enumerate(progress.steps(omitted[1:]), start=1):
        lost = _directions(fit, columns).mT @ effects
        score = np.einsum("...kb,...kb->...b", lost, lost) - 2 * len(columns) * variances
        best[score < lowest] = number
        np.minimum(lowest, score, out=lowest)

    full = fit.coefficients[..., None] + fit.to_coefficients @ changes
    coefficients = full.copy()
    for number in np.unique(best[best > 0]):
        directions = _directions(fit, omitted[number])
        refitted = full - fit.to_coefficients @ directions @ (directions.mT @ effects)
        refitted[..., omitted[number], :] = 0
        np.copyto(coefficients, refitted, where=(best == number)[..., None, :])
    sample = BootstrapSample(coefficients[..., 0], coefficients[..., 1:] - coefficients[..., :1])
    cp, kept = fit.basis.shape[-2] + lowest[..., 0] / variances[..., 0], subsets[best].mT
    return Selected(sample, cp, kept[..., 0], kept[..., 1:])


def _directions(fit: Fit, omitted: Sequence[int]) -> Array:
    """An orthonormal basis of the effects that a model without these columns cannot fit."""
    return np.linalg.qr(fit.to_coefficients[..., omitted, :].mT).Q
