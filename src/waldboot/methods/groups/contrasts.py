"""Independent samples, the contrasts (12) of their locations, and the contrasts' dispersions."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.dispersion import Diagonal, Matrix, covariance
from waldboot.methods.groups.locations import Location, Mean
from waldboot.methods.reference_laws import ChiSquareLaw
from waldboot.methods.regions import WaldTest
from waldboot.methods.resampling import BootstrapSample, Weights
from waldboot.presentation import progress


class Groups:
    """p samples of the same m variables, each of shape (..., m, nᵢ).

    The contrasts are every group's location less the last group's. For a single sample they are
    its location itself.

    `shifts` of shape (S, 1, …, m, 1) are added to the first sample. The locations then have that
    leading axis too, while the spreads and resamples, which a shift leaves alone, are found once.
    """

    def __init__(
        self,
        samples: Sequence[Array],
        location: Location | None = None,
        shifts: Array | None = None,
    ) -> None:
        self._samples, self._shifts = samples, shifts
        self.sizes = [sample.shape[-1] for sample in samples]
        if min(self.sizes, default=0) < 2:
            raise ValueError(f"each group needs two or more cases, but the sizes are {self.sizes}")
        self.location = location or Mean()
        self._centred = [self.location.centred(sample) for sample in samples]
        self.locations = self._shifted([each.estimate for each in self._centred])
        self.contrasts = against_last(self.locations)[..., 0]

    @property
    def variables(self) -> int:
        return self._samples[0].shape[-2]

    @cached_property
    def samples(self) -> Sequence[Array]:
        return self._shifted(self._samples)

    @property
    def dimension(self) -> int:
        """g, the number of contrasts."""
        return self.contrasts.shape[-1]

    def bootstrap(self, counts: Sequence[Weights]) -> BootstrapSample:
        """The contrasts when each group is resampled by its own counts."""
        pairs = zip(self._centred, progress.steps(counts), strict=True)
        shifts = [self.location.resampled(sample, weights) for sample, weights in pairs]
        return BootstrapSample(self.contrasts, against_last(shifts))

    @cached_property
    def variances(self) -> list[Array]:
        """Each group's sample variances, (..., m)."""
        return [np.vecdot(each, each) / (each.shape[-1] - 1) for each in self.about_mean]

    @cached_property
    def pooled_dispersion(self) -> Matrix:
        """The covariance of the mean contrasts, if the groups have one covariance matrix."""
        common = pooled(self.covariances, self.sizes)
        matrix = contrast_covariance([common / n for n in self.sizes])
        return Matrix(matrix, "the pooled covariance matrix")

    @cached_property
    def per_group_dispersion(self) -> Matrix:
        """The covariance of the mean contrasts, from each group's own covariance matrix."""
        of_means = [each / n for n, each in zip(self.sizes, self.covariances, strict=True)]
        return Matrix(contrast_covariance(of_means), "the covariance matrix of the contrasts")

    @cached_property
    def diagonal_dispersion(self) -> Diagonal:
        """The diagonal of `per_group_dispersion`."""
        return Diagonal(contrast_variances(self.variances, self.sizes))

    def _shifted(self, arrays: Sequence[Array]) -> Sequence[Array]:
        if self._shifts is None:
            return arrays
        first, *others = arrays
        count = len(self._shifts)
        return [first + self._shifts, *(np.broadcast_to(x, (count, *x.shape)) for x in others)]

    @cached_property
    def about_mean(self) -> list[Array]:
        if self.location == Mean():
            return [each.values for each in self._centred]
        return [Mean().centred(sample).values for sample in self._samples]

    @cached_property
    def covariances(self) -> list[Array]:
        return [covariance(centred) for centred in self.about_mean]


def dimension_of(m: int, groups: int) -> int:
    """g, the number of contrasts of so many groups with m variables."""
    return m * max(1, groups - 1)


def pooled(spreads: Sequence[Array], sizes: Sequence[int]) -> Array:
    """Variances or covariance matrices, averaged by their degrees of freedom."""
    total = sum((n - 1) * spread for n, spread in zip(sizes, spreads, strict=True))
    return np.divide(total, sum(sizes) - len(sizes))


def contrast_variances(variances: Sequence[Array], sizes: Sequence[int]) -> Array:
    """Those of the mean contrasts, (..., g), from each group's own variances, (..., m)."""
    *others, last = (each / n for n, each in zip(sizes, variances, strict=True))
    return np.concatenate([each + last for each in others] or [last], axis=-1)


def contrast_covariance(of_locations: Sequence[Array]) -> Array:
    """A·diag(V₁, …, V_p)·Aᵀ of (11): V_p in every block, plus Vᵢ in the diagonal blocks."""
    *others, last = of_locations
    if not others:
        return last
    m = last.shape[-1]
    matrix = np.tile(last, (len(others), len(others)))
    for group, own in enumerate(others):
        block = slice(group * m, (group + 1) * m)
        matrix[..., block, block] += own
    return matrix


def against_last(columns: Sequence[Array]) -> Array:
    """p arrays (..., m, k) to their contrasts (..., g, k)."""
    *others, last = columns
    if not others:
        return last
    *batch, m, k = last.shape
    contrasts = np.empty((*batch, len(others), m, k), last.dtype)
    for group, column in enumerate(others):
        np.subtract(column, last, out=contrasts[..., group, :, :])
    return contrasts.reshape(*batch, -1, k)


def box_m(groups: Groups, alpha: float) -> WaldTest:
    """(1 − c)M of Box (1949), against χ², which describes how far the covariance matrices differ.

    Every group needs more rows than responses. It assumes normal rows, and heavy tails alone make
    it large. So no test is ever chosen by it.
    """
    m, k, dfs = groups.variables, len(groups.sizes), [n - 1 for n in groups.sizes]
    common = Matrix(pooled(groups.covariances, groups.sizes), "the pooled covariance matrix")
    statistic = sum(dfs) * common.log_determinant
    for df, own in zip(dfs, groups.covariances, strict=True):
        statistic -= df * Matrix(own, "the covariance matrix of a group").log_determinant
    c = (
        (sum(1 / df for df in dfs) - 1 / sum(dfs))
        * (2 * m**2 + 3 * m - 1)
        / (6 * (m + 1) * (k - 1))
    )
    return WaldTest((1 - c) * statistic.clip(0), ChiSquareLaw(1 - alpha, (k - 1) * m * (m + 1) / 2))
