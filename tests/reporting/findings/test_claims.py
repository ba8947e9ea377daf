"""The verdicts on the authors' claims follow the results."""

import pandas as pd
import pytest

from reports import as_if_simulated, report
from waldboot.locations import PUBLISHED
from waldboot.reporting.findings.claims import checked
from waldboot.study.published import printed_tables


def verdicts(*tables):
    return {claim.name: claim.support for claim in checked(tables)}


def test_other_results_give_other_verdicts():
    assert set(verdicts(as_if_simulated("10.1"), as_if_simulated("10.5")).values()) == {"supported"}
    swapped = {"mancov": 0.95, "bootcov": 0.8}
    table = as_if_simulated("10.5", change=lambda name, value: swapped.get(name, value))
    assert verdicts(table) == {
        "classical_manova": "not supported",
        "bootstrap_cutoff": "not supported",
        "identity": "supported",
    }
    assert "fail to support 2 of the claims. By the same rule, the printed values do." in report(
        table
    )


@pytest.mark.parametrize(
    ("misses", "coverage", "expected"),
    [
        (1, 0.92, "supported"),
        (5, 0.92, "in part"),
        (6, 0.92, "not supported"),
        (1, 0.8, "not supported"),
    ],
)
def test_a_few_mild_misses_of_24_leave_a_claim_supported_in_part(misses, coverage, expected):
    values = iter([coverage] * misses + [0.95] * 24)
    table = as_if_simulated("10.5", change=lambda name, v: next(values) if name == "bootcov" else v)
    assert verdicts(table)["bootstrap_cutoff"] == expected


def test_a_trial_judges_no_claim():
    assert set(verdicts(as_if_simulated("10.5", runs=999)).values()) == {"too few runs"}


def test_the_paper_ranks_the_bootstraps_of_its_own_tables():
    table = as_if_simulated("4")
    assert verdicts(table)["table_4"] == "supported"
    for row in table.rows:
        if row.scenario["method"] == "wild" and row.entries[0].is_rate:
            row.entries[0].estimate = 0.5
    assert verdicts(table)["table_4"] == "not supported"


@pytest.mark.slow
def test_the_count_of_worst_bootstraps_equals_one_made_with_pandas():
    printed = pd.read_csv(PUBLISHED / "wls.csv", dtype={"table": str})
    printed = printed[printed["table"].str.startswith("12.") & (printed["measure"] == "coverage")]
    printed["lowest"] = printed.loc[:, "beta1":].min(axis=1)
    worst = printed.loc[printed.groupby("table")["lowest"].idxmin()]
    counts = worst["method"].value_counts()
    tables = [as_if_simulated(each) for each in printed_tables() if each.startswith("12.")]
    [found] = [claim.ours for claim in checked(tables) if claim.name == "wild_lowest"]
    assert list(found.tables.values()) == [counts.get(each, 0) for each in ("wild", "par", "npar")]
    assert found.little == (worst["lowest"] >= 0.9).sum()
