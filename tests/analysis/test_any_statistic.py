import numpy as np
import pytest
from data_sets import linear
from scipy import stats
from scipy.spatial.distance import mahalanobis

import waldboot

DATA = linear()[["y", "a"]]


def test_regions_are_the_papers_formulas_on_the_replicates():
    result = waldboot.bootstrap(
        DATA, lambda data: data.std(), null=[1, 0.5], n_resamples=400, rng=1
    )
    estimate, replicates = result.estimate, result.replicates
    np.testing.assert_allclose(estimate, DATA.std())
    inverse, mean = np.linalg.inv(np.cov(replicates.T)), replicates.mean(axis=0)
    for name, centre, about in (
        ("bickel_ren", estimate, estimate),
        ("prediction_region", mean, mean),
        ("hybrid", estimate, mean),
    ):
        region = result.regions[name]
        cutoff = np.quantile(
            [mahalanobis(each, about, inverse) ** 2 for each in replicates], 0.9525
        )
        np.testing.assert_allclose([*region.centre, region.cutoff], [*centre, cutoff])
        inside = [mahalanobis(each, centre, inverse) ** 2 <= cutoff for each in replicates]
        assert [region.contains(each) for each in replicates] == inside
        assert result.tests[name].statistic == pytest.approx(
            mahalanobis([1, 0.5], centre, inverse) ** 2
        )
    assert set(result.to_frame()["parameter"]) == {"y", "a"}


def test_the_percentile_interval_of_two_samples_agrees_with_scipy(rng):
    samples = rng.exponential(size=50), rng.exponential(2, size=70)

    def ratio(a, b, axis=-1):
        return a.mean(axis) / b.mean(axis)

    table = waldboot.bootstrap(samples, ratio, n_resamples=5000, rng=1).intervals.set_index(
        "method"
    )
    theirs = stats.bootstrap(samples, ratio, method="percentile", rng=2).confidence_interval
    assert tuple(table.loc["percentile", ["lower", "upper"]]) == pytest.approx(theirs, rel=0.03)
    assert list(table.index) == [
        "percentile",
        "shorth",
        "prediction_region",
        "bickel_ren",
        "hybrid",
    ]


def test_a_statistic_that_sorts_in_place_leaves_the_data_alone(rng):
    values = rng.standard_normal(30)
    before = values.copy()
    waldboot.bootstrap(values, lambda x: x.sort() or x[15], n_resamples=100, rng=1)
    assert np.array_equal(values, before)


def test_a_constant_coordinate_is_named_and_the_identity_still_works():
    def statistic(values):
        return [values.mean(), 0.1]

    singular = waldboot.bootstrap(DATA["y"], statistic, n_resamples=100, rng=1)
    assert singular.regions == {}
    assert "'t2' is the same in every resample" in singular.not_run["regions"]
    plain = waldboot.bootstrap(DATA["y"], statistic, dispersion="identity", n_resamples=100, rng=1)
    assert plain.regions["bickel_ren"].contains(plain.estimate)
    assert not plain.regions["bickel_ren"].contains(0)


@pytest.mark.parametrize(
    ("statistic", "message"),
    [
        (lambda x: 1.0 if 0 in x else np.nan, r"resample \d+ is not finite"),
        (np.unique, r"resample 1 has \d+ values, not 20"),
        (lambda x: "high", "the data is not a number"),
    ],
)
def test_a_statistic_that_misbehaves_is_refused(statistic, message):
    with pytest.raises(ValueError, match=message):
        waldboot.bootstrap(np.arange(20), statistic, rng=1)


def test_series_are_matched_by_their_labels():
    labels = linear()["f"].where(linear()["a"] < 2.5, "p")
    by_size = waldboot.bootstrap(
        labels, lambda x: x.value_counts(), dispersion="identity", n_resamples=100, rng=1
    )
    by_name = waldboot.bootstrap(
        labels,
        lambda x: x.value_counts()[labels.value_counts().index],
        dispersion="identity",
        n_resamples=100,
        rng=1,
    )
    assert np.array_equal(by_size.replicates, by_name.replicates)
    assert by_size.regions["bickel_ren"].contains(labels.value_counts()[::-1])
    with pytest.raises(ValueError, match="one for each of p, "):
        by_size.regions["bickel_ren"].contains([1])
