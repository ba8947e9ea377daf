import ast

import pytest

from waldboot.simulation.storage.slicing import sliced

PLUGIN = """
import numpy as np
from waldboot.plugin import one_at_a_time

SCALE = 2

def helper(x):
    return SCALE * x

def first(groups, resampler):
    return helper(np.mean(groups))

DISTRIBUTIONS = {"law": lambda rng, shape: rng.laplace(size=shape)}
TESTS = {"first": first, "second": one_at_a_time(lambda groups: 0.25)}
"""
THIRD = """from scipy import stats
def third(groups, resampler):
    return stats.f(np.pi)
TESTS = {"third": third, """


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        ("SCALE = 2", "SCALE = 3", {"first"}),
        ("0.25", "0.5", {"second"}),
        ("TESTS = {", THIRD, set()),
        ("laplace", "logistic", {"first", "second", None}),
        ("SCALE = 2", "SCALE = 2\nnp.seterr(all='raise')", {"first", "second", None}),
        ("0.25)}", "0.25)}\nTESTS.pop('first')", {"first", "second", None}),
    ],
)
def test_an_edit_counts_for_just_what_it_can_reach(old, new, changed):
    trees = [ast.parse(text) for text in (PLUGIN, PLUGIN.replace(old, new))]
    found = {
        test
        for test in ("first", "second", None)
        if len({ast.dump(sliced(tree, test)) for tree in trees}) > 1
    }
    assert found == changed
