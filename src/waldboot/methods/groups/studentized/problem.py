"""Groups with a hypothesis about their means, and the two statistics that test it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from waldboot.methods.arrays import Array, SingularError
from waldboot.methods.dispersion import Matrix, covariance
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.hypotheses import Hypothesis, equal_means
from waldboot.methods.moments import eliminate, packed_rows, products

_TIE = 1e-10  # of a group's range: values this close differ by rounding alone
_HIGH_RANK = 16
_MOST_WEIGHT_RATIO = 1e6  # so that a weighted fit keeps ten digits


@dataclass(frozen=True, eq=False)
class Problem:
    """Independent groups of rows, and a hypothesis about any linear map of their means.

    Shapes: means (..., m, 1), with any axis of shifts first, and residuals (..., m, nᵢ).
    """

    means: Sequence[Array]
    residuals: Sequence[Array]
    hypothesis: Hypothesis

    @property
    def sizes(self) -> list[int]:
        return [each.shape[-1] for each in self.residuals]

    @cached_property
    def variances(self) -> list[Array]:
        """Of each group's mean, (..., m, 1)."""
        pairs = zip(self.residuals, self.sizes, strict=True)
        return [np.vecdot(each, each)[..., None] / (n * (n - 1)) for each, n in pairs]

    @cached_property
    def covariances(self) -> list[Array]:
        """Vᵢ, the covariance matrix of each group's mean."""
        pairs = zip(self.residuals, self.sizes, strict=True)
        return [covariance(each) / n for each, n in pairs]

    @cached_property
    def distinct(self) -> list[Array]:
        """How many different values each response takes in each group, (..., m, 1)."""
        gaps = (np.diff(np.sort(each)) for each in self.residuals)
        steps = (each > _TIE * each.sum(axis=-1, keepdims=True) for each in gaps)
        return [1.0 + each.sum(axis=-1, keepdims=True) for each in steps]

    @property
    def tied(self) -> list[Array]:
        """1 where a response repeats a value in a group, and otherwise 0."""
        return [1.0 * (count < n) for count, n in zip(self.distinct, self.sizes, strict=True)]

    @cached_property
    def reduced(self) -> "Problem":
        """The problem in the columns that C makes. Its Wald statistic is the same."""
        if (within := self.hypothesis.within) is None:
            return self
        return Problem(
            [within @ each for each in self.means],
            [within @ each for each in self.residuals],
            replace(self.hypothesis, within=None, responses=len(within)),
        )

    @cached_property
    def effects(self) -> Array:
        """Tx, of shape (..., q, 1)."""
        means = np.concatenate(self.reduced.means, axis=-1).mT
        effects = self.hypothesis.between @ means
        return effects.reshape(*effects.shape[:-2], -1, 1)

    @cached_property
    def effect_covariance(self) -> Array:
        """TVTᵀ."""
        rows, q = self.hypothesis.between, self.hypothesis.rank
        stacked = np.stack(self.reduced.covariances, axis=-1)
        blocks = np.tensordot(stacked, rows[:, None] * rows, axes=(-1, -1))
        return np.einsum("...uvab->...aubv", blocks).reshape(*stacked.shape[:-3], q, q)

    @cached_property
    def dispersion(self) -> Matrix:
        return Matrix(self.effect_covariance, "the covariance matrix of the contrasts")

    @cached_property
    def loadings(self) -> list[Array]:
        """Uᵢ of shape (..., q, c), by which the Wald statistic is |Σ Uᵢxᵢ|² in reduced columns."""
        rows, whitener = self.hypothesis.between, self.dispersion.whitener
        blocks = whitener.reshape(*whitener.shape[:-1], len(rows), -1)
        return [np.einsum("...qac,a->...qc", blocks, column) for column in rows.T]

    @cached_property
    def wald(self) -> Array:
        """The Wald-type statistic (Tx)ᵀ(TVTᵀ)⁻¹(Tx)."""
        return self.dispersion.squared_distance(self.effects)[..., 0]

    @cached_property
    def mats(self) -> Array:
        """The same with the diagonal of V alone."""
        if not all((each > 0).all() for each in self.variances):
            raise SingularError("a response is constant in a group")
        return self.mats_terms(self.means, self.variances).sum(axis=-2)[..., 0]

    @property
    def mats_values(self) -> int:
        """About how many values `mats_terms` holds for one resample."""
        m, tested = self.residuals[0].shape[-2], self.hypothesis
        solved = tested.rank * (len(tested.between) if tested.within is None else tested.rank)
        return len(self.sizes) * m + (0 if tested.says_all_are_equal else solved)

    def mats_terms(self, means: Sequence[Array], variances: Sequence[Array]) -> Array:
        """What MATS sums: each response's own Wald statistic, or a single term if there is a C."""
        if self.hypothesis.says_all_are_equal:
            return _about_weighted_mean(means, variances)
        x, v = (np.stack(each, axis=-2) for each in (means, variances))
        rows = self._rows
        if self.hypothesis.within is not None:
            x, v = (each.reshape(*each.shape[:-3], 1, -1, each.shape[-1]) for each in (x, v))
        if x.dtype == np.float64 and x.shape[-1] > 1:  # in no run: simulations resample in float32
            smaller = len(rows) >= max(_HIGH_RANK, rows.shape[1] - len(rows))
            if smaller and (v.max(axis=-2) <= _MOST_WEIGHT_RATIO * v.min(axis=-2)).all():
                return _left_by_fit(x, v, self._allowed)
        # Eliminating M from [M e; eᵀ 0] leaves −eᵀM⁻¹e in the corner.
        bordered = products(np.vstack([rows, np.zeros(rows.shape[1])]), x.dtype)
        packed = packed_rows(bordered @ np.broadcast_to(v, x.shape), len(rows) + 1)
        for row, contrast in zip(packed, rows.astype(x.dtype), strict=False):
            row[..., -1, :] = contrast @ x
        singular = eliminate(packed, 0.0)
        return np.where(singular, np.inf, -packed[-1][..., 0, :])

    @cached_property
    def _rows(self) -> Array:
        """Those of one term of MATS."""
        tested = self.hypothesis
        return tested.between if tested.within is None else np.kron(tested.within, tested.between)

    @cached_property
    def _allowed(self) -> Array:  # in no run: see `mats_terms`
        """Orthonormal rows that span the means which the hypothesis allows."""
        return np.linalg.qr(self._rows.T, mode="complete").Q.T[len(self._rows) :]


