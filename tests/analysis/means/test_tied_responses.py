"""Responses that are constant, or so tied that their resamples often are."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import waldboot

B = {"n_resamples": 199, "rng": 1}

pytestmark = pytest.mark.filterwarnings("ignore::waldboot.WaldbootWarning")


def successes(count, n=20):
    return (np.arange(n) < count).astype(float)[:, None]


def said(result):
    return " ".join(result.answer)


@pytest.mark.parametrize(("few", "n"), [(1, 20), (1, 100), (1, 10)])
def test_ties_do_not_hide_a_difference_that_fishers_test_finds(few, n):
    assert stats.fisher_exact([[few, n - few], [n - few, few]]).pvalue < 0.002
    samples = [successes(few, n), successes(n - few, n)]
    result = waldboot.two_sample(samples, pairwise=True, tests="mats_nonparametric", **B)
    assert result.tests["recommended"].p_value <= 0.02
    assert result.tests["mats_nonparametric"].p_value <= 0.02
    [pair] = result.pairwise.query("method == 'max_t'").itertuples()
    assert -1.5 < pair.lower < pair.upper < 0


def test_ties_do_not_hide_a_change_where_the_visits_themselves_are_not_tied():
    before = np.linspace(0.1, 7.3, 12)
    wide = pd.DataFrame({"before": before, "after": before + 2 + successes(2, 12)[:, 0]})
    result = waldboot.repeated(wide, "before + after ~ time", within="time", **B)
    assert result.tests["time"]["recommended"].p_value <= 0.01


def test_a_constant_cell_is_warned_of_and_the_tests_not_run_are_told_apart(rng):
    cells = pd.DataFrame(itertools.product("pq", "rs", range(6)), columns=["a", "b", "row"])
    cells["y"] = rng.normal(size=24) * (cells.index >= 6)
    result = waldboot.factorial(cells, "y ~ a*b", **B)
    assert "Caution: 'y' is constant in group 'a = p, b = r'" in said(result)
    assert "Not run (Recommended; Wald, parametric; MATS, p" in result.summary(details=True)


@pytest.mark.parametrize("step", [0, 1])
def test_a_response_that_separates_the_groups_is_pointed_out(rng, step):
    samples = [np.c_[rng.normal(size=10), np.full(10, step * i)] for i in range(2)]
    assert ("but differs between them" in said(waldboot.two_sample(samples, **B))) == bool(step)
