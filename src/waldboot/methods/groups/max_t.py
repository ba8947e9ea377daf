"""Simultaneous tests and intervals for any contrasts of means, plain or adjusted for covariates.

They are the single-step max-t of Westfall and Young (1993): one cutoff, from the law of the most
extreme t, serves every contrast on every response. The law comes from two bootstraps, of rows and
of signs, and the larger cutoff counts. Even rows understate the skewness of a small group, so each
interval is also stretched on the side of its estimate's long tail.

The constants were chosen on the tables `designs-contrasts-tuning` and `designs-covariates-tuning`.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods.arrays import Array, SingularError
from waldboot.methods.groups import needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.studentized import parametric, rows, wild
from waldboot.methods.groups.studentized.problem import Problem, problem_of
from waldboot.methods.groups.studentized.refit import Refitting, fit_of
from waldboot.methods.groups.studentized.tiling import Scheme, resampled, times
from waldboot.methods.groups.studentized.weights import Contrasts
from waldboot.methods.intervals import Interval
from waldboot.methods.reference_laws import TIE, RankedLaw
from waldboot.methods.regions import WaldTest
from waldboot.presentation import progress

Alternative = Literal["two-sided", "greater", "less"]
_Schemes = dict[str, Callable[[], Scheme]]  # by the name of the stream that each draws from

ROWS, SIGNS = "max_t", "max_t, signs"
"""The streams of random numbers. `ancova` shares them, so that for two groups the two agree."""

_SKEWNESS_WEIGHT = 2
_MOST_STRETCH = 0.5
_ROUNDING = 1e-24  # of a response's variance: a contrast with less varies by rounding alone


class _Moments(NamedTuple):
    """The estimates of all products of `Contrasts`, and their second and third moments."""

    estimate: Array
    variance: Array
    third: Array


@dataclass(frozen=True)
class MaxT:
    """Every contrast on every response.

    Attributes
    ----------
    estimate, se, skewness
        Of shape (..., responses, contrasts). The skewness is that of the estimate.
    laws
        For each alternative, that of the t which speaks most for it.
    method
        The resampling, as a noun phrase.
    """

    estimate: Array
    se: Array
    skewness: Array
    laws: dict[Alternative, RankedLaw]
    method: str

    def interval(self, alternative: Alternative = "two-sided") -> Interval:
        """For one side, the other end is infinite."""
        reach = self.laws[alternative].cutoff[..., None, None] / (1 - TIE) * self.se
        below = np.inf if alternative == "less" else reach * stretch(-self.skewness)
        above = np.inf if alternative == "greater" else reach * stretch(self.skewness)
        return Interval(self.estimate - below, self.estimate + above)

    def p_value(self, alternative: Alternative = "two-sided", null: Array | float = 0.0) -> Array:
        """For one data set. It is at most alpha just where the interval leaves out `null`."""
        extremes = self.laws[alternative].distances
        smaller = np.searchsorted(extremes, (1 - TIE) * self._evidence(alternative, null))
        return (1 + len(extremes) - smaller) / (1 + len(extremes))

    def test(self, alternative: Alternative = "two-sided") -> WaldTest:
        """That all contrasts are zero. It rejects if any interval leaves out zero."""
        return WaldTest(self._evidence(alternative, 0.0).max(axis=(-2, -1)), self.laws[alternative])

    def _evidence(self, alternative: Alternative, null: Array | float) -> Array:
        """The cutoff at which the interval ends at `null`."""
        t = (self.estimate - null) / self.se
        sides = {"greater": t / stretch(-self.skewness), "less": -t / stretch(self.skewness)}
        return np.maximum(*sides.values()) if alternative == "two-sided" else sides[alternative]


def stretch(skewness: Array) -> Array:
    """The factor on the upper half of an interval, for an estimate with this skewness.

    A sample that lacks its law's long tail has too small a variance, and a mean that lies on the
    short side. So the truth is missed on the side of the tail.
    """
    return 1 + (_SKEWNESS_WEIGHT * skewness).clip(0, _MOST_STRETCH)


def obstacle(outline: needs.Outline) -> str | None:
    """Why `max_t` cannot run on such data, or None if it can."""
    return needs.enough_resamples(outline)


def max_t(batch: Batch, weights: Array) -> MaxT:
    """Of the contrasts `weights` (contrasts, groups, visits), which every response gets.

    A group's columns hold every visit of one response before those of the next. Each contrast is
    the product of weights on the groups and weights on the visits, and need not sum to zero.
    """
    contrasts = Contrasts.of(weights, batch.means.variables)
    normal = parametric.draws_normal_rows(contrasts.columns, batch.means.sizes)
    prepare = _with_covariates if batch.covariates else _plain
    moments, schemes = prepare(batch, contrasts, normal)
    method = "the wider of a row bootstrap and a wild bootstrap"
    if normal:
        method = "a parametric bootstrap"
    return _found(batch, contrasts, moments, schemes, f"{method}, stretched for skewness")


def pooled_t(batch: Batch, weights: Array) -> MaxT:
    """The classical procedure, which assumes normal rows with one covariance matrix in all groups.

    Its cutoff is that of the multivariate t, as in the methods of Tukey and Dunnett, by simulation.
    """
    contrasts = Contrasts.of(weights, batch.means.variables)
    fit = batch.shared(fit_of).combined(contrasts.of_visits)
    df = fit.residual_df
    of_columns = np.asarray(np.linalg.qr(fit.residuals.mT, mode="r")).mT / np.sqrt(df)
    of_rows = contrasts.between @ np.linalg.cholesky(fit.influence @ fit.influence.mT)
    variances = (
        np.vecdot(of_columns, of_columns)[..., None] * np.vecdot(of_rows, of_rows)[..., None, :]
    )
    shape = of_columns.shape[-1], of_rows.shape[-1]

    def draw(count: int, dtype: DTypeLike, rng: np.random.Generator) -> Array:
        scales = np.sqrt(df / rng.chisquare(df, count))
        return (rng.standard_normal((*shape, count)) * scales).astype(dtype)

    def evaluate(drawn: Array, data: Sequence[Array]) -> Array:
        of_columns, of_rows, variances = data
        means = times(of_columns, drawn.reshape(shape[0], -1))
        means = means.reshape(*of_columns.shape[:2], shape[1], -1)
        return contrasts.extremes(of_rows[:, None] @ means, variances[..., None])

    working = 2 * contrasts.columns * sum(contrasts.between.shape)
    scheme = Scheme(draw, [of_columns, of_rows, variances], evaluate, math.prod(shape), working)
    moments = _Moments(fit.means @ contrasts.between.T, variances, np.zeros_like(variances))
    return _found(batch, contrasts, moments, {"pooled_t": lambda: scheme}, "the multivariate t")


PROCEDURES = {"max_t": max_t, "pooled_t": pooled_t}
TESTS: dict[str, tuple[str, Alternative]] = {
    name if side == "two-sided" else f"{name}_{side}": (name, side)
    for name in PROCEDURES
    for side in get_args(Alternative)
}
"""The procedure and the alternative of each test that some contrast is not zero."""


@dataclass(frozen=True, eq=False)
class _Extremes(Problem):
    """It borrows the bootstraps of MATS, by giving the extreme t in place of the terms of MATS."""

    contrasts: Contrasts

    @property
    def mats_values(self) -> int:
        return 2 * self.contrasts.columns * sum(self.contrasts.between.shape)

    def mats_terms(self, means: Sequence[Array], variances: Sequence[Array]) -> Array:
        between = self.contrasts.between.astype(means[0].dtype)
        x, v = (np.stack(each, axis=-2) for each in (means, variances))
        return self.contrasts.extremes(between @ x, np.square(between) @ v)[..., None, :]


def _plain(batch: Batch, contrasts: Contrasts, normal: bool) -> tuple[_Moments, _Schemes]:
    whole, between = batch.shared(problem_of), contrasts.between.T
    means, residuals = (list(map(contrasts.of_visits, x)) for x in (whole.means, whole.residuals))
    problem = _Extremes(means, residuals, whole.hypothesis, contrasts)
    pairs = zip(residuals, problem.sizes, strict=True)
    thirds = [np.vecdot(x * x, x)[..., None] / (n * (n - 1)) ** 1.5 for x, n in pairs]
    first, second, third = (np.concatenate(x, axis=-1) for x in (means, problem.variances, thirds))
    ways = {ROWS: parametric.mats} if normal else {ROWS: rows.mats, SIGNS: wild.mats}
    schemes: _Schemes = {name: partial(way, problem) for name, way in ways.items()}
    return _Moments(first @ between, second @ between**2, third @ between**3), schemes


def _with_covariates(batch: Batch, contrasts: Contrasts, normal: bool) -> tuple[_Moments, _Schemes]:
    fit = batch.shared(fit_of).combined(contrasts.of_visits)
    estimators = contrasts.between @ fit.influence
    squares, errors = np.square(estimators), np.square(fit.errors)
    second, third = errors @ squares.mT, (errors * fit.errors) @ (squares * estimators).mT
    refits = Refitting(fit, estimators, squares, contrasts.extremes)
    schemes: _Schemes = {ROWS: refits.rows, SIGNS: refits.signs}
    if normal:
        schemes = {ROWS: refits.normal}
    return _Moments(fit.means @ contrasts.between.T, second, third), schemes


def _found(
    batch: Batch, contrasts: Contrasts, moments: _Moments, schemes: _Schemes, method: str
) -> MaxT:
    estimate, variance, third = (contrasts.chosen(each[..., None])[..., 0] for each in moments)
    if (variance <= _ROUNDING * _scale(batch, contrasts.weights)).any():
        raise SingularError("a contrast does not vary within the groups that it compares")
    found = [resampled(schemes[name](), batch, name) for name in progress.steps(schemes)]
    # The larger of each pair of order statistics gives the larger cutoff and the larger p-value.
    ordered = np.sort([[extremes.max(axis=0), *extremes] for extremes in found]).max(axis=0)
    laws = (RankedLaw(1 - batch.alpha, each) for each in ordered)
    sides = dict(zip(get_args(Alternative), laws, strict=True))
    return MaxT(estimate, np.sqrt(variance), third / variance**1.5, sides, method)


def _scale(batch: Batch, weights: Array) -> Array:
    """About the variance that each contrast would have if nothing in it cancelled."""
    by_group = np.stack(batch.means.variances, axis=-2)
    by_group = by_group.reshape(*by_group.shape[:-1], -1, weights.shape[-1])
    return np.einsum("...krv,lkv->...rl", by_group, np.square(weights), optimize=True)
