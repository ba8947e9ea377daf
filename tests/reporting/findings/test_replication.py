"""The three shares and the verdict, against literal formulas and made-up results."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from reports import as_if_simulated, committed, section
from waldboot.presentation.wording import rounded_down
from waldboot.reporting.findings.replication import Replication
from waldboot.reporting.tables import z_values
from waldboot.reporting.tables.agreement import verdict


def literal_share(table, theirs):
    """Of the rates within 3 standard errors, for a table that is printed to three decimals."""
    ours, printed = np.array([(e.estimate, e.published) for e in table.entries() if e.is_rate]).T
    pooled = (5000 * ours + theirs * printed) / (5000 + theirs)
    variance = pooled * (1 - pooled) * (1 / 5000 + 1 / theirs) + 0.001**2 / 12
    return np.mean(np.abs(ours - printed) <= 3 * np.sqrt(variance))


def test_the_three_shares_equal_a_literal_formula_and_open_the_abstract():
    table, twin = committed("5"), committed("5-as-stated")
    expected = literal_share(twin, 5000), literal_share(table, 5000), literal_share(table, 2000)
    found = Replication.of([table, twin])
    assert (found.rates.stated, found.rates.corrected, found.rates.adjusted) == expected
    assert expected[0] < expected[1] < expected[2]
    first, second, third = map(rounded_down, expected)
    opening = section("Abstract", table, twin).splitlines()[0]
    assert f"5,000 runs that the authors state, {first} of them" in opening
    assert f"With our corrected design for Table 5, {second} do" in opening
    assert f"also taken as 2,000, the number that the printed values point to, {third}" in opening
    assert f"{first} as the papers state them, {second} with our corrected" in found.sentences()
    assert f"{third} with their runs also taken as 2000" in found.sentences()


@pytest.mark.parametrize("table_id", ["4", "mlm-3"])
def test_z_for_other_runs_is_the_tables_own_formula(table_id):
    table = committed(table_id)
    own, table.printed_runs = table.printed_runs, 1
    assert all(z == pytest.approx(entry.z) for entry, z in z_values.assuming(table, own))


def test_a_share_is_never_rounded_up():
    assert list(map(rounded_down, (0.9999, 0.957, 29 / 100, 1))) == [
        "99.9%",
        "95.7%",
        "29.0%",
        "100.0%",
    ]


def test_without_the_twin_there_is_no_share_under_the_stated_designs():
    found = Replication.of([committed("5")])
    assert (found.rates.stated, found.without_twin) == (None, ["5"])
    assert "as the papers state them" not in found.sentences()
    assert "lacks the stated design of Table 5" in section("Abstract", committed("5"))


def test_an_adjustment_that_no_table_needs_is_not_claimed():
    abstract = section("Abstract", committed("7.1"))
    assert "None of these designs needs a correction. We found no reason to doubt" in abstract
    assert "adjustment" not in abstract
    assert Replication.of([committed("7.1")]).sentences().count("%") == 1


def test_a_reprinted_table_counts_once_and_a_twin_alone_not_at_all():
    both = Replication.of([committed("1"), committed("10.1"), committed("2")])
    assert (both.rates.count, both.repeats) == (240, ["1"])
    assert Replication.of([committed("5-as-stated")]) is None


def spoilt(table_id, runs=5000):
    return as_if_simulated(table_id, runs, lambda name, value: 0.5 if name == "prcv" else value)


@pytest.mark.parametrize(
    ("runs", "faithful", "unfaithful", "words"),
    [
        (5000, ["10.1", "10.5"], [], "The results replicate with that adjustment: all 2 tables"),
        (5000, ["10.1"], ["10.5"], "only in part, even with that adjustment: 1 of 2 tables agrees"),
        (5000, [], ["10.5"], "do not replicate, even with that adjustment: Table 10.5 differs"),
        (200, ["10.5"], [], "So far as this short trial can tell"),
        (200, [], ["10.5"], "This short trial cannot settle"),
        (20, ["10.5"], [], "too large to tell whether the tables replicate"),
    ],
)
def test_the_verdict_follows_the_results_and_the_runs(runs, faithful, unfaithful, words):
    tables = [as_if_simulated(each, runs) for each in faithful]
    abstract = section("Abstract", *tables, *(spoilt(each, runs) for each in unfaithful))
    assert words in abstract
    assert ("gross failures, and little else" in abstract) == (runs < 1000)
    assert ("claims" in abstract) == (runs >= 1000)


def test_a_table_that_differs_is_named_with_its_worst_value():
    tables = as_if_simulated("10.1"), spoilt("10.5")
    assert "agree in 1 of 2 tables, but not in 10.5." in Replication.of(tables).sentences()
    assert "where we get 0.5 for a printed 0.9" in section("Results", *tables)
    assert "We reproduced 1 of the 2 printed tables" in section("Conclusion", *tables)


def test_a_faithful_table_is_rarely_flagged_though_most_have_some_z_beyond_3(rng):
    table, flagged, beyond = as_if_simulated("4"), 0, 0
    for _ in range(400):
        z = rng.standard_normal(180)
        for entry, each in zip(table.entries(), z, strict=True):
            entry.z = float(each)
        flagged += verdict(table) == "differs"
        beyond += np.abs(z).max() > 3
    assert flagged <= 2 < 100 < beyond


@pytest.mark.parametrize(("events", "expected"), [(1, "agrees"), (2, "agrees"), (8, "differs")])
def test_a_few_events_against_a_printed_zero_are_judged_by_an_exact_test(events, expected):
    table = as_if_simulated("mlm-2", runs=200)
    entry = next(each for each in table.entries() if each.published == 0)
    entry.estimate, entry.z = events / 200, 5 * events**0.5
    assert verdict(table) == expected


@pytest.mark.slow
def test_the_verdict_needs_none_of_the_reports_libraries():
    code = "import sys, waldboot.reporting.findings.replication; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"jinja2", "matplotlib", "pandas", "scipy.special"} & set(loaded)


def test_nine_tables_in_ten_replicate_largely_and_only_a_trial_is_called_one():
    found = Replication.of([as_if_simulated("10.1")])
    answers = [
        replace(found, compared=[""] * 10, agreeing=[""] * n, differing=["x"]).answer
        for n in (9, 8)
    ]
    assert answers == ["largely", "in part"]
    trials = ["only a trial" in replace(found, fewest_runs=n).sentences() for n in (999, 1000)]
    assert trials == [True, False]
