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
