import literal
import numpy as np
import pytest
from scipy import stats

from waldboot.methods.resampling import BootstrapSample, Weights, counts, signs


def weights(scheme=counts, n=13, n_resamples=50, **options):
    return Weights(scheme, n, n_resamples, np.random.SeedSequence(5), **options)


def test_counts_are_multinomial():
    drawn = literal.matrix_of(weights(n=4, n_resamples=20_000))
    patterns, seen = np.unique(drawn, axis=0, return_counts=True)
    expected = 20_000 * stats.multinomial(4, [0.25] * 4).pmf(patterns)
    assert len(patterns) == 35
    assert stats.chisquare(seen, expected).pvalue > 0.001


def test_signs_are_fair_and_independent():
    patterns, seen = np.unique(
        literal.matrix_of(weights(signs, 3, 8000)), axis=0, return_counts=True
    )
    assert set(patterns.ravel()) == {-1, 1}
    assert len(patterns) == 8
    assert stats.chisquare(seen).pvalue > 0.001


@pytest.mark.parametrize("scheme", [counts, signs])
@pytest.mark.parametrize("block_bytes", [1, 1000, 4000])
def test_draws_do_not_depend_on_block_size_or_keeping(scheme, block_bytes):
    whole, pieces = (
        weights(scheme, sets=3, keep=True),
        weights(scheme, sets=3, block_bytes=block_bytes),
    )
    assert max(block.nbytes for _, block in pieces.blocks()) <= max(block_bytes, 3 * 13 * 8)
    for which in range(3):
        assert (literal.matrix_of(whole, which) == literal.matrix_of(pieces, which)).all()


def test_sums_equal_those_of_literal_resamples_with_each_set_serving_its_runs(rng):
    values, drawn = rng.normal(size=(6, 2, 13)), weights(sets=3, block_bytes=2000)
    sums = drawn.sums(values)
    for run in range(6):
        rows = literal.matrix_of(drawn, run // 2)
        expected = [literal.resample(values[run].T, row).sum(axis=0) for row in rows]
        np.testing.assert_allclose(sums[run].T, expected, atol=1e-12)
    assert (literal.matrix_of(drawn, 0) != literal.matrix_of(drawn, 1)).any()


def test_bootstrap_covariance_equals_numpy_cov(rng):
    sample = BootstrapSample(rng.normal(size=3), rng.exponential(size=(3, 40)))
    np.testing.assert_allclose(sample.covariance(), np.cov(sample.deviations))
