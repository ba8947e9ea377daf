import literal
import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

from waldboot.methods.arrays import SingularError
from waldboot.methods.linear import regression
from waldboot.methods.linear.standard_errors import hc_factors
from waldboot.methods.resampling import Weights, counts, signs


def draw(rng, p, n, *batch):
    x = rng.normal(size=(*batch, p, n))
    x[..., 0, :] = 1
    return x, x.sum(axis=-2) + np.abs(x[..., -1, :]) * rng.exponential(size=(*batch, n))


def weights(scheme, n, n_resamples=60, **options):
    return Weights(scheme, n, n_resamples, np.random.SeedSequence(3), **options)


def replicates(sample, run=()):
    return sample.estimate[run] + sample.deviations[run].T


def test_least_squares_equals_statsmodels(rng):
    x, y = draw(rng, 4, 30, 3)
    fit = regression.least_squares(x, y)
    for run in range(3):
        expected = sm.OLS(y[run], x[run].T).fit()
        np.testing.assert_allclose(fit.coefficients[run], expected.params)
        np.testing.assert_allclose(fit.residuals[run], expected.resid)


@pytest.mark.parametrize("p", [1, 2, 4, 8])
def test_pairs_and_wild_bootstraps_equal_literal_refits(rng, p):
    x, y = draw(rng, p, 40, 4)
    fit, drawn, flips = (
        regression.least_squares(x, y),
        weights(counts, 40, sets=2),
        weights(signs, 40),
    )
    pairs, redraws = regression.pairs_bootstrap(fit, drawn, rng)
    wild = regression.wild_bootstrap(fit, flips)
    assert not redraws.any()
    for run in range(4):
        expected = literal.pairs_replicates(x[run].T, y[run], literal.matrix_of(drawn, run // 2))
        np.testing.assert_allclose(replicates(pairs, run), expected)
        expected = literal.wild_replicates(x[run].T, y[run], literal.matrix_of(flips))
        np.testing.assert_allclose(replicates(wild, run), expected)


def test_pairs_bootstrap_stays_accurate_for_nearly_collinear_predictors(rng):
    x, y = draw(rng, 3, 40)
    x[2] = x[1] + 1e-7 * x[2]
    sample, _ = regression.pairs_bootstrap(regression.least_squares(x, y), weights(counts, 40), rng)
    expected = literal.pairs_replicates(x.T, y, literal.matrix_of(weights(counts, 40)))
    np.testing.assert_allclose(replicates(sample), expected, rtol=1e-5)


def test_wild_covariance_tends_to_the_statsmodels_hc1_sandwich(rng):
    x, y = draw(rng, 3, 12)
    sample = regression.wild_bootstrap(regression.least_squares(x, y), weights(signs, 12, 200_000))
    expected = sm.OLS(y, x.T).fit().cov_HC1
    np.testing.assert_allclose(sample.covariance(), expected, atol=0.01 * expected.max())


@pytest.mark.parametrize(
    ("n", "sizes"), [(100, [15, 14, 14, 15, 14, 14, 14]), (21, [7, 7, 7]), (9, [9]), (6, [2, 2, 2])]
)
def test_sliced_variances_equal_literal_ones(rng, n, sizes):
    x, y = draw(rng, 3, n, 2)
    found = regression.sliced_variances(regression.least_squares(x, y), len(sizes))
    for run in range(2):
        np.testing.assert_allclose(found[run], literal.slice_variances(x[run].T, y[run], sizes))


def test_parametric_bootstrap_has_the_normal_law_of_section_4(rng):
    x, y = draw(rng, 3, 40)
    variances, solver = rng.exponential(size=40), np.linalg.inv(x @ x.T) @ x
    sample = regression.parametric_bootstrap(
        regression.least_squares(x, y), variances, 200_000, rng
    )
    expected = solver @ np.diag(variances) @ solver.T
    np.testing.assert_allclose(sample.covariance(), expected, atol=0.01 * expected.max())
    np.testing.assert_allclose(replicates(sample).mean(axis=0), literal.ols(x.T, y), atol=0.003)


@given(st.integers(0, 10**6))
def test_bootstraps_are_regression_scale_and_affine_equivariant(seed):
    rng = np.random.default_rng(seed)
    (x, y), shift, a = draw(rng, 3, 40), rng.normal(size=3), rng.normal(size=(3, 3)) + 4 * np.eye(3)
    fit, moved = regression.least_squares(x, y), regression.least_squares(a @ x, 5 * y + shift @ x)
    for bootstrap in (
        lambda f: regression.pairs_bootstrap(f, weights(counts, 40), rng)[0],
        lambda f: regression.wild_bootstrap(f, weights(signs, 40)),
    ):
        expected = 5 * replicates(bootstrap(fit)) + shift
        np.testing.assert_allclose(replicates(bootstrap(moved)) @ a, expected, atol=1e-9)


def test_float32_products_equal_float64(rng):
    fit = regression.least_squares(*draw(rng, 8, 100, 5))
    single, double = (
        regression.pairs_bootstrap(fit, weights(counts, 100, dtype=dtype), rng)[0].deviations
        for dtype in (np.float32, np.float64)
    )
    np.testing.assert_allclose(single, double, atol=1e-5)


@pytest.mark.parametrize("batch", [(), (2,)])
def test_singular_resamples_are_drawn_again_and_counted(rng, batch):
    """A resample misses both ones of a dummy with probability (28/30)³⁰."""
    x, y = draw(rng, 3, 30, *batch)
    x[..., 2, :] = np.arange(30) < 2
    drawn, run = weights(counts, 30, 4000), (0,) * len(batch)
    sample, redraws = regression.pairs_bootstrap(regression.least_squares(x, y), drawn, rng)
    chance = (28 / 30) ** 30
    assert redraws[run] == pytest.approx(4000 * chance / (1 - chance), rel=0.15)
    sound = literal.matrix_of(drawn)[:, :2].any(axis=1)
    expected = literal.pairs_replicates(x[run].T, y[run], literal.matrix_of(drawn)[sound])
    np.testing.assert_allclose(replicates(sample, run)[sound], expected)
    redrawn = replicates(sample, run)[~sound]
    np.testing.assert_allclose(redrawn.std(axis=0), expected.std(axis=0), rtol=0.2)


def test_redrawing_gives_up_at_its_cap(rng):
    fit = regression.least_squares(*draw(rng, 19, 20))
    with pytest.raises(SingularError, match="after 100 redraws"):
        regression.pairs_bootstrap(fit, weights(counts, 20), rng)


def test_unusable_designs_are_refused(rng):
    x, y = draw(rng, 3, 10)
    with pytest.raises(SingularError, match="linearly dependent"):
        regression.least_squares(np.vstack([x, x[1] + x[2]]), y)
    with pytest.raises(ValueError, match="more than 3"):
        regression.least_squares(x[:, :3], y[:3])
    with pytest.raises(FloatingPointError, match="not finite"):
        regression.least_squares(x, y * np.nan)
    with pytest.raises(ValueError, match="1 to 5 slices"):
        regression.sliced_variances(regression.least_squares(x, y), 6)


@pytest.mark.parametrize("spoilt", [0, 1])
def test_one_value_that_is_not_finite_is_an_error(rng, spoilt):
    data = draw(rng, 2, 8)
    data[spoilt][..., -1] = np.inf
    with pytest.raises(FloatingPointError, match="not finite"):
        regression.least_squares(*data)


@pytest.mark.parametrize("p", [1, 2, 3])
def test_the_hc4_factors_equal_their_definition(rng, p):
    x = rng.lognormal(size=(12, p))
    h = np.diag(x @ np.linalg.pinv(x))
    expected = (1 - h) ** -np.minimum(h / h.mean(), 4)
    np.testing.assert_allclose(hc_factors(4, np.linalg.qr(x).Q.T), expected)
