import numpy as np
import pytest
from scipy import stats

from waldboot.reporting.comparison.reduction import NullLaw, Paired


def adjusted(null, shifted, alpha=0.05):
    null, shifted = np.atleast_2d(null, shifted)
    return NullLaw(null, np.ones(null.shape, dtype=bool)).adjusted_powers([shifted], alpha)[0]


def test_a_difference_has_the_standard_error_of_the_mean_of_paired_differences(rng):
    rejects = rng.normal(size=300) + 0.5 * rng.normal(size=(3, 300)) > [[0.5], [1], [1.5]]
    found = Paired.mean_of(rejects, np.ones_like(rejects))
    np.testing.assert_allclose(found.mcse, stats.sem(rejects.astype(float), axis=1, ddof=0))
    differences, errors = found.differences()
    paired = rejects[0].astype(float) - rejects[2]
    assert differences[0, 2] == pytest.approx(paired.mean())
    assert errors[0, 2] == pytest.approx(stats.sem(paired, ddof=0))
    assert not errors.diagonal().any()


def test_failed_runs_leave_one_test_alone_and_only_shared_runs_pair(rng):
    rejects = np.tile(rng.random(200) < 0.3, (3, 1))
    usable = np.arange(200) // 100 == [[0], [1], [2]]
    found = Paired.mean_of(rejects, usable)
    np.testing.assert_allclose(found.value[:2], rejects[0].reshape(2, 100).mean(axis=1))
    assert found.differences()[1][0, 1] == pytest.approx(np.hypot(*found.mcse[:2]))
    assert np.isnan([found.value[2], found.mcse[2], found.differences()[1][0, 2]]).all()


@pytest.mark.parametrize("steps", [5, 40, 10**9])
def test_adjusted_power_interpolates_the_curve_of_power_against_level(rng, steps):
    null, shifted = np.ceil(steps * rng.random((2, 333)) ** [[1.5], [4]]) / steps
    cutoffs = np.unique(null)
    corners = [
        (np.mean(null < c), np.mean(shifted < c), np.mean(null <= c), np.mean(shifted <= c))
        for c in cutoffs
    ]
    levels, powers = np.reshape(corners, (-1, 2)).T
    assert adjusted(null, shifted).value == pytest.approx(np.interp(0.05, levels, powers))
    assert adjusted(null, null).value == pytest.approx(0.05)


def test_a_test_that_always_rejects_gains_nothing():
    assert adjusted(np.zeros(100), np.zeros(100)).value == pytest.approx(0.05)


def test_a_miscalibrated_z_test_has_the_power_of_the_exact_one_and_an_honest_error(rng):
    z = rng.normal(size=(400, 1000))  # each row is a whole simulation
    found = adjusted(stats.norm.sf(2 * z), stats.norm.sf(2 * (z + 1.5)))
    assert found.value.mean() == pytest.approx(stats.norm.sf(stats.norm.isf(0.05) - 1.5), abs=0.005)
    assert np.sqrt(np.mean(found.mcse**2)) == pytest.approx(found.value.std(), rel=0.12)
    assert found.value.std() > 1.4 * np.sqrt(0.25 / 1000)  # so a binomial error would not do


def test_null_shares_count_ties_in_single_precision_and_no_failed_run():
    p_values = np.array([[0.05, 0.1, 0.5, 0.9, 0]], dtype=np.float32).astype(float)
    law = NullLaw(p_values, np.array([[True] * 4 + [False]]))
    np.testing.assert_array_equal(law.shares_up_to(np.array([0.01, 0.05, 0.1])), [[0, 0.25, 0.5]])
