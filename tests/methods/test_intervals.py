import literal
import numpy as np
import pytest

from waldboot.methods import intervals, ties
from waldboot.methods.dispersion import Matrix
from waldboot.methods.regions import bickel_ren_region, prediction_region
from waldboot.methods.resampling import BootstrapSample


@pytest.fixture
def sample(rng):
    return BootstrapSample(rng.normal(size=(2, 3)), rng.exponential(size=(2, 3, 200)) - 0.8)


@pytest.mark.parametrize("count", [1, 2, 100, 194, 200])
def test_shorth_equals_a_search_of_all_intervals(sample, count):
    found = intervals.shorth_interval(sample, count)
    for at in np.ndindex(2, 3):
        expected = literal.shorth(sample.estimate[at] + sample.deviations[at], count)
        np.testing.assert_allclose((found.lower[at], found.upper[at]), expected)


def test_shorth_count_equals_equation_9_by_hand():
    # 200·(0.95 + 1.12·√0.00025) = 193.54, and 1000·(0.9 + 1.12·0.01) = 911.2.
    assert intervals.shorth_count(0.05, 200) == 194
    assert intervals.shorth_count(0.1, 1000) == 912
    assert intervals.shorth_count(0.05, 10) == 10


def test_shorth_refuses_more_replicates_than_there_are(sample):
    with pytest.raises(ValueError, match="201 of 200"):
        intervals.shorth_interval(sample, 201)


@pytest.mark.parametrize(
    ("alpha", "ranks"), [(0.05, (5, 195)), (0.07, (7, 193)), (0.033, (4, 197))]
)
def test_percentile_interval_takes_the_order_statistics_of_equation_7(rng, alpha, ranks):
    shuffled = BootstrapSample(np.array([1000.0]), rng.permutation(np.arange(1.0, 201))[None])
    found = intervals.percentile_interval(shuffled, alpha)
    assert (found.lower[0] - 1000, found.upper[0] - 1000) == ranks


@pytest.mark.parametrize(
    ("interval", "region"),
    [
        (intervals.bickel_ren_interval, bickel_ren_region),
        (intervals.prediction_interval, prediction_region),
    ],
)
def test_symmetric_intervals_are_one_dimensional_regions_for_any_dispersion(
    sample, interval, region
):
    level = 180 / 199  # an order statistic, so that squaring commutes with the quantile
    found = interval(sample, level)
    ellipsoid = region(sample.select([1]), Matrix(np.array([[7.0]])), level)
    for end in (found.lower, found.upper):
        np.testing.assert_allclose(ellipsoid.test(end[:, [1]]).statistic, ellipsoid.cutoff)
    assert (found.length > 0).all()


def test_an_interval_is_closed():
    interval = intervals.Interval(np.array([0.0]), np.array([1.0]))
    assert [interval.contains(x)[0] for x in (-0.1, 0, 1, 1.1)] == [False, True, True, False]


@pytest.mark.parametrize("origin", [-100, 0, 100])
@pytest.mark.parametrize(("beyond", "inside"), [(1e-12, True), (1e-3, False)])
def test_an_end_moves_onto_a_null_value_only_if_rounding_alone_parts_them(origin, beyond, inside):
    interval = intervals.Interval(np.array(origin - 1.0), np.array(origin + 1.0))
    for null in (origin - 1 - beyond, origin + 1 + beyond):
        assert not interval.contains(null)
        assert ties.settled(interval, null).contains(null) == inside
