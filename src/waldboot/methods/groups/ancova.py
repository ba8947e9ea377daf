"""The tests of an effect on means that are adjusted for covariates: ANCOVA and MANCOVA.

They take the names of the catalogue's tests that they stand for. The recommended one gives each
response its own Wald statistic, which is the t² of the contrast that the data favour most. It joins
them by the root of their sum of squares, and resamples and allows for skewness as `max_t` does.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from waldboot.methods import criteria
from waldboot.methods.arrays import Array, SingularError
from waldboot.methods.dispersion import MAX_DIMENSION, Matrix, cholesky
from waldboot.methods.groups import needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.groups.entries.classical import CRITERION_ENTRIES
from waldboot.methods.groups.hypotheses import Hypothesis
from waldboot.methods.groups.max_t import ROWS, SIGNS, stretch
from waldboot.methods.groups.studentized.parametric import draws_normal_rows
from waldboot.methods.groups.studentized.problem import problem_of
from waldboot.methods.groups.studentized.refit import CovariateFit, Refitting, fit_of
from waldboot.methods.groups.studentized.tiling import resampled
from waldboot.methods.moments import eliminate, packed_rows, products
from waldboot.methods.reference_laws import ChiSquareLaw, RankedLaw
from waldboot.methods.regions import WaldTest

_COVARIANCE = "the covariance matrix of the contrasts"


@dataclass(frozen=True, eq=False)
class _Effect:
    """A hypothesis A about each column of a fit."""

    fit: CovariateFit
    between: Array

    @cached_property
    def estimates(self) -> Array:
        """(..., m, a), with any axis of shifts first."""
        return self.fit.means @ self.between.T

    @cached_property
    def estimators(self) -> Array:
        return self.between @ self.fit.influence

    @cached_property
    def scores(self) -> Array:
        """What each row's error adds to the estimates, (..., m, a, n)."""
        return self.fit.errors[..., None, :] * self.estimators[..., None, :, :]

    @cached_property
    def walds(self) -> tuple[Array, Array]:
        """Each column's Wald statistic, and the skewness of its most favoured contrast."""
        whitener = Matrix(self.scores @ self.scores.mT, _COVARIANCE).whitener
        whitened = whitener @ self.estimates[..., None]
        walds = np.square(whitened).sum(axis=(-2, -1))
        terms = (whitened.mT @ whitener @ self.scores)[..., 0, :]
        return walds, np.vecdot(terms * terms, terms) / np.where(walds > 0, walds, 1) ** 1.5

    @cached_property
    def refits(self) -> Refitting:
        """Of the root of the sum of the squared Wald statistics, and of their sum."""
        return Refitting(self.fit, self.estimators, products(self.estimators), _joined)


def recommended(batch: Batch) -> WaldTest:
    effect = batch.shared(_by_column)
    walds, skewness = effect.walds
    statistic = np.linalg.norm(walds / stretch(-skewness) ** 2, axis=-1)
    if draws_normal_rows(1, effect.fit.sizes):
        null = resampled(effect.refits.normal(), batch, ROWS)[0]
    else:
        rows = resampled(effect.refits.rows(), batch, ROWS)[0]
        null = np.sort([rows, batch.shared(_with_signs)[0]]).max(axis=0)
    return WaldTest(statistic, RankedLaw(1 - batch.alpha, null))


def mats_wild(batch: Batch) -> WaldTest:
    """The sum of the columns' Wald statistics, under signs alone."""
    statistic = batch.shared(_by_column).walds[0].sum(axis=-1)
    return WaldTest(statistic, RankedLaw(1 - batch.alpha, batch.shared(_with_signs)[1]))


def wald_chi2(batch: Batch) -> WaldTest:
    """The Wald statistic of all columns together."""
    effect = batch.shared(_reduced)
    scores = effect.scores.reshape(*effect.scores.shape[:-3], -1, effect.scores.shape[-1])
    estimates = effect.estimates.reshape(*effect.estimates.shape[:-2], -1, 1)
    statistic = Matrix(scores @ scores.mT, _COVARIANCE).squared_distance(estimates)[..., 0]
    return WaldTest(statistic, ChiSquareLaw(1 - batch.alpha, scores.shape[-2]))


