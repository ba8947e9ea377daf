"""Wald type tests that the contrasts of some groups are zero (Section 3).

With one group they are Hotelling's test and its analogues, with two the two-sample tests, and
with more the one-way MANOVA type tests. They differ in the dispersion matrix and in the cutoff.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple, get_args

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.criteria import Roots, roots_of
from waldboot.methods.dispersion import Dispersion, Identity, Matrix, cholesky
from waldboot.methods.groups.contrasts import Groups, dimension_of, pooled
from waldboot.methods.groups.locations import Location, Mean
from waldboot.methods.quantiles import corrected_level
from waldboot.methods.reference_laws import FLaw
from waldboot.methods.regions import Region, WaldTest, bickel_ren_region, prediction_region
from waldboot.methods.resampling import BootstrapSample

DispersionName = Literal["identity", "diagonal", "pooled", "per_group", "bootstrap"]
DispersionChoice = DispersionName | Array
"""A dispersion matrix by name, or a given g × g matrix."""

DISPERSIONS = get_args(DispersionName)


class RegionTests(NamedTuple):
    prediction_region: WaldTest
    bickel_ren: WaldTest


def classical_test(groups: Groups, alpha: float, df: float) -> WaldTest:
    """t₀ with the pooled covariance, against g·F(g, df).

    By Theorem 2, t₀ is n − p times the Hotelling–Lawley trace.
    """
    return _f_test(groups, "pooled", alpha, df)


def hotelling_test(groups: Groups, alpha: float) -> WaldTest:
    """T² for the mean of one sample or the difference of two, exact for normal data."""
    m, df = groups.variables, sum(groups.sizes) - len(groups.sizes)
    law = FLaw(1 - alpha, m, df - m + 1, scale=m * df / (df - m + 1))
    return Region(groups.contrasts, groups.pooled_dispersion, law).test()


def large_sample_test(groups: Groups, alpha: float, df: float) -> WaldTest:
    """Test (13): t₀ with each group's own covariance, against g·F(g, df)."""
    return _f_test(groups, "per_group", alpha, df)


def bootstrap_cutoff_test(groups: Groups, sample: BootstrapSample, level: float) -> WaldTest:
    """The classical statistic against the BR cutoff, with the pooled matrix held fixed."""
    return bickel_ren_region(sample, chosen_dispersion(groups, "pooled", sample), level).test()


def region_tests(
    groups: Groups, sample: BootstrapSample, choice: DispersionChoice, level: float
) -> RegionTests:
    """The PR and BR tests. With C = I they depend on the units, and on which group comes last."""
    dispersion = chosen_dispersion(groups, choice, sample)
    regions = (
        region(sample, dispersion, level) for region in (prediction_region, bickel_ren_region)
    )
    return RegionTests(*(region.test() for region in regions))


def usual_level(choice: DispersionChoice, alpha: float, dimension: int, n_resamples: int) -> float:
    """q_B where the dispersion matrix is estimated, and 1 − alpha where it is known."""
    estimated = isinstance(choice, str) and choice != "identity"
    return corrected_level(alpha, dimension, n_resamples) if estimated else 1 - alpha


def check_dispersion(
    choice: DispersionChoice, location: Location, m: int, sizes: Sequence[int], n_resamples: int
) -> None:
    """Refuse, with the reason, a choice that can have no inverse for data of this shape."""
    if not isinstance(choice, str):
        check_given(choice, dimension_of(m, len(sizes)))
    elif choice not in DISPERSIONS:
        raise ValueError(f"dispersion '{choice}' is none of {', '.join(DISPERSIONS)}")
    elif reason := why_no_inverse(choice, location, m, sizes, n_resamples):
        raise ValueError(reason)


def why_no_inverse(
    name: str, location: Location, m: int, sizes: Sequence[int], n_resamples: int
) -> str | None:
    dimension, df, sizes = dimension_of(m, len(sizes)), sum(sizes) - len(sizes), list(sizes)
    if name == "per_group" and min(sizes) <= m:
        return f"{sizes = } must all exceed {m = }, to estimate each group's covariance"
    if name == "pooled" and df < m:
        return f"{sizes = } leave {df} degrees of freedom, too few to pool {m = } variables"
    if name == "bootstrap" and n_resamples <= dimension:
        return (
            f"B = {n_resamples} must exceed the {dimension} contrasts, "
            "for the bootstrap covariance to have an inverse"
        )
    if name == "bootstrap" and location == Mean() and df < dimension:
        return (
            f"resampled means from {sizes = } span only {df} of {dimension} dimensions, "
            "so their covariance has no inverse"
        )
    return None


def check_given(matrix: Array, dimension: int) -> None:
    if matrix.shape[-2:] != (dimension, dimension):
        raise ValueError(
            f"a given dispersion matrix must be {dimension} × {dimension}, one row for each "
            f"contrast, not {' × '.join(map(str, matrix.shape))}"
        )
    if not np.allclose(matrix, matrix.mT, atol=0) or np.linalg.eigvalsh(matrix).min() <= 0:
        raise ValueError("a given dispersion matrix must be symmetric and positive definite")


def one_way_roots(groups: Groups) -> Roots:
    """For the hypothesis that the groups have one mean."""
    sizes, means = np.array(groups.sizes), np.concatenate(groups.locations, axis=-1)
    means -= means[..., -1:]
    effects = np.sqrt(sizes) * (means - (means @ sizes / sizes.sum())[..., None])
    df = int(sizes.sum()) - len(sizes)
    factor = cholesky(df * pooled(groups.covariances, groups.sizes), "the pooled covariance matrix")
    return roots_of(np.linalg.inv(factor) @ effects, len(sizes) - 1, df)


def _f_test(groups: Groups, choice: DispersionName, alpha: float, df: float) -> WaldTest:
    if groups.location != Mean():
        raise ValueError(
            "an F cutoff holds only for means: sample covariances do not estimate the spread of "
            "medians or trimmed means. Use a bootstrap cutoff, which suits any dispersion matrix"
        )
    law = FLaw(1 - alpha, groups.dimension, df, scale=groups.dimension)
    return Region(groups.contrasts, chosen_dispersion(groups, choice, None), law).test()


def chosen_dispersion(
    groups: Groups, choice: DispersionChoice, sample: BootstrapSample | None
) -> Dispersion:
    resamples = sample.n_resamples if sample else 0
    check_dispersion(choice, groups.location, groups.variables, groups.sizes, resamples)
    if not isinstance(choice, str):
        return Matrix(choice, "the given dispersion matrix")
    if sample and choice == "bootstrap":
        return Matrix(sample.covariance(), "the bootstrap covariance matrix")
    if choice == "identity":
        return Identity()
    if choice == "diagonal":
        return groups.diagonal_dispersion
    return groups.pooled_dispersion if choice == "pooled" else groups.per_group_dispersion
