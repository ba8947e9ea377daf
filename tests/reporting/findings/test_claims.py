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


@pytest.mark.parametrize(
    ("name", "family", "ids", "rows", "columns"),
    [
        ("welch", "pooled_t", ["5.1", "5.4"], "n1 < 50", ["wcov"]),
        (
            "classical_anova",
            "anova",
            ["6.1", "6.7"],
            "sd1 != sd4 and mu1 == mu2 == mu3 == mu4",
            ["F"],
        ),
        (
            "many_variables",
            "hd_one_sample",
            ["7.2"],
            "cov_type != 3",
            ["prcv", "brcv", "prmedcv", "brmedcv"],
        ),
        ("nonparametric", "mlm_regions", ["mlm-3"], "n > 0", ["ncov"]),
        ("roy", "mlm_tests", ["mlm-1"], "test == 'R'", ["F_M"]),
        ("standardizing", "hd_manova", ["11.1"], "m > 0", ["sprcv", "sbrcv"]),
        (
            "after_selection",
            "selection",
            ["prm-3.3"],
            "model == 'vs' and measure == 'coverage'",
            ["beta3", "beta4", "test"],
        ),
    ],
)
def test_a_claim_rests_on_the_printed_rates_that_pandas_picks(name, family, ids, rows, columns):
    printed = pd.read_csv(PUBLISHED / f"{family}.csv", dtype={"table": str})
    if "prmedcv" in printed:  # a lognormal's median is not its mean, so that null is false
        printed.loc[printed["distribution"] == "lognormal", ["prmedcv", "brmedcv"]] = None
    expected = printed[printed["table"].isin(ids)].query(rows)[columns].stack().dropna()
    [found] = [
        each.printed for each in checked(list(map(as_if_simulated, ids))) if each.name == name
    ]
    assert (found.count, *found.ends) == (expected.size, expected.min(), expected.max())


def test_the_shortfalls_of_table_5_equal_those_made_with_pandas():
    printed = pd.read_csv(PUBLISHED / "wls.csv", dtype={"table": str})
    printed = printed.query("table == '5' and measure == 'coverage'").set_index("method")
    means = (0.95 - printed.loc[:, "beta1":]).clip(lower=0).mean(axis=1).groupby("method").mean()
    [found] = [c.printed for c in checked([as_if_simulated("5")]) if c.name == "table_5"]
    assert found.means == pytest.approx(
        {"pairs": means["npar"], "wild": means["wild"], "parametric": means["par"]}
    )


@pytest.mark.parametrize(("low", "expected"), [(4, "supported"), (5, "not supported")])
def test_low_coverage_is_uncommon_in_under_5_percent_of_90_rates(low, expected):
    table = as_if_simulated("12.1")
    for number, entry in enumerate(each for each in table.entries() if each.is_rate):
        entry.estimate = 0.869 if number < low else 0.87
    assert verdicts(table)["low_coverage"] == expected
