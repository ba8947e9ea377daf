"""Bootstrap confidence regions, for any dispersion matrix.

`level` is the share of the replicates that a region covers: 1 − alpha, or `corrected_level`.
"""

from dataclasses import dataclass, replace

import numpy as np

from waldboot.methods.arrays import Array, Flags
from waldboot.methods.dispersion import Dispersion, Matrix
from waldboot.methods.quantiles import corrected_level
from waldboot.methods.reference_laws import ObservedLaw, ReferenceLaw
from waldboot.methods.resampling import BootstrapSample

REGIONS = ("prediction_region", "hybrid", "bickel_ren")


@dataclass(frozen=True)
class WaldTest:
    """A squared distance from the null value, which rejects above the cutoff of its law."""

    statistic: Array
    law: ReferenceLaw

    @property
    def cutoff(self) -> Array:
        return self.law.cutoff

    @property
    def p_value(self) -> Array:
        return self.law.p_value(self.statistic)

    @property
    def rejects(self) -> Flags:
        return self.statistic > self.cutoff


@dataclass(frozen=True)
class Region:
    """The closed ellipsoid about `centre`, (..., g), out to the cutoff of `law`."""

    centre: Array
    dispersion: Dispersion
    law: ReferenceLaw

    @property
    def cutoff(self) -> Array:
        return self.law.cutoff

    def test(self, null: Array | float = 0.0) -> WaldTest:
        """The test that rejects when `null` lies outside the region."""
        statistic = self.dispersion.squared_distance((self.centre - null)[..., None])[..., 0]
        return WaldTest(statistic, self.law)

    @property
    def radius(self) -> Array:
        """The cutoff as a distance D, which the papers call a test's length."""
        return np.sqrt(self.cutoff)


def bickel_ren_region(sample: BootstrapSample, dispersion: Dispersion, level: float) -> Region:
    """The BR region (4), centred at the estimate."""
    distances = dispersion.squared_distance(sample.deviations)
    return Region(sample.estimate, dispersion, ObservedLaw(level, distances))


def prediction_region(sample: BootstrapSample, dispersion: Dispersion, level: float) -> Region:
    """The PR region (5), centred at the mean of the replicates."""
    distances = dispersion.squared_distance(sample.centred)
    return Region(sample.estimate + sample.bias, dispersion, ObservedLaw(level, distances))


def hybrid_region(sample: BootstrapSample, prediction: Region) -> Region:
    """The hybrid region: the sample's PR region, moved to be centred at the estimate."""
    return replace(prediction, centre=sample.estimate)


def three_regions(
    sample: BootstrapSample, dispersion: Dispersion, level: float
) -> dict[str, Region]:
    prediction = prediction_region(sample, dispersion, level)
    regions = (
        prediction,
        hybrid_region(sample, prediction),
        bickel_ren_region(sample, dispersion, level),
    )
    return dict(zip(REGIONS, regions, strict=True))


def covariance_regions(sample: BootstrapSample, alpha: float) -> dict[str, Region]:
    """The three regions with the bootstrap covariance matrix, at the corrected level."""
    return three_regions(sample, *_estimated(sample, alpha))


def covariance_prediction_region(sample: BootstrapSample, alpha: float) -> Region:
    """The first of `covariance_regions`: the prediction region method of Pathiravasan (2015)."""
    return prediction_region(sample, *_estimated(sample, alpha))


def _estimated(sample: BootstrapSample, alpha: float) -> tuple[Dispersion, float]:
    dispersion = Matrix(sample.covariance(), "the bootstrap covariance matrix")
    return dispersion, corrected_level(alpha, sample.dimension, sample.n_resamples)
