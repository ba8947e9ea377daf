"""Simultaneous tests and intervals for any contrasts of means, plain or adjusted for covariates.

They are the single-step max-t of Westfall and Young (1993): one cutoff, from the law of the most
extreme t, serves every contrast on every response. The law comes from two bootstraps, of rows and
of signs, and the larger cutoff counts.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from waldboot.methods.arrays import Array, Integers, SingularError
from waldboot.methods.groups import needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.pairwise import draws_normal_rows
from waldboot.methods.groups.studentized import parametric, rows, wild
from waldboot.methods.groups.studentized.problem import Problem, problem_of
from waldboot.methods.groups.studentized.refit import Refits, fit_of
from waldboot.methods.groups.studentized.tiling import Scheme, resampled
from waldboot.methods.intervals import Interval
from waldboot.methods.reference_laws import TIE, RankedLaw
from waldboot.methods.regions import WaldTest

Alternative = Literal["two-sided", "greater", "less"]
_Schemes = dict[str, Callable[[], Scheme]]  # by the name of the stream that each draws from

_ROUNDING = 1e-24  # of a response's variance: a contrast with less varies by rounding alone
_DECIMALS = 12  # rows of weights that agree so far are the same


@dataclass(frozen=True)
class MaxT:
    """Every contrast on every response.

    Attributes
    ----------
    estimate, se
        Of shape (..., responses, contrasts).
    laws
        For each alternative, that of the t which speaks most for it.
    method
        The resampling, as a noun phrase.
    """

    estimate: Array
    se: Array
    laws: dict[Alternative, RankedLaw]
    method: str

    def interval(self, alternative: Alternative = "two-sided") -> Interval:
        """For one side, the other end is infinite."""
        reach = self.laws[alternative].cutoff[..., None, None] / (1 - TIE) * self.se
        lower = self.estimate - (np.inf if alternative == "less" else reach)
        return Interval(lower, self.estimate + (np.inf if alternative == "greater" else reach))

    def p_value(self, alternative: Alternative = "two-sided", null: Array | float = 0.0) -> Array:
        """For one data set. It is at most alpha just where the interval leaves out `null`."""
        extremes = self.laws[alternative].distances
        smaller = np.searchsorted(extremes, (1 - TIE) * self._evidence(alternative, null))
        return (1 + len(extremes) - smaller) / (1 + len(extremes))

    def test(self, alternative: Alternative = "two-sided") -> WaldTest:
        """That all contrasts are zero. It rejects if any interval leaves out zero."""
        return WaldTest(self._evidence(alternative, 0.0).max(axis=(-2, -1)), self.laws[alternative])

    def _evidence(self, alternative: Alternative, null: Array | float) -> Array:
        return toward(alternative, (self.estimate - null) / self.se)


def toward(alternative: Alternative, t: Array) -> Array:
    """Turned so that large values speak for the alternative."""
    if alternative == "two-sided":
        return np.abs(t)
    return t if alternative == "greater" else -t


def obstacle(outline: needs.Outline) -> str | None:
    """Why `max_t` cannot run on such data, or None if it can."""
    return needs.enough_resamples(outline)


def max_t(batch: Batch, weights: Array) -> MaxT:
    """Of the contrasts `weights` (contrasts, groups, visits), which every response gets.

    A group's columns hold every visit of one response before those of the next. Each contrast is
    the product of weights on the groups and weights on the visits, and need not sum to zero.
    """
    contrasts = Contrasts.of(weights, batch.means.variables)
    normal = draws_normal_rows(contrasts.columns, batch.means.sizes)
    prepare = _adjusted if batch.covariates else _plain
    means, variances, schemes = prepare(batch, contrasts, normal)
    variances = contrasts.chosen(variances[..., None])[..., 0]
    if (variances <= _ROUNDING * _scale(batch, weights)).any():
        raise SingularError("a contrast does not vary within the groups that it compares")
    found = [_laws(resampled(scheme(), batch, name)) for name, scheme in schemes.items()]
    # The larger of each pair of order statistics gives the larger cutoff and the larger p-value.
    both, above, below = (RankedLaw(1 - batch.alpha, each) for each in np.max(found, axis=0))
    return MaxT(
        contrasts.chosen((means @ contrasts.between.T)[..., None])[..., 0],
        np.sqrt(variances),
        {"two-sided": both, "greater": above, "less": below},
        "a parametric bootstrap" if normal else "the wider of a row bootstrap and a wild bootstrap",
    )


@dataclass(frozen=True, eq=False)
class Contrasts:
    """The weights as products of a few rows on the groups and a few on the visits.

    Attributes
    ----------
    between, within
        The distinct rows, (a, groups) and (c, visits).
    places
        Which of the c × a products each contrast is.
    """

    between: Array
    within: Array
    places: Integers
    responses: int

    @classmethod
    def of(cls, weights: Array, columns: int) -> "Contrasts":
        every, visits = np.arange(len(weights)), weights.shape[-1]
        group, visit = np.divmod(np.abs(weights).reshape(len(weights), -1).argmax(axis=1), visits)
        between = weights[every, :, visit]
        within = weights[every, group] / weights[every, group, visit][:, None]
        if not np.allclose(between[:, :, None] * within[:, None], weights):
            raise ValueError("a contrast must be a product of weights on groups and on visits")
        (between, a), (within, c) = _distinct(between), _distinct(within)
        return cls(between, within, c * len(between) + a, columns // visits)

    def of_visits(self, values: Array) -> Array:
        """(..., responses × visits, n) to (..., responses × c, n)."""
        by_response = values.reshape(*values.shape[:-2], self.responses, -1, values.shape[-1])
        return (self.within @ by_response).reshape(*values.shape[:-2], -1, values.shape[-1])

    @property
    def columns(self) -> int:
        """How many `of_visits` gives."""
        return self.responses * len(self.within)

    def chosen(self, products: Array) -> Array:
        """(..., responses × c, a, B) to (..., responses, contrasts, B)."""
        by_response = products.reshape(*products.shape[:-3], self.responses, -1, products.shape[-1])
        return by_response.take(self.places, axis=-2)

    def extremes(self, estimates: Array, variances: Array) -> Array:
        """The largest t and the largest −t, (2, ..., B), from arrays such as `chosen` takes."""
        t = self.chosen(estimates)
        t /= np.sqrt(np.maximum(self.chosen(variances), np.finfo(t.dtype).tiny))
        return np.stack([t.max(axis=(-3, -2)), -t.min(axis=(-3, -2))])


@dataclass(frozen=True, eq=False)
class _Extremes(Problem):
    """The schemes of MATS resample it, since the extreme t take the place of the terms of MATS."""

    contrasts: Contrasts

    @property
    def mats_values(self) -> int:
        return 2 * self.contrasts.columns * sum(self.contrasts.between.shape)

    def mats_terms(self, means: Sequence[Array], variances: Sequence[Array]) -> Array:
        between = self.contrasts.between.astype(means[0].dtype)
        x, v = (np.stack(each, axis=-2) for each in (means, variances))
        return self.contrasts.extremes(between @ x, np.square(between) @ v)[..., None, :]


def _plain(batch: Batch, contrasts: Contrasts, normal: bool) -> tuple[Array, Array, _Schemes]:
    """The groups' means, the variances of all products of the rows, and the bootstraps."""
    whole = batch.shared(problem_of)
    means, residuals = (list(map(contrasts.of_visits, x)) for x in (whole.means, whole.residuals))
    problem = _Extremes(means, residuals, whole.hypothesis, contrasts)
    variances = np.concatenate(problem.variances, axis=-1) @ np.square(contrasts.between).T
    ways = {"max_t": rows.mats, "max_t, signs": wild.mats}
    if normal:
        ways = {"max_t": parametric.mats}
    schemes: _Schemes = {name: partial(way, problem) for name, way in ways.items()}
    return np.concatenate(means, axis=-1), variances, schemes


