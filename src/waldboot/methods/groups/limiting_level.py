"""What the classical test's level tends to when the groups' covariance matrices differ."""

from collections.abc import Sequence

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.groups.contrasts import contrast_covariance
from waldboot.methods.quadratic_forms import Probability, QuadraticForm
from waldboot.methods.reference_laws import ChiSquareLaw


def classical_limit(covariances: Sequence[Array], proportions: Sequence[float]) -> QuadraticForm:
    """The limiting null law of t₀, the form uᵀC⁻¹u of Section 1, for any data with these moments.

    `proportions` may be the group sizes themselves.
    """
    if min(proportions) <= 0:
        raise ValueError(f"every group needs a proportion above zero, not {list(proportions)}")
    shares = np.divide(proportions, sum(proportions))
    common = np.tensordot(shares, covariances, axes=1)
    wrong = contrast_covariance([common / share for share in shares])
    right = contrast_covariance(
        [own / share for own, share in zip(covariances, shares, strict=True)]
    )
    return QuadraticForm.of_normal(np.linalg.inv(wrong), right)


def limiting_level(
    covariances: Sequence[Array], proportions: Sequence[float], alpha: float
) -> Probability:
    """The chance that the classical test of nominal level `alpha` rejects, as the groups grow."""
    law = classical_limit(covariances, proportions)
    return law.survival(
        float(ChiSquareLaw(1 - alpha, len(covariances[0]) * (len(proportions) - 1)).cutoff)
    )
