"""The cautions about responses that are constant, or so tied that their resamples are."""

import itertools

import numpy as np
import pandas as pd
import pytest

import waldboot
from waldboot.analysis.groups.few_values import chance_of_constants

B = {"n_resamples": 199, "rng": 1}
FEW = "so few distinct values"

pytestmark = pytest.mark.filterwarnings("ignore::waldboot.WaldbootWarning")


def successes(count, n=20):
    return (np.arange(n) < count).astype(float)[:, None]


def said(result):
    return " ".join(result.answer)


@pytest.mark.parametrize("needed", [1, 2, 3])
def test_the_chance_is_the_share_of_all_resamples(needed):
    groups = [[1, 2, 1], [5, 5, 3, 5], [7, 8]]
    constant = [[len(set(x)) == 1 for x in itertools.product(g, repeat=len(g))] for g in groups]
    share = np.mean([sum(each) >= needed for each in itertools.product(*constant)])
    assert chance_of_constants([np.array([g]) for g in groups], needed) == pytest.approx([share])


def test_the_chance_in_a_long_group_is_the_binomial_one():
    rows = np.vstack([successes(3, 500).T, np.arange(500)])
    assert chance_of_constants([rows], 1) == pytest.approx([0.994**500, 0])


def test_a_plain_difference_that_ties_hide_is_warned_of():
    hidden = waldboot.two_sample([successes(1), successes(19)], pairwise=True, **B)
    assert FEW in said(hidden)
    assert "p-value may be far too large, and the max-t intervals may be" in said(hidden)
    assert FEW not in said(waldboot.two_sample([successes(1), successes(10)], **B))
    assert "the interval may be far too wide" in said(waldboot.one_sample(successes(18), **B))


@pytest.mark.parametrize(("n", "third", "warned"), [(12, 0, True), (20, 0, False), (12, 2, False)])
def test_two_values_are_warned_of_in_a_small_group(n, third, warned):
    samples = [successes(5, n) + third * successes(1, n), successes(15, 30)]
    assert ("takes only two values" in said(waldboot.two_sample(samples, **B))) == warned


def test_tied_changes_are_warned_of_where_the_visits_themselves_are_not_tied():
    before = np.linspace(0.1, 7.3, 12)
    wide = pd.DataFrame({"before": before, "after": before + 2 + successes(2, 12)[:, 0]})
    result = waldboot.repeated(wide, "before + after ~ time", within="time", **B)
    assert "The subjects' changes of" in said(result)


def test_only_effects_whose_contrasts_fit_in_the_tied_cells_are_named(rng):
    cells = pd.DataFrame(itertools.product("pq", "rst", range(12)), columns=["a", "b", "row"])
    tied = (cells["row"] == 0) + 3.0 * (cells["b"] == "r")
    cells["y"] = np.where(cells["b"] == "t", rng.normal(size=len(cells)), tied)
    assert "the p-values for b and a:b may be" in said(waldboot.factorial(cells, "y ~ a*b", **B))


def test_a_constant_cell_is_warned_of_and_the_tests_not_run_are_told_apart(rng):
    cells = pd.DataFrame(itertools.product("pq", "rs", range(6)), columns=["a", "b", "row"])
    cells["y"] = rng.normal(size=24) * (cells.index >= 6)
    result = waldboot.factorial(cells, "y ~ a*b", **B)
    assert "Caution: 'y' is constant in group 'a = p, b = r'" in said(result)
    assert "Not run (Recommended; Wald, parametric; MATS, parametric;" in result.summary()


@pytest.mark.parametrize("step", [0, 1])
def test_a_response_that_separates_the_groups_is_pointed_out(rng, step):
    samples = [np.c_[rng.normal(size=10), np.full(10, step * i)] for i in range(2)]
    assert ("but differs between them" in said(waldboot.two_sample(samples, **B))) == bool(step)
