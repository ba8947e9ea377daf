"""Prediction regions for the multivariate linear model, from Section 3 of Olive (2013).

Each is a region for a new residual vector. Moved to a prediction, it is a region for the response.
"""

from functools import cached_property

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.linear.rmvn import Scatter
from waldboot.methods.quantiles import quantile
from waldboot.methods.reference_laws import ChiSquareLaw, ObservedLaw
from waldboot.methods.regions import Region

PREDICTION_REGIONS = ("nonparametric", "semiparametric", "normal")


class _DistanceLaw(ObservedLaw):
    """Its quantile is interpolated between distances, as Olive's is, not between their squares."""

    @cached_property
    def cutoff(self) -> Array:
        return quantile(np.sqrt(self.distances), self.level) ** 2


def prediction_regions(
    classical: Scatter, robust: Scatter | None, level: float
) -> dict[str, Region]:
    """From the classical and the RMVN estimate of the residuals' centre and dispersion.

    The nonparametric and semiparametric regions cover the share `level` of the residuals, and the
    normal region that share of a normal law. Theorem 2's q_n is `corrected_level(alpha, m, n)`.
    """
    regions = [
        Region(classical.centre, classical.dispersion, _DistanceLaw(level, classical.distances))
    ]
    if robust is not None:
        laws = _DistanceLaw(level, robust.distances), ChiSquareLaw(level, robust.centre.shape[-1])
        regions += [Region(robust.centre, robust.dispersion, law) for law in laws]
    return dict(zip(PREDICTION_REGIONS, regions, strict=False))


def volume(region: Region, scatter: Scatter) -> Array:
    """As a multiple of the unit ball's."""
    return region.radius ** scatter.centre.shape[-1] * np.exp(
        scatter.dispersion.log_determinant / 2
    )
