"""One-way MANOVA type tests that two or more groups have the same mean (Section 3).

Each test measures the contrasts (12), every group's mean less the last group's, and they differ
in the dispersion matrix and in the cutoff.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.special import fdtri

from waldboot.methods.arrays import Array
from waldboot.methods.dispersion import Identity, Matrix, covariance
from waldboot.methods.regions import Region, WaldTest, bickel_ren_region, prediction_region
from waldboot.methods.resampling import BootstrapSample, Weights


class Groups:
    """p independent samples of the same m variables, each of shape (..., m, nᵢ)."""

    def __init__(self, samples: Sequence[Array]) -> None:
        self.sizes = [sample.shape[-1] for sample in samples]
        if len(samples) < 2 or min(self.sizes) < 2:
            raise ValueError(f"need two or more groups of two or more, not sizes {self.sizes}")
        means = [sample.mean(axis=-1, keepdims=True, dtype=np.float64) for sample in samples]
        self._centred = [sample - mean for sample, mean in zip(samples, means, strict=True)]
        self.contrasts = _against_last(means)[..., 0]

    @property
    def dimension(self) -> int:
        """g = m(p − 1), the number of contrasts."""
        return self.contrasts.shape[-1]

    @cached_property
    def pooled_dispersion(self) -> Matrix:
        """The covariance of the contrasts if the groups have one covariance matrix."""
        scatter = sum((n - 1) * each for n, each in zip(self.sizes, self._covariances, strict=True))
        pooled = np.divide(scatter, sum(self.sizes) - len(self.sizes))
        matrix = _contrast_covariance([pooled / n for n in self.sizes])
        return Matrix(matrix, "the pooled covariance matrix")

    @cached_property
    def separate_dispersion(self) -> Matrix:
        """The covariance of the contrasts from each group's own covariance matrix."""
        of_means = [each / n for n, each in zip(self.sizes, self._covariances, strict=True)]
        return Matrix(_contrast_covariance(of_means), "the covariance matrix of the contrasts")

    def bootstrap(self, counts: Sequence[Weights]) -> BootstrapSample:
        """The contrasts when each group is resampled by its own counts."""
        shifts = [weights.sums(each) for weights, each in zip(counts, self._centred, strict=True)]
        for shift, n in zip(shifts, self.sizes, strict=True):
            shift /= n
        return BootstrapSample(self.contrasts, _against_last(shifts))

    @cached_property
    def _covariances(self) -> list[Array]:
        return [covariance(centred) for centred in self._centred]


def classical_test(groups: Groups, alpha: float, df: float) -> WaldTest:
    """t₀ with the pooled covariance, against g·F(g, df).

    By Theorem 2, t₀ is n − p times the Hotelling–Lawley trace.
    """
    cutoff = _f_cutoff(groups.dimension, df, alpha)
    return Region(groups.contrasts, groups.pooled_dispersion, cutoff).test()


def large_sample_test(groups: Groups, alpha: float, df: float) -> WaldTest:
    """Test (13): t₀ with each group's own covariance, against g·F(g, df)."""
    cutoff = _f_cutoff(groups.dimension, df, alpha)
    return Region(groups.contrasts, groups.separate_dispersion, cutoff).test()


def bootstrap_cutoff_test(groups: Groups, sample: BootstrapSample, level: float) -> WaldTest:
    """The classical statistic against the BR cutoff, with the pooled matrix held fixed."""
    return bickel_ren_region(sample, groups.pooled_dispersion, level).test()


def identity_prediction_test(sample: BootstrapSample, level: float) -> WaldTest:
    """The PR test with C = I. It depends on the units, and on which group comes last."""
    return prediction_region(sample, Identity(), level).test()


def identity_bickel_ren_test(sample: BootstrapSample, level: float) -> WaldTest:
    """The BR test with C = I. It depends on the units, and on which group comes last."""
    return bickel_ren_region(sample, Identity(), level).test()


def _f_cutoff(dimension: int, df: float, alpha: float) -> Array:
    if not (df > 0 and 0 < alpha < 1):
        raise ValueError(f"an F cutoff needs df > 0 and 0 < alpha < 1, not {df} and {alpha}")
    return np.asarray(dimension * fdtri(dimension, df, 1 - alpha))


def _against_last(columns: Sequence[Array]) -> Array:
    """p arrays (..., m, k) to their contrasts (..., m(p − 1), k)."""
    *others, last = columns
    *batch, m, k = last.shape
    contrasts = np.empty((*batch, len(others), m, k), last.dtype)
    for group, column in enumerate(others):
        np.subtract(column, last, out=contrasts[..., group, :, :])
    return contrasts.reshape(*batch, -1, k)


def _contrast_covariance(of_means: Sequence[Array]) -> Array:
    """A·diag(V₁, …, V_p)·Aᵀ of (11): V_p in every block, plus Vᵢ in the diagonal blocks."""
    *others, last = of_means
    m = last.shape[-1]
    matrix = np.tile(last, (len(others), len(others)))
    for group, own in enumerate(others):
        block = slice(group * m, (group + 1) * m)
        matrix[..., block, block] += own
    return matrix
