import numpy as np
import pytest

from waldboot.methods.wild import worst_case
from waldboot.methods.wild.rates import Found

PATTERNS = np.array([[0.2, 0.4, 0.4], [0.4, 0.3, 0.3]])


class Known:
    """Rates without noise: `top` times the first variance. Keeps the replications asked for."""

    n, alpha = 3, 0.05

    def __init__(self, top):
        self.top, self.asked = top, []

    def at(self, variances, replications):
        self.asked.append(replications)
        return self.top * variances[0]

    def highest(self, patterns, replications, best):
        found = Found(self.top * patterns[:, 0].max(), patterns[patterns[:, 0].argmax()])
        return found if best is None or found.rate > best.rate else best


def search(*designs):
    return worst_case.search(((each, PATTERNS) for each in designs), 300, 2000)


def test_the_candidates_are_those_of_appendix_e2():
    rng, expected = np.random.default_rng(1), []
    for case in range(4):
        for s in (0, 0.1, 0.5):
            base = [0.99 if i == case else 0.01 / 3 for i in range(4)]
            vector = base + s * np.abs(rng.standard_normal(4))
            expected.append(vector / vector.sum())
    np.testing.assert_allclose(worst_case.candidates(4, np.random.default_rng(1)), expected)


def test_a_rate_above_four_alpha_ends_the_search_and_is_simulated_again():
    designs = Known(0.1), Known(0.6), Known(1.0)
    position, found = search(*designs)
    assert (position, found.rate) == (1, pytest.approx(0.24))
    assert [each.asked for each in designs] == [[], [2000], []]


def test_otherwise_nelder_mead_climbs_on_the_worst_design():
    designs = Known(0.1), Known(0.5), Known(0.2)  # the second reaches exactly 4α
    position, found = search(*designs)
    assert position == 1
    assert found.rate == 0.5 * found.variances[0] > 0.49
    assert found.variances.sum() == pytest.approx(1)
    assert set(designs[1].asked[:-1]) == {300}
    assert designs[1].asked[-1] == 2000


def test_a_rate_of_exactly_three_alpha_fails():
    assert (worst_case.failing_rate(0.05), worst_case.failing_rate(0.1)) == (45 / 300, 90 / 300)
