import math

import numpy as np
import pytest
from scipy import stats

from waldboot.methods.groups import t_intervals
from waldboot.methods.groups.contrasts import Groups


@pytest.fixture
def samples(rng):
    return [rng.normal(size=(5, 1, 7)), 3 * rng.exponential(size=(5, 1, 16))]


@pytest.mark.parametrize("equal_var", [True, False])
def test_pooled_and_welch_intervals_equal_scipy(samples, equal_var):
    groups = Groups(samples)
    found = (
        t_intervals.pooled_interval(groups, 0.1)
        if equal_var
        else t_intervals.welch_interval(groups, 0.1, whole_df=False)
    )
    expected = stats.ttest_ind(*samples, axis=-1, equal_var=equal_var).confidence_interval(0.9)
    np.testing.assert_allclose((found.lower, found.upper), expected)


def test_whole_degrees_of_freedom_are_scipys_rounded_down(samples):
    welch = stats.ttest_ind(*samples, axis=-1, equal_var=False)
    found = t_intervals.welch_interval(Groups(samples), 0.1, whole_df=True)
    error = (found.lower + found.upper) / 2 / welch.statistic
    np.testing.assert_allclose(found.length / 2, stats.t.ppf(0.95, np.floor(welch.df)) * error)


def test_modified_pooled_interval_equals_equation_5_2(samples):
    found = t_intervals.modified_pooled_interval(Groups(samples), 0.05)
    for run, ([x], [y]) in enumerate(zip(*samples, strict=True)):
        rho, gamma = 7 / 23, y.var(ddof=1) / x.var(ddof=1)
        tau = math.sqrt((1 - rho + rho * gamma) / (rho + (1 - rho) * gamma))
        s_p = math.sqrt((6 * x.var(ddof=1) + 15 * y.var(ddof=1)) / 21)
        half = stats.t.ppf(0.975, 19) * tau * s_p * math.sqrt(1 / 7 + 1 / 16)
        assert found.upper[run, 0] == pytest.approx(x.mean() - y.mean() + half)


def test_three_groups_are_refused(samples):
    with pytest.raises(ValueError, match="exactly two groups"):
        t_intervals.pooled_interval(Groups([*samples, samples[0]]), 0.05)
