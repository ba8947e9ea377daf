import numpy as np
import pytest
from scipy import stats

from waldboot.methods.studentized_range import StudentizedRange

DF = np.array([1, 2.5, 30, 5000])


@pytest.mark.parametrize("k", [3, 200])
def test_cutoffs_and_tails_equal_scipys(k):
    law = StudentizedRange(k)
    cutoff = law.cutoff(0.05, DF)
    np.testing.assert_allclose(stats.studentized_range.sf(cutoff, k, DF), 0.05, atol=1e-8)
    theirs = stats.studentized_range.sf(0.7 * cutoff, k, DF)
    np.testing.assert_allclose(law.tail(0.7 * cutoff, DF), theirs, atol=1e-8)


def test_two_means_give_students_t_far_into_the_tail():
    theirs = np.sqrt(2) * stats.t.isf(0.5e-15, DF)
    np.testing.assert_allclose(StudentizedRange(2).cutoff(1e-15, DF), theirs, rtol=1e-6)


@pytest.mark.parametrize("df", [1, 3.5, 198, 5000])
def test_the_far_tail_lies_between_that_of_one_pair_and_bonferronis(df):
    digits = np.array([10, 13, 40, 120, 140 if df == 1 else 290])  # about the tail's own
    q = np.sqrt(2 * df * (10.0 ** (2 * digits / df) - 1))
    one_pair, df = 2 * stats.t.sf(q / np.sqrt(2), df), np.full(len(q), df)
    np.testing.assert_allclose(StudentizedRange(2).tail(q, df), one_pair, rtol=1e-7)
    ratio = StudentizedRange(4).tail(q, df) / one_pair
    assert ((ratio > 1) & (ratio < 6 + 1e-7)).all()


def test_with_one_degree_of_freedom_the_far_tail_follows_the_mean_range():
    """P(range > q|Z|) tends to √(2/π) E(range)/q, and the mean range of three is 3/√π."""
    found = StudentizedRange(3).tail(np.array([1e30]), np.array([1.0]))
    np.testing.assert_allclose(found, np.sqrt(2) * 3 / np.pi * 1e-30, rtol=1e-7)
