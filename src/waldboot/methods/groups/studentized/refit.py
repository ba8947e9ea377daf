"""Group means that are adjusted for covariates, and bootstraps that fit the slopes again.

The model has a mean for each group, and slopes that all groups share. Its covariances are the HC2
of MacKinnon and White (1985), which let every row have a variance of its own. A resample is a new
set of errors at the same covariates, so it is never singular, however rare a category is.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods import resampling
from waldboot.methods.arrays import Array, Integers, SingularError
from waldboot.methods.dispersion import cholesky
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.studentized.tiling import Scheme

MOST_LEVERAGE = 1 - 1e-8  # beyond it the fit passes through the row, whatever its error


@dataclass(frozen=True, eq=False)
class CovariateFit:
    """Least squares for k groups, p covariates, m columns and n rows in all.

    Attributes
    ----------
    means
        At the covariates' overall means, (..., m, k), with any axis of shifts first.
    residuals
        (..., m, n), with the groups one after another.
    influence
        The adjusted means are these weights (..., k, n) on the rows.
    basis
        Orthonormal rows (..., k + p, n) that span the fitted values.
    """

    sizes: Sequence[int]
    means: Array
    residuals: Array
    influence: Array
    basis: Array

    @cached_property
    def leverage(self) -> Array:
        """Of each row, (..., 1, n)."""
        return np.square(self.basis).sum(axis=-2, keepdims=True)

    @cached_property
    def errors(self) -> Array:
        """The residuals, enlarged by what the fit took from each."""
        if self.leverage.max() > MOST_LEVERAGE:
            raise SingularError("a row has leverage 1, so its variance has no estimate")
        return self.residuals / np.sqrt(1 - self.leverage)

    @property
    def residual_df(self) -> int:
        return self.basis.shape[-1] - self.basis.shape[-2]

    def combined(self, combine: Callable[[Array], Array]) -> "CovariateFit":
        """The fit to what a linear function makes of the columns."""
        return replace(self, means=combine(self.means), residuals=combine(self.residuals))


def fit_of(batch: Batch) -> CovariateFit:
    """Take it through `batch.shared`."""
    groups = batch.means
    sizes = groups.sizes
    member = np.repeat(np.eye(len(sizes)), sizes, axis=1)
    averaging = member / member.sum(axis=1, keepdims=True)
    given = batch.covariates or [each[..., :0, :] for each in groups.about_mean]
    covariates = np.concatenate(given, axis=-1)
    covariates = covariates - covariates.mean(axis=-1, keepdims=True)
    offsets = covariates @ averaging.T
    within = covariates - offsets @ member
    factor = cholesky(within @ within.mT, "the covariance matrix of the covariates")
    directions, offsets = (np.linalg.solve(factor, each) for each in (within, offsets))

    centred = np.concatenate(groups.about_mean, axis=-1)
    slopes = centred @ directions.mT
    of_groups = np.broadcast_to(np.sqrt(averaging), (*within.shape[:-2], *member.shape))
    return CovariateFit(
        sizes,
        means=np.concatenate(groups.locations, axis=-1) - slopes @ offsets,
        residuals=centred - slopes @ directions,
        influence=averaging - offsets.mT @ directions,
        basis=np.concatenate([of_groups, directions], axis=-2),
    )


@dataclass(frozen=True, eq=False)
class Refitting:
    """Ways to resample a statistic of some estimates and of their variances or covariances.

    Attributes
    ----------
    estimators
        Weights (..., q, n) on the rows, which give the estimates.
    spreads
        Weights (..., s, n) on the squares of `CovariateFit.errors`, which give their variances.
    statistic
        From the estimates (runs, m, q, B) and the variances (runs, m, s, B) to (..., runs, B).
    """

    fit: CovariateFit
    estimators: Array
    spreads: Array
    statistic: Callable[[Array, Array], Array]

    def rows(self) -> Scheme:
        """Each row takes the error of a random row of its own group. This sees skewness."""
        sizes = self.fit.sizes
        starts = np.cumsum(sizes) - sizes

        def draw(count: int, dtype: DTypeLike, rng: np.random.Generator) -> Integers:
            pairs = zip(starts, sizes, strict=True)
            return np.vstack([start + resampling.positions(rng, count, n).T for start, n in pairs])

        groups = np.split(self.fit.errors, starts[1:], axis=-1)
        centred = np.concatenate([x - x.mean(axis=-1, keepdims=True) for x in groups], axis=-1)
        return self._scheme(centred, draw, lambda errors, drawn: errors.take(drawn, axis=-1))

    def signs(self) -> Scheme:
        """Each row keeps its error, with a random sign. This sees spreads that vary."""
        n = sum(self.fit.sizes)

        def draw(count: int, dtype: DTypeLike, rng: np.random.Generator) -> Array:
            return np.ascontiguousarray(resampling.signs(rng, count, n).T, dtype)

        return self._scheme(self.fit.errors, draw, _multiplied)

    def normal(self) -> Scheme:
        """Normal factors in place of signs, for groups with too few rows for the other two."""
        n = sum(self.fit.sizes)

        def draw(count: int, dtype: DTypeLike, rng: np.random.Generator) -> Array:
            return rng.standard_normal((n, count)).astype(dtype)

        return self._scheme(self.fit.errors, draw, _multiplied)

    def _scheme(
        self,
        errors: Array,
        draw: Callable[[int, DTypeLike, np.random.Generator], Array | Integers],
        redrawn: Callable[..., Array],
    ) -> Scheme:
        def evaluate(drawn: Array | Integers, data: Sequence[Array]) -> Array:
            estimators, basis, spreads = (each[:, None] for each in data[1:])
            new = redrawn(data[0], drawn)
            estimates = estimators @ new
            new -= basis.mT @ (basis @ new)
            return self.statistic(estimates, spreads @ np.square(new, out=new))

        fit, (m, n) = self.fit, errors.shape[-2:]
        data = [errors, self.estimators, fit.basis, self.spreads / (1 - fit.leverage)]
        return Scheme(draw, data, evaluate, n, 2 * m * (n + self.spreads.shape[-2]))


def _multiplied(errors: Array, factors: Array) -> Array:
    return errors[..., None] * factors
