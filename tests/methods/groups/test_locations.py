import literal
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from waldboot.methods.groups.locations import Median, TrimmedMean
from waldboot.methods.resampling import Weights, counts


def weights(n, scheme=counts, resamples=25, **options):
    return Weights(scheme, n, resamples, np.random.SeedSequence(2), **options)


def uncentred(location, sample, drawn):
    """Its resampled estimates from the sample itself, so that they can be compared exactly."""
    ranked = location.centred(sample)
    values = np.take_along_axis(sample, ranked.order, axis=-1)
    np.testing.assert_array_equal(values - ranked.estimate, ranked.values)
    return location.resampled(ranked._replace(values=values), drawn)


def on_resamples(statistic, sample, drawn):
    return np.stack([statistic(literal.resample(sample.T, row), axis=0) for row in drawn], axis=-1)


@pytest.mark.parametrize("n", [1, 2, 3, 4, 7, 50, 101, 251, 252, 253, 254, 256, 1000])
@pytest.mark.parametrize("tied", [False, True])
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_bootstrap_medians_equal_numpy_medians_of_the_same_resamples(rng, n, tied, dtype):
    sample = rng.normal(size=(4, 3, n)).astype(dtype)
    sample = sample.round() if tied else sample
    drawn = weights(n, sets=2, dtype=dtype, block_bytes=160 * n)
    found = uncentred(Median(), sample, drawn)
    for run in range(4):
        expected = on_resamples(np.median, sample[run], literal.matrix_of(drawn, run // 2))
        np.testing.assert_array_equal(found[run], expected)
    np.testing.assert_array_equal(
        Median().estimate(sample)[..., 0], np.median(sample.astype(float), axis=-1)
    )


@pytest.mark.parametrize("n", [5, 126, 200, 251, 300])
@pytest.mark.parametrize("resamples", [24, 25])
def test_medians_survive_resamples_that_repeat_a_single_case(rng, n, resamples):
    sample = np.sort(rng.normal(size=(1, n))) * [[1], [-1]]
    drawn = weights(
        n,
        lambda rng, resamples, n: n * np.eye(n, dtype=int)[np.arange(resamples) % 2 - 1],
        resamples,
    )
    expected = on_resamples(np.median, sample, literal.matrix_of(drawn))
    np.testing.assert_array_equal(uncentred(Median(), sample, drawn), expected)


@pytest.mark.parametrize("n", [40, 300])
@pytest.mark.parametrize("first", [0, 1e15, -1e300])
def test_values_that_differ_only_in_their_last_bits_are_sorted_exactly(rng, n, first):
    sample = 1 + np.finfo(float).eps * rng.integers(1000, size=(3, n))
    sample[:, 0] = first
    order = Median().centred(sample).order
    np.testing.assert_array_equal(np.take_along_axis(sample, order, axis=-1), np.sort(sample))
    np.testing.assert_array_equal(np.sort(order), np.indices(order.shape)[1])


def test_medians_of_more_coordinates_than_fit_one_tile(rng):
    sample, drawn = rng.normal(size=(24_000, 6)), weights(6)
    expected = on_resamples(np.median, sample, literal.matrix_of(drawn))
    np.testing.assert_array_equal(uncentred(Median(), sample, drawn), expected)


@given(st.integers(0, 10**6), st.integers(2, 40), st.floats(0, 0.49))
@pytest.mark.slow
def test_trimmed_means_equal_scipy(seed, n, proportion):
    sample, drawn = np.random.default_rng(seed).normal(size=(3, n)).round(1), weights(n)
    location = TrimmedMean(proportion)
    expected = on_resamples(
        lambda x, axis: stats.trim_mean(x, proportion), sample, literal.matrix_of(drawn)
    )
    np.testing.assert_allclose(uncentred(location, sample, drawn), expected, atol=1e-12)
    np.testing.assert_allclose(
        location.estimate(sample)[:, 0], stats.trim_mean(sample.T, proportion), atol=1e-12
    )


def test_trimming_everything_is_refused():
    with pytest.raises(ValueError, match=r"0\.5"):
        TrimmedMean(0.5)


@pytest.mark.parametrize("n", [254, 256, 258])
def test_the_median_of_a_resample_that_holds_only_the_upper_half(n):
    def upper_half_twice(rng, count, n):
        return np.tile(2 * (np.arange(n) >= n // 2), (count, 1))

    sample = np.arange(n, dtype=float)[None]
    found = uncentred(Median(), sample, weights(n, upper_half_twice))
    np.testing.assert_allclose(found, np.median(sample[0, n // 2 :]))
