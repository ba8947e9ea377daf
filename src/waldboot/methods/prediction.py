"""Prediction regions for the multivariate linear model, from Section 3 of Olive (2013).

Each is a region for a new residual vector. Moved to a prediction, it is a region for the response.
"""

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.quantiles import corrected_level
from waldboot.methods.reference_laws import ChiSquareLaw, ObservedLaw
from waldboot.methods.regions import Region
from waldboot.methods.rmvn import Scatter

PREDICTION_REGIONS = ("nonparametric", "semiparametric", "normal")


def observed_region(scatter: Scatter, alpha: float) -> Region:
    """Covers the share q_n of the cases.

    It is the nonparametric region for the classical estimate, and the semiparametric for RMVN.
    """
    return Region(
        scatter.centre, scatter.dispersion, ObservedLaw(_level(scatter, alpha), scatter.distances)
    )


def normal_region(scatter: Scatter, alpha: float) -> Region:
    """Covers the share q_n of a normal law with the RMVN estimate for its parameters."""
    return Region(
        scatter.centre,
        scatter.dispersion,
        ChiSquareLaw(_level(scatter, alpha), scatter.centre.shape[-1]),
    )


def volume(region: Region, scatter: Scatter) -> Array:
    """As a multiple of the unit ball's."""
    return region.radius ** scatter.centre.shape[-1] * np.exp(
        scatter.dispersion.log_determinant / 2
    )


def _level(scatter: Scatter, alpha: float) -> float:
    return corrected_level(alpha, *scatter.cases.shape[-2:])
