"""Runs the examples in the docstrings of the public names."""

import doctest

import pytest
from runs import ROOT

import waldboot

WITH_EXAMPLES = [name for name in waldboot.__all__ if ">>>" in getattr(waldboot, name).__doc__]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_give_the_values_shown(name, folder):
    (folder / "examples").symlink_to(ROOT / "examples")
    runner = doctest.DocTestRunner()
    found = doctest.DocTestFinder().find(getattr(waldboot, name), name)
    results = [runner.run(each) for each in found]
    assert sum(each.failed for each in results) == 0 < sum(each.attempted for each in results)
