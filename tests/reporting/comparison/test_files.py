"""The files of a comparison, against its stored runs."""

import io
import runpy

import numpy as np
import pandas as pd
import pytest
import runs
from comparisons import SMALL, made_up, simulated, table_of
from scipy import stats

from waldboot.pipeline import paths
from waldboot.pipeline.jobs import worker
from waldboot.reporting.comparison.data_files import table_csv, tidy_files
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.view import comparison_view
from waldboot.reporting.views import html_page, latex_fragment

FLAKY = """
def flaky(groups, resampler):
    first = groups[-1][:, 0, 0]
    return np.where(first > 1, np.nan, (first > 0) * 0.5)
TESTS = {"flaky": flaky, "never": lambda groups, resampler: np.full(len(groups[0]), np.nan)}
"""
WITHOUT_M = {key: value for key, value in SMALL.items() if key != "m"}


def frame(text):
    return pd.read_csv(io.StringIO(text))


def test_the_tidy_files_hold_literal_rates_and_paired_errors(folder):
    table = table_of(tests=["pillai", "mats_wild"], fixed=SMALL | {"shifts": [1.5]}, runs=200)
    files = {name: frame(text) for name, text in tidy_files(*simulated(table)).items()}
    stored = table.demands[0].read()[0].outcomes
    rates = files["rates"].set_index(["measure", "test"])
    differences = files["differences"].set_index("measure")
    for measure, shift in (("level", 0.0), ("power", 1.5)):
        one, other = (stored[f"{test}/reject@{shift}"] * 1.0 for test in ("pillai", "mats_wild"))
        assert list(rates.loc[(measure, "pillai"), ["shift", "estimate", "mcse"]]) == pytest.approx(
            [shift, one.mean(), stats.sem(one, ddof=0)]
        )
        assert list(differences.loc[measure, ["difference", "mcse"]]) == pytest.approx(
            [np.mean(one - other), stats.sem(one - other, ddof=0)]
        )
    eleventh = np.sort(stored["pillai/p_value@0.0"])[10]
    fair = rates.loc["size_adjusted_power", "estimate"]
    assert fair["pillai"] == np.mean(stored["pillai/p_value@1.5"] < eleventh)
    ranking = files["ranking"].set_index("test")
    assert list(ranking.index) == ["mats_wild", "pillai"]
    assert list(ranking.loc["pillai", ["gap", "gap_mcse"]]) == pytest.approx(
        [fair["pillai"] - fair["mats_wild"], differences.loc["size_adjusted_power", "mcse"]]
    )


def test_the_gap_is_no_more_precise_for_running_the_same_data_twice(folder):
    def error(grid):
        table = table_of(
            tests=["pillai", "johansen"],
            fixed=WITHOUT_M | {"m": 2, "B": 39, "shifts": [1]},
            grid=grid,
        )
        return max(simulated(table)[0].compared.gap_errors.values())

    assert error({"share_resamples": [True, False]}) == pytest.approx(error({"shifted": [2]}))


def test_every_blank_has_its_reason_and_failed_runs_are_counted(plugins):
    tests = ["welch", "flaky", "never"]
    table = table_of(FLAKY, tests=tests, fixed=WITHOUT_M | {"shifts": [0, 1]}, grid={"m": [1, 2]})
    evidence, scenarios = simulated(table)
    stored = table.demands[1].read()[0].outcomes
    lost = stored["flaky/failed"].sum()
    assert 5 < lost < 40

    wide = frame(table_csv(evidence))
    assert list(wide.columns[-6:]) == ["shift", *tests, "failed", "not_run"]
    assert list(wide["shift"]) == [0, 1, 0, 1]
    assert list(wide["welch"].isna()) == [False, False, True, True]
    assert wide["never"].isna().all()
    assert wide["flaky"][2] == pytest.approx(
        stored["flaky/reject@0.0"][~stored["flaky/failed"]].mean()
    )
    assert wide["not_run"][2] == "welch: it takes a single response"
    assert wide["failed"][2] == f"flaky: {lost} of 100 runs; never: 100 of 100 runs"
    assert all(e.estimate is None for e in evidence.table.entries() if e.statistic == "never")
    rates = frame(tidy_files(evidence, scenarios)["rates"]).groupby("test").last()
    assert list(rates.loc["flaky", ["runs", "failed"]]) == [100 - lost, lost]
    assert np.isnan(rates.loc["never", "estimate"])

    view = comparison_view(evidence)
    assert view.main[0].rows[-1].values[:3] == ["", "never", "no result"]
    for text in (html_page(view), latex_fragment(view)):
        assert "Scenario 2: Welch not run, as it takes a single response." in text
        assert f"flaky failed in {lost} runs" in text
        assert "never in 200 of 200" in text


def test_by_default_a_test_that_cannot_run_everywhere_still_gets_its_reason(folder):
    evidence, _ = simulated(table_of(fixed=WITHOUT_M, grid={"m": [9, 2]}, runs=10))
    wide = frame(table_csv(evidence))
    assert list(wide["johansen"].isna()) == [True, False]
    assert "johansen" in wide["not_run"][0]
    assert "welch" not in wide


def test_a_table_in_which_nothing_can_run_says_so(folder):
    evidence, scenarios = simulated(table_of(tests=["welch"]))
    assert frame(table_csv(evidence))["not_run"][0] == "welch: it takes a single response"
    assert frame(tidy_files(evidence, scenarios)["rates"]).empty
    assert "no result" in latex_fragment(comparison_view(evidence))


@pytest.mark.slow
@runs.needs_latex
@pytest.mark.parametrize("columns", ["onecolumn", "twocolumn"])
def test_many_tests_with_long_names_fit_a_plain_article(folder, columns):
    names = ["srivastava_katayama_kano", "W" * 60, *(f"test-{i}" for i in range(48))]
    results = {name: [(0.01, 0.9 - 0.01 * i)] * 9 for i, name in enumerate(names)}
    laws = {"sizes": [200] * 9, "sigmas": [1.25] * 9, "distribution": ["lognormal"] * 8 + ["t"]}
    table = made_up(
        results,
        vary=lambda place: {"shifts": [0, -1.234567e-5], "m": place + 1} | laws if place else {},
    )
    text = runs.typeset(latex_fragment(comparison_view(Evidence.of(table))), folder, columns)
    assert all(name in text for name in ["Katayama", *names[2:]])


@pytest.mark.slow
def test_the_snapshot_has_the_rates_of_the_table(folder):
    table = table_of(
        tests=["welch", "pillai"], fixed=WITHOUT_M | {"shifts": [0, 1]}, grid={"m": [1, 2]}
    )
    simulated(table)
    worker.table(
        "name", {"table": table.to_json(), "after": [], "refusal": None, "latency_wait": 0}
    )
    runpy.run_path(str(runs.ROOT / "scripts/snapshot.py"))["comparison"](folder, ["mine"], folder)
    found, wide = pd.read_csv("comparison.csv"), pd.read_csv(paths.table_file("mine", "csv"))
    assert list(found["measure"]) == ["level", "power", "size_adjusted_power"] * 2
    columns = ["m", "shift", "welch", "pillai"]
    np.testing.assert_allclose(found[columns].drop([2, 5]), wide[columns])
    assert (folder / "comparison.png").read_bytes().startswith(b"\x89PNG")