def _textbook(name: str, batch: Batch) -> WaldTest:
    """With a single column, each criterion gives the F test of ANCOVA."""
    effect = batch.shared(_reduced)
    fit, estimators = effect.fit, effect.estimators
    of_columns = cholesky(fit.residuals @ fit.residuals.mT, "the pooled covariance matrix")
    of_rows = cholesky(estimators @ estimators.mT, _COVARIANCE)
    whitened = np.linalg.inv(of_columns) @ effect.estimates @ np.linalg.inv(of_rows).mT
    roots = criteria.roots_of(whitened, len(effect.between), fit.residual_df)
    if name == "hotelling_lawley" and criteria.trace_df(roots.m, roots.r, roots.residual_df) <= 0:
        raise SingularError("so few rows leave its F law no degrees of freedom")
    return criteria.textbook_test(name, roots, batch.alpha)


def classical(batch: Batch) -> WaldTest:
    test = _textbook("pillai", batch)
    return WaldTest(test.statistic, test.law)


def _hypothesis(batch: Batch) -> Hypothesis:
    return batch.shared(problem_of).hypothesis


def _reduced(batch: Batch) -> _Effect:
    """The effect in the columns that C makes of the visits."""
    fit, tested = batch.shared(fit_of), _hypothesis(batch)
    if tested.within is not None:
        fit = fit.combined(partial(np.matmul, tested.within))
    return _Effect(fit, tested.between)


def _by_column(batch: Batch) -> _Effect:
    """Contrasts of visits are projected back on the visits, so that no basis of them matters."""
    effect, tested = batch.shared(_reduced), _hypothesis(batch)
    if tested.within is None or not tested.repeated:
        return effect
    return replace(effect, fit=effect.fit.combined(partial(np.matmul, tested.within.T)))


def _with_signs(batch: Batch) -> Array:
    return resampled(batch.shared(_by_column).refits.signs(), batch, SIGNS)


def _joined(estimates: Array, covariances: Array) -> Array:
    """A resample whose covariance matrix is singular counts as more extreme than any data."""
    rows = packed_rows(covariances, estimates.shape[-2])
    # Eliminating V from [V x; xᵀ 0] leaves −xᵀV⁻¹x in the corner.
    bordered = [np.concatenate([x, estimates[..., [i], :]], axis=-2) for i, x in enumerate(rows)]
    corner = np.zeros_like(estimates[..., :1, :])
    with np.errstate(over="ignore"):
        walds = np.where(eliminate([*bordered, corner], 0.0), np.inf, -corner[..., 0, :])
        return np.stack([np.linalg.norm(walds, axis=-2), walds.sum(axis=-2)])


def _one_column(outline: needs.Outline) -> str | None:
    return "it takes a single response" if outline.tested.columns > 1 else None


def _few_columns(outline: needs.Outline) -> str | None:
    tested = outline.tested
    if tested.columns <= sum(outline.sizes) - outline.groups and tested.rank <= MAX_DIMENSION:
        return None
    return f"{tested.columns:,} columns are too many for their covariance matrix to be inverted"


def _with_covariates(criterion: Entry) -> Entry:
    compute = partial(_textbook, criterion.name)
    return replace(criterion, compute=compute, needs=[_few_columns], general=True)


_RESAMPLES = [needs.enough_resamples]
_HC2, _MATS = "MacKinnon and White (1985)", "Friedrich and Pauly (2018)"
ENTRIES = {
    entry.name: entry
    for entry in (
        Entry("recommended", "Recommended", "waldboot", recommended, _RESAMPLES, general=True),
        Entry("wald_chi2", "Wald, χ²", _HC2, wald_chi2, [_few_columns], general=True),
        Entry("mats_wild", "MATS, wild", _MATS, mats_wild, _RESAMPLES, general=True),
        Entry("classical", "Classical", "Fisher (1932)", classical, [_one_column], general=True),
        *map(_with_covariates, CRITERION_ENTRIES),
    )
}
