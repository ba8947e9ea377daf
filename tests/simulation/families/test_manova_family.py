import literal
import numpy as np
import pytest
import toy
from scipy import stats

from waldboot.simulation.engine.runner import Runner
from waldboot.simulation.families.manova import Manova


@pytest.mark.parametrize(("unscaled", "last"), [(False, [9, 18]), (True, [1, 1])])
def test_groups_have_the_stated_means_and_covariances(rng, unscaled, last):
    cell = Manova(
        m=2, sizes=(50_000,) * 3, sigmas=(1, 2, 3), deltas=(1, 2, 3), last_unscaled=unscaled
    )
    for [group], delta, variances in zip(
        cell.draw(rng, 1), (1, 2, 3), ([1, 2], [4, 8], last), strict=True
    ):
        np.testing.assert_allclose(group.mean(axis=1), delta, atol=0.08)
        np.testing.assert_allclose(np.cov(group), np.diag(variances), atol=0.03 * max(variances))


def test_outcomes_are_the_decisions_of_the_literal_tests(rng):
    cell = Manova(m=2, sizes=(8, 12, 20), sigmas=(2, 1, 1), deltas=(0, 0, 1), B=40, alpha=0.1)
    data, twin = cell.draw(rng, 100), toy.resampler()
    outcomes = cell.analyse(data, toy.resampler())
    counts = [literal.matrix_of(twin.counts(n, 40)) for n in cell.sizes]
    for run in range(100):
        tests = literal.manova_tests([group[run].T for group in data], counts, 0.1)
        for name, (statistic, cutoff) in tests.items():
            assert outcomes[f"{name}_coverage"][run] == (statistic <= cutoff)
    assert all(10 < values.sum() < 90 for values in outcomes.values())


@pytest.mark.parametrize("delta", [0, 0.8])
def test_classical_coverage_follows_the_noncentral_f_law(delta):
    """For two normal groups with one covariance, T² is exactly a multiple of an F variable."""
    cell = Manova(m=2, sizes=(10, 20), deltas=(delta, 0), B=20)
    noncentrality = delta**2 * (1 + 1 / 2) / (1 / 10 + 1 / 20)
    cutoff = 2 * stats.f.ppf(0.95, 2, 10) * 27 / (28 * 2)
    measure = cell.measures()[0]
    found = measure.estimate(Runner(cell, seed=3).compute(range(20_000)).outcomes)
    assert abs(found.value - stats.ncf.cdf(cutoff, 2, 27, noncentrality)) < 3.5 * found.mcse
    assert measure.null_holds == (delta == 0)