def _adjusted(batch: Batch, contrasts: Contrasts, normal: bool) -> tuple[Array, Array, _Schemes]:
    """The same for adjusted means."""
    fit = batch.shared(fit_of).combined(contrasts.of_visits)
    estimators = contrasts.between @ fit.influence
    refits = Refits(fit, estimators, np.square(estimators), contrasts.extremes)
    schemes: _Schemes = {"max_t": refits.rows, "max_t, signs": refits.signs}
    if normal:
        schemes = {"max_t": refits.normal}
    return fit.means, fit.variances(contrasts.between), schemes


def _laws(extremes: Array) -> Array:
    """The largest |t|, t and −t of the resamples, each in its order."""
    return np.sort([extremes.max(axis=0), *extremes])


def _scale(batch: Batch, weights: Array) -> Array:
    """About the variance that each contrast would have if its visits did not cancel."""
    by_group = np.stack(batch.means.variances, axis=-2)
    by_group = by_group.reshape(*by_group.shape[:-1], -1, weights.shape[-1])
    return np.einsum("...krv,lkv->...rl", by_group, np.square(weights), optimize=True)


def _distinct(rows: Array) -> tuple[Array, Integers]:
    """The different rows, and each row's place among them."""
    keys = (rows / np.abs(rows).max()).round(_DECIMALS) + 0.0
    _, first, places = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return rows[first], places
