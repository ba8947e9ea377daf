import numpy as np
import pytest
from scipy import stats

from waldboot.methods.arrays import SingularError
from waldboot.methods.linear import multivariate
from waldboot.methods.linear.rmvn import classical, rmvn


def literal_rmvn(x):
    """For one data set, with a row for each case."""
    n, m = x.shape

    def fit(rows):
        return x[rows].mean(axis=0), np.cov(x[rows].T)

    def distances(centre, matrix):
        return np.array([(row - centre) @ np.linalg.inv(matrix) @ (row - centre) for row in x])

    def concentrated(estimate):
        for _ in range(5):
            estimate = fit(distances(*estimate) <= np.median(distances(*estimate)))
        return estimate

    median = np.median(x, axis=0)
    radii = np.linalg.norm(x - median, axis=1)
    dgk, ball = concentrated(fit(slice(None))), concentrated(fit(radii <= np.median(radii)))
    far = np.linalg.norm(dgk[0] - median) > np.median(radii)
    centre, matrix = ball if far or np.linalg.det(ball[1]) < np.linalg.det(dgk[1]) else dgk
    matrix = matrix * np.median(distances(centre, matrix)) / stats.chi2.ppf(0.5, m)
    for _ in range(2):
        kept = distances(centre, matrix) <= stats.chi2.ppf(0.975, m)
        centre, matrix = fit(kept)
        level = min(0.5 * 0.975 * n / kept.sum(), 0.995)
        matrix = matrix * np.median(distances(centre, matrix)) / stats.chi2.ppf(level, m)
    return centre, matrix


@pytest.mark.parametrize("n", [40, 41])
def test_a_batch_equals_the_literal_estimator(rng, n):
    batch = rng.standard_t(3, (8, 3, n))
    batch[4:, :, :15] = 12 + 0.1 * batch[4:, :, :15]
    found = rmvn(batch)
    for cases, centre, matrix in zip(batch, found.centre, found.matrix, strict=True):
        expected = literal_rmvn(cases.T)
        np.testing.assert_allclose(centre, expected[0])
        np.testing.assert_allclose(matrix, expected[1])


@pytest.mark.parametrize(("outliers", "spread"), [(0, 1), (0.4, 0.01), (0.4, 1)])
def test_it_recovers_the_covariance_of_the_clean_cases(rng, outliers, spread):
    cases = rng.standard_normal((20, 2, 1000)) * np.sqrt([[1], [2]])
    bad = slice(int(1000 * outliers))
    cases[..., bad] = spread * cases[..., bad] + [[0], [25]]
    found = rmvn(cases)
    np.testing.assert_allclose(found.matrix.mean(axis=0), np.diag([1, 2]), atol=0.1)
    np.testing.assert_allclose(found.centre.mean(axis=0), 0, atol=0.05)
    assert (classical(cases).matrix[:, 1, 1].min() > 100) == bool(outliers)


@pytest.mark.parametrize("tied", [np.s_[:, :30], np.s_[0, :45]])
def test_a_singular_half_set_is_an_error_that_says_so(rng, tied):
    cases = rng.standard_normal((2, 50))
    cases[tied] = 0.1
    with pytest.raises(SingularError, match="half of the cases lie in one plane"):
        rmvn(cases)


def test_for_normal_errors_all_regions_tend_to_the_true_ellipse(rng):
    cases = rng.standard_normal((2, 50_000)) * [[1], [3]]
    scatters = classical(cases), rmvn(cases)
    for name, region in multivariate.prediction_regions(*scatters, 0.9).items():
        volume = multivariate.volume(region, scatters[name != "nonparametric"])
        assert volume == pytest.approx(3 * stats.chi2.ppf(0.9, 2), rel=0.03)
