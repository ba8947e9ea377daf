import math

import numpy as np
import pytest
from scipy import stats

from waldboot.methods.groups.limiting_level import QuadraticForm, limiting_level


def assert_within_its_bound(found, expected, tolerance=1e-6):
    assert abs(found.value - expected) <= found.error <= tolerance


@pytest.mark.parametrize("df", [1, 2, 3, 10, 400])
@pytest.mark.parametrize("noncentrality", [0, 0.5, 30, 5000])
@pytest.mark.parametrize("weight", [2.5, -1e-8])
def test_one_term_equals_scipy_chi_square_laws(df, noncentrality, weight):
    law = stats.ncx2(df, noncentrality) if noncentrality else stats.chi2(df)
    form = QuadraticForm.of_terms(weight, df, noncentrality)
    for p in (1e-9, 1e-4, 0.05, 0.5, 0.9):
        assert_within_its_bound(form.survival(weight * law.isf(p)), p if weight > 0 else 1 - p)
    assert form.survival(0).value == form.survival(-weight).value == (weight > 0)


@pytest.mark.parametrize(("a", "b"), [(1, 1), (2, 7), (6, 3)])
def test_an_indefinite_form_at_zero_equals_scipy_f_law(a, b):
    form = QuadraticForm.of_terms([1 / a, -1.7 / b], [a, b], [2.0, 0])
    assert_within_its_bound(form.survival(0), stats.ncf.sf(1.7, a, b, 2.0))


@pytest.mark.parametrize("tolerance", [1e-3, 1e-6, 1e-10])
def test_unequal_weights_equal_the_closed_form_for_sums_of_exponentials(tolerance):
    weights = [5, 1, 0.02]
    for x in (0.5, 10, 60):
        expected = sum(
            math.exp(-x / (2 * w)) * math.prod(w / (w - v) for v in weights if v != w)
            for w in weights
        )
        found = QuadraticForm.of_terms(weights, 2).survival(x, tolerance)
        assert_within_its_bound(found, expected, tolerance)


def test_a_general_form_agrees_with_simulation(rng):
    matrix, covariance, mean = (
        rng.normal(size=(4, 4)),
        np.cov(rng.normal(size=(4, 7))),
        rng.normal(size=4),
    )
    y = rng.multivariate_normal(mean, covariance, 400_000)
    simulated, form = (
        np.einsum("ri,ij,rj->r", y, matrix, y),
        QuadraticForm.of_normal(matrix, covariance, mean),
    )
    for p in (0.02, 0.5, 0.9):
        found = form.survival(np.quantile(simulated, 1 - p))
        assert found.value == pytest.approx(p, abs=4 * math.sqrt(p * (1 - p) / 400_000))


def test_an_unreachable_tolerance_is_an_error_and_not_a_guess():
    with pytest.raises(ArithmeticError, match="only to within"):
        QuadraticForm.of_terms(1).survival(1e-10)


@pytest.mark.parametrize("terms", [(0,), (np.nan,), (1, 0), (1, 1, -1)])
def test_bad_terms_are_refused(terms):
    with pytest.raises(ValueError, match="a quadratic form needs"):
        QuadraticForm.of_terms(*terms)


def test_the_limiting_level_is_nominal_for_equal_covariances_or_two_equal_groups(rng):
    one, other = np.cov(rng.normal(size=(3, 9))), np.cov(rng.normal(size=(3, 9)))
    assert_within_its_bound(limiting_level([one] * 3, [1, 2, 5], 0.05), 0.05)
    assert_within_its_bound(limiting_level([one, other], [0.5, 0.5], 0.1), 0.1)


def test_the_limiting_level_of_the_pooled_t_test_follows_tau_of_chapter_5():
    rho, gamma = 0.8, 9
    tau = math.sqrt((1 - rho + rho * gamma) / (rho + (1 - rho) * gamma))
    found = limiting_level([np.eye(1), gamma * np.eye(1)], [80, 20], 0.05)
    assert_within_its_bound(found, 2 * stats.norm.sf(stats.norm.isf(0.025) / tau))
