import numpy as np
import pytest
from scipy import stats

from waldboot.methods import stopping
from waldboot.methods.stopping import CloseCallError, PendingTest


class Known:
    """Open runs whose distances are all known beforehand. It counts those that are asked for."""

    def __init__(self, distances):
        self.all, self.used = distances, 0

    def distances(self, resamples):
        self.used += self.all[..., resamples].size
        return self.all[..., resamples]

    def keep(self, runs):
        self.all = self.all[:, runs]


def pending(statistic, level, slack=0.0):
    return PendingTest(statistic - slack, statistic + slack, level)


@pytest.mark.parametrize(
    ("level", "seen", "resamples"),
    [(0.95, 48, 4000), (0.975, 768, 1000), (0.9, 96, 201), (0.5, 192, 400), (0.999, 48, 200)],
)
def test_the_stopping_counts_are_the_first_beyond_the_risk_in_scipy_s_law(level, seen, resamples):
    accepts, rejects = stopping.stopping_counts(level, seen, resamples)
    # With the distances 1, …, B, a total of t is reached by a statistic in (B − t, B − t + 1].
    cutoff, totals = np.quantile(np.arange(1, resamples + 1), level), np.arange(resamples + 1)
    may_reject = stats.hypergeom(resamples, totals[resamples - totals + 1 > cutoff], seen)
    may_accept = stats.hypergeom(resamples, totals[resamples - totals < cutoff], seen)
    assert may_reject.sf(accepts - 1).max() < stopping.RISK <= may_reject.sf(accepts - 2).max()
    assert may_accept.cdf(rejects).max() < stopping.RISK <= may_accept.cdf(rejects + 1).max()


@pytest.mark.parametrize("resamples", [1000, 2, 3, 21, 48, 49, 97])
@pytest.mark.parametrize("worth_a_look", [0, 30_000])
def test_the_decisions_are_those_of_numpy_s_quantile_of_all_distances(rng, resamples, worth_a_look):
    distances, levels = rng.chisquare(3, (2, 500, resamples)), (0.95, 0.5)
    statistics = rng.chisquare(3, (2, 500)) * rng.choice([1, 3], 500)
    tests = list(map(pending, statistics, levels))
    found = stopping.early_rejections(tests, Known(distances), resamples, worth_a_look)
    for flags, statistic, own, level in zip(found, statistics, distances, levels, strict=True):
        np.testing.assert_array_equal(flags, statistic > np.quantile(own, level, axis=-1))


@pytest.mark.parametrize("noncentrality", [0, 100])
def test_clear_cases_on_either_side_use_few_resamples(rng, noncentrality):
    runs = Known(distances := rng.chisquare(3, (1, 200, 4000)))
    statistic = rng.noncentral_chisquare(3, noncentrality, 200)
    stopping.early_rejections([pending(statistic, 0.95)], runs, 4000)
    assert runs.used < distances.size / 5


@pytest.mark.parametrize("side", [-1, 1])
def test_a_statistic_within_rounding_of_its_cutoff_is_left_to_the_full_bootstrap(rng, side):
    distances = rng.chisquare(3, (1, 5, 400))
    statistic = np.quantile(distances[0], 0.95, axis=-1) + side * np.array([1, 1, 1, 1, 1e-7])
    found = stopping.early_rejections([pending(statistic, 0.95, 1e-8)], Known(distances), 400)
    assert (found == (side > 0)).all()
    with pytest.raises(CloseCallError):
        stopping.early_rejections([pending(statistic, 0.95, 1e-6)], Known(distances), 400)


def test_many_ties_are_left_to_the_full_bootstrap_at_the_first_look(rng):
    runs = Known(distances := rng.poisson(3, (1, 50, 1000)).astype(float))
    with pytest.raises(CloseCallError):
        stopping.early_rejections([pending(distances[0, :, -1], 0.95)], runs, 1000)
    assert runs.used < distances.size / 10
