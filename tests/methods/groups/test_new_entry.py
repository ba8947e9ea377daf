"""A test that is added to the catalogue can be asked for, and changes nothing that is released."""

import sys
import warnings

import pytest
from comparisons import SMALL, simulated, table_of
from data_sets import groups
from rivals import frame

import waldboot
from waldboot.methods.groups import catalogue, entries
from waldboot.simulation.families import comparison, effects

MODULE = """
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.groups.entries.wald_type import wald_chi2

ENTRIES = [
    Entry("added", "Added", "us", wald_chi2, general=True),
    Entry("added_one_way", "Added, one-way", "us", wald_chi2),
]
"""
QUICK = {"n_resamples": 39, "rng": 1}
EFFECT = {"effect": "A", "between": [2], **SMALL}


@pytest.fixture
def add_entries(tmp_path, monkeypatch):
    def forget():
        for cached in (catalogue.entries, comparison._obstacles, effects._obstacles):
            cached.cache_clear()

    def add():
        (more := tmp_path / "entries").mkdir()
        (more / "a_first_module.py").write_text(MODULE)
        monkeypatch.setattr(entries, "__path__", [str(more), *entries.__path__])
        forget()

    warnings.simplefilter("ignore", UserWarning)
    yield add
    sys.modules.pop(f"{entries.__name__}.a_first_module", None)
    forget()


def test_a_new_entry_changes_no_default_cell_or_output(add_entries, plugins):
    def released():
        cells = comparison.Comparison(**SMALL), effects.Effects(**EFFECT)
        results = (
            waldboot.manova(groups(), "g", **QUICK),
            waldboot.factorial(frame("factorial"), "y1 ~ A*B", **QUICK),
        )
        return [(each.identity(), each.tests) for each in cells], [
            each.summary() for each in results
        ]

    before = released()
    add_entries()
    assert released() == before
    assert list(catalogue.entries()) == [
        *catalogue.RELEASED,
        "added",
        "added_one_way",
        "decorrelated",
    ]


def test_an_entry_says_for_itself_whether_it_tests_an_effect(add_entries):
    add_entries()
    assert effects.Effects(**EFFECT, tests=["added"]).running == ["added"]
    with pytest.raises(ValueError, match="no test of an effect"):
        effects.Effects(**EFFECT, tests=["added_one_way"])
    result = waldboot.factorial(frame("factorial"), "y1 ~ A*B", tests="all", **QUICK)
    assert list(found := result.tests["A:B"])[-2:] == ["added", "decorrelated"]
    assert found["added"] == found["wald_chi2"]
    with pytest.raises(waldboot.InputError, match="only compares the groups of one factor"):
        waldboot.factorial(frame("factorial"), "y1 ~ A*B", tests="added_one_way", **QUICK)


def test_the_released_general_tests_are_the_released_entries_that_say_so():
    general = {name for name in catalogue.RELEASED if catalogue.find(name).general}
    assert general == set(catalogue.RELEASED_GENERAL)


def test_a_plugins_test_keeps_a_name_that_the_catalogue_gains(add_entries, plugins):
    add_entries()
    always = "TESTS = {'added': lambda groups, resampler: np.zeros(len(groups[0]))}"
    evidence, _ = simulated(table_of(always, tests=["added"]))
    assert [entry.estimate for entry in evidence.table.entries()] == [1]
