import literal
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import mahalanobis

from waldboot.methods.arrays import SingularError
from waldboot.methods.dispersion import Identity, Matrix
from waldboot.methods.reference_laws import ObservedLaw
from waldboot.methods.regions import Region, bickel_ren_region, hybrid_region, prediction_region
from waldboot.methods.resampling import BootstrapSample


def regions(sample, dispersion, level):
    prediction = prediction_region(sample, dispersion, level)
    return {
        "prediction_region": prediction,
        "hybrid": hybrid_region(sample, prediction),
        "bickel_ren": bickel_ren_region(sample, dispersion, level),
    }


def skewed_sample(rng, *batch):
    return BootstrapSample(
        rng.normal(size=(*batch, 3)), rng.exponential(size=(*batch, 3, 60)) - 0.7
    )


def test_distance_equals_scipy_mahalanobis(rng):
    matrix, points = np.cov(rng.normal(size=(4, 9))), rng.normal(size=(4, 5))
    expected = [mahalanobis(x, np.zeros(4), np.linalg.inv(matrix)) ** 2 for x in points.T]
    np.testing.assert_allclose(Matrix(matrix).squared_distance(points), expected)


@pytest.mark.parametrize("kind", ["identity", "given", "bootstrap"])
def test_batched_regions_equal_literal_ones(rng, kind):
    sample, null = skewed_sample(rng, 2, 2), np.array([0.5, 0, -1])
    fixed = np.eye(3) if kind == "identity" else np.cov(rng.normal(size=(3, 8)))
    choices = {
        "identity": Identity(),
        "given": Matrix(fixed),
        "bootstrap": Matrix(sample.covariance()),
    }
    found = regions(sample, choices[kind], 0.9)
    for at in np.ndindex(2, 2):
        replicates = sample.estimate[at] + sample.deviations[at].T
        matrix = np.cov(replicates.T) if kind == "bootstrap" else fixed
        for name, pair in literal.region_tests(
            sample.estimate[at], replicates, matrix, 0.9, null
        ).items():
            test = found[name].test(null)
            np.testing.assert_allclose((test.statistic[at], test.cutoff[at]), pair)


@given(st.integers(0, 10**6))
def test_regions_with_the_bootstrap_covariance_are_affine_invariant(seed):
    rng = np.random.default_rng(seed)
    sample, a, shift = (
        skewed_sample(rng),
        rng.normal(size=(3, 3)) + 4 * np.eye(3),
        rng.normal(size=3),
    )
    moved = BootstrapSample(a @ sample.estimate + shift, a @ sample.deviations)
    before, after = (regions(each, Matrix(each.covariance()), 0.95) for each in (sample, moved))
    for name in before:
        assert after[name].test(shift).statistic == pytest.approx(before[name].test().statistic)
        assert after[name].cutoff == pytest.approx(before[name].cutoff)


@given(st.integers(0, 10**6), st.integers(-100, 100))
def test_a_multiple_of_the_dispersion_matrix_gives_the_same_region(seed, power):
    sample = skewed_sample(np.random.default_rng(seed))
    one, other = (
        bickel_ren_region(sample, Matrix(factor * sample.covariance()), 0.9).test()
        for factor in (1, 10.0**power)
    )
    assert one.statistic / one.cutoff == pytest.approx(other.statistic / other.cutoff)


def test_a_region_is_closed():
    region = Region(np.array([3.0, 4.0]), Identity(), ObservedLaw(0.95, np.full(10, 25.0)))
    assert not region.test(0.0).rejects
    assert region.test(-1e-9).rejects
    assert region.radius == 5


@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_a_singular_matrix_is_refused_by_name_in_any_units(rng, scale):
    x = rng.normal(size=(2, 30))
    with pytest.raises(SingularError, match="my matrix is singular"):
        Matrix(scale * np.cov([*x, x[0] / 3 + x[1] / 7]), "my matrix")


def test_a_matrix_with_nan_is_refused():
    with pytest.raises(SingularError, match="not finite"):
        Matrix(np.array([[np.nan]]))


def test_a_dispersion_matrix_with_one_missing_entry_is_an_error():
    with pytest.raises(SingularError, match="not finite"):
        Matrix(np.array([[1, 0], [0, np.nan]]), "it").squared_distance(np.ones((2, 1)))
