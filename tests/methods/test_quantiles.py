from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from waldboot.methods.quantiles import corrected_level, quantile, whole_count


@given(st.integers(0, 10**6), st.integers(1, 300), st.floats(0, 1), st.booleans())
def test_quantile_equals_numpy(seed, size, level, tied):
    values = np.random.default_rng(seed).normal(size=(2, 3, size))
    values = values.round() if tied else values
    expected = np.quantile(values, level, axis=-1)
    np.testing.assert_allclose(quantile(values, level), expected, atol=1e-12)


def test_quantile_refuses_a_percentage():
    with pytest.raises(ValueError, match="95"):
        quantile(np.arange(5.0), 95)


@pytest.mark.parametrize("alpha", ["0.0005", "0.001", "0.01", "0.05", "0.1", "0.11", "0.2", "0.5"])
def test_corrected_level_equals_equation_3_in_exact_arithmetic(alpha):
    delta = Fraction(alpha)
    for b in (1, 2, 6, 10, 40):
        for size in (20, 100, 200, 499, 500, 501, 1000, 4000, 20_000):
            if delta > Fraction("0.1"):
                q = min(1 - delta + Fraction("0.05"), 1 - delta + Fraction(b, size))
            else:
                q = min(1 - delta / 2, 1 - delta + 10 * delta * b / size)
            if 1 - delta < Fraction("0.999") and q < 1 - delta + Fraction("0.001"):
                q = 1 - delta
            assert corrected_level(float(alpha), b, size) == pytest.approx(float(q), abs=1e-12)


def test_whole_count_is_not_tipped_by_rounding():
    assert [whole_count(x) for x in (100 * 0.07, 7.001, 6.5)] == [7, 8, 7]