def problem_of(batch: Batch) -> Problem:
    """Take it through `batch.shared`."""
    groups = batch.means
    hypothesis = batch.hypothesis or equal_means(len(groups.sizes), groups.variables)
    return Problem(groups.locations, groups.about_mean, hypothesis)


def _left_by_fit(x: Array, v: Array, allowed: Array) -> Array:  # in no run: see `mats_terms`
    """The Wald statistic, as what a fit of the `allowed` means with the weights 1/v leaves.

    For an interaction of a × b cells that is a system of a + b − 1 rows, not of (a − 1)(b − 1).
    """
    x = x - allowed.T @ (allowed @ x)
    weighted, bordered = x / v, products(np.vstack([allowed, np.zeros(allowed.shape[1])]))
    packed = packed_rows(bordered @ np.broadcast_to(1 / v, x.shape), len(allowed) + 1)
    for row, direction in zip(packed, allowed, strict=False):
        row[..., -1, :] = direction @ weighted
    packed[-1][..., 0, :] = (x * weighted).sum(axis=-2)
    eliminate(packed, 0.0)
    return packed[-1][..., 0, :]


def _about_weighted_mean(means: Sequence[Array], variances: Sequence[Array]) -> Array:
    """Σ (xᵢ − x̄)²/vᵢ, taking in one group at a time, so that nothing large is subtracted."""
    centre, spread = means[0], variances[0]
    total: Array | float = 0.0
    for count, (mean, variance) in enumerate(zip(means[1:], variances[1:], strict=True), start=2):
        gap, both = mean - centre, spread + variance
        step = gap / both
        gap *= step
        gap += total
        total = gap
        if count < len(means):
            step *= spread
            centre, spread = np.add(step, centre, out=step), np.divide(spread, both, out=both)
            spread *= variance
    return np.asarray(total)
