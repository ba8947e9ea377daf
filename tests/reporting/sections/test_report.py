"""Every sentence and verdict follows the results at hand."""

import numpy as np
import pandas as pd
import pytest
from toy import Coin

from reports import CATALOGUE, as_if_simulated, computed, sections, text_of
from waldboot.locations import PUBLISHED
from waldboot.reporting import figures
from waldboot.reporting.tables.agreement import verdict
from waldboot.simulation.demand import Demand
from waldboot.simulation.families.manova.cell import Manova
from waldboot.simulation.families.wls.cell import Wls
from waldboot.study.tables import Table


def test_faithful_tables_replicate_and_support_the_claims():
    found = sections(as_if_simulated("10.1"), as_if_simulated("10.5"))
    assert "Did it replicate? Yes. Of the 2 tables" in text_of(found["summary"])
    assert "100.00% of 240 printed values" in text_of(found["summary"])
    claims = text_of(found["claims"]).splitlines()[1:4]
    assert all(line.endswith("| Supported") for line in claims)
    assert "errata" not in found


def test_other_results_give_other_verdicts():
    swapped = {"mancov": 0.95, "bootcov": 0.8}
    found = sections(as_if_simulated("10.5", change=lambda name, value: swapped.get(name, value)))
    summary, claims = text_of(found["summary"]), text_of(found["claims"]).splitlines()
    assert "Did it replicate? No." in summary
    assert "differ from those printed in Table 10.5, and we do not know why" in summary
    assert "| bootstrap cutoff | 0.200 | 0.05" in summary  # as the worst method
    assert [line.rpartition("| ")[2] for line in claims[1:4]] == ["Not supported"] * 2 + [
        "Supported"
    ]


@pytest.mark.parametrize(
    ("runs", "answer"), [(200, "So far as this short trial"), (20, "too few to tell")]
)
def test_a_trial_says_how_little_it_shows(runs, answer):
    found = sections(as_if_simulated("10.5", runs))
    assert answer in text_of(found["summary"])
    assert "gross failures, and little else" in text_of(found["summary"])
    assert "Supported" not in text_of(found["claims"])


@pytest.mark.slow
def test_the_count_of_worst_bootstraps_equals_one_made_with_pandas():
    printed = pd.read_csv(PUBLISHED / "wls.csv", dtype={"table": str})
    printed = printed[printed["table"].str.startswith("12.") & (printed["measure"] == "coverage")]
    printed["lowest"] = printed.loc[:, "beta1":].min(axis=1)
    worst = printed.loc[printed.groupby("table")["lowest"].idxmin()]
    counts = worst["method"].value_counts()
    claims = text_of(sections(*(as_if_simulated(f"12.{i}") for i in range(1, 91)))["claims"])
    assert f"in 90 tables: wild {counts['wild']}, parametric {counts['par']}, " in claims
    assert f"pairs {counts.get('npar', 0)}; {(worst['lowest'] >= 0.9).sum()} with little" in claims


def test_a_faithful_table_is_rarely_flagged_though_most_have_some_z_beyond_3(rng):
    table, flagged, beyond = as_if_simulated("4"), 0, 0
    for _ in range(400):
        z = rng.standard_normal(180)
        for entry, each in zip(table.entries(), z, strict=True):
            entry.z = float(each)
        flagged += verdict(table) == "differs"
        beyond += np.abs(z).max() > 3
    assert flagged <= 2 < 100 < beyond


def test_errata_set_printed_stated_and_reproduced_side_by_side():
    stated = as_if_simulated(
        "5-as-stated", change=lambda name, value: value * (2 if value == 9.383 else 1)
    )
    unexplained = as_if_simulated("12.39", change=lambda _, v: v * 0.9)
    unexplained.reading = "unexplained"
    found = sections(as_if_simulated("5"), stated, unexplained)
    errata = text_of(found["errata"])
    assert "5 | row 18, beta_p | 9.383 | 18.7660 (+3044.2) | 9.3830 (+0.0) | 99% | 100%" in errata
    assert "not reproduced" in errata.splitlines()[-1]
    assert "Table 12.39 matches no design" in text_of(found["summary"])
    assert "Of the 1 table with a known design" in text_of(found["summary"])


def test_a_power_is_unmarked_in_a_row_whose_other_null_holds():
    [table] = sections(as_if_simulated("7.2"))["tables"].tables
    assert [(value.ours, value.mark) for value in table.rows[3].values[1:3]] == [
        ("0.0312", "↓"),
        ("1.0000", ""),
    ]


def test_a_table_says_which_of_its_values_are_powers():
    [table] = sections(as_if_simulated("7.2"))["tables"].tables
    assert [row.extras for row in table.rows[2:4]] == [["true"], ["false for prmedcv, brmedcv"]]
    assert "the power is the rejection rate" in table.key


@pytest.mark.slow
def test_every_built_in_figure_draws():
    ids = [f"7.{i}" for i in range(1, 5)] + ["10.5", "6.10", "12.1", "12.19"]
    pictures = list(figures.gallery([as_if_simulated(each) for each in ids]))
    assert [p.name for p in pictures] == [
        "levels",
        "regression",
        "dimension-means",
        "dimension-medians",
        "limits",
    ]
    assert all(picture.files("svg")[0].count(b"<use") > 50 for picture in pictures)
    assert sum(each.startswith("figure-") for each in CATALOGUE.collections["everything"]) == 6


SHAPES = {
    "one cell": [Manova(m=1, sizes=(5, 5), B=20)],
    "a curve in panels": [Coin(chance=c, sharing=s) for s in (1, 2) for c in (0.1, 0.2, 0.3)],
    "many cells": [Coin(chance=c / 10, sharing=s) for s in range(1, 11) for c in range(1, 11)],
    "regression": [Wls(n=n, p=3, B=20) for n in (20, 30, 40)],
    "unequal group counts": [Manova(m=1, sizes=sizes, B=20) for sizes in ((5, 5), (6, 6, 6))],
    "a failed cell": [Coin(), Coin(fails=1)],
}


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize("shape", SHAPES)
def test_any_study_gets_a_figure_and_no_word_of_replication(shape):
    found = sections(
        computed(Table("own", "$\\bad{", tuple(Demand(c, 1, 20) for c in SHAPES[shape])))
    )
    assert list(found) == ["summary", "levels", "figures", "methods", "tables"]
    assert "no printed values to compare with" in text_of(found["summary"])
    assert found["figures"].blocks[0].files("svg")[0].count(b"<use") > 3


@pytest.mark.usefixtures("folder")
def test_a_study_in_which_every_run_failed_still_reports():
    found = sections(computed(Table("own", "", (Demand(Coin(fails=1), 1, 20),))))
    assert "20 runs failed" in text_of(found["summary"])


@pytest.mark.parametrize(("events", "expected"), [(1, "agrees"), (2, "agrees"), (8, "differs")])
def test_a_few_events_against_a_printed_zero_are_judged_by_an_exact_test(events, expected):
    table = as_if_simulated("mlm-2", runs=200)
    entry = next(each for each in table.entries() if each.published == 0)
    entry.estimate, entry.z = events / 200, 5 * events**0.5
    assert verdict(table) == expected
