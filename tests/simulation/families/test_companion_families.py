"""The families of Olive (2013) and Pathiravasan (2015), and the search for a small ϑ."""

from dataclasses import replace

import numpy as np
import pytest
from literal_wild import WildTest

from reports import CATALOGUE, computed, report
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.reporting.tables.agreement import verdict
from waldboot.reporting.views import view_of
from waldboot.simulation.demand import Demand
from waldboot.simulation.designs.regressors import Regressors
from waldboot.simulation.engine.measures import Ratio
from waldboot.simulation.families.correlation import Correlation
from waldboot.simulation.families.mlm_tests import MlmTests
from waldboot.simulation.families.wild_size import WildSize
from waldboot.study.catalogue import load_catalogue
from waldboot.study.tables import Table

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize("table_id", ["mlm-1", "mlm-2", "mlm-3", "prm-3.3", "prm-3.15"])
def test_a_short_run_agrees_with_print(table_id):
    table = CATALOGUE.tables[table_id]
    short = replace(table, demands=tuple(replace(each, runs=150) for each in table.demands))
    assert verdict(computed(short)) == "agrees"


def test_the_coefficients_are_olives_and_decide_which_nulls_hold():
    cell = MlmTests(n=50, m=3, p=4, null_true=False)
    assert cell.coefficients().tolist() == [[1, 1, 1], [1, 1, 0], [1, 0, 0], [0, 0, 0]]
    assert [rate.null_holds for rate in cell.measures()[:5]] == [False, False, False, True, False]
    assert [rate.null_holds for rate in MlmTests(n=50, m=3, p=4).measures()[:5]] == [
        False,
        *[True] * 4,
    ]


def test_only_the_correlation_test_loses_its_null_when_psi_is_not_zero():
    rates = Correlation(n=50, p=3, psi=0.1).measures()[:4]
    assert [rate.null_holds for rate in rates] == [True, True, True, False]


def test_a_ratio_of_means_has_the_jackknifes_standard_error(rng):
    base = rng.lognormal(size=2000)
    values = base + rng.exponential(size=2000)
    found = Ratio("a", "b").estimate({"a": values, "b": base})
    left_out = (values.sum() - values) / (base.sum() - base)
    assert (found.value, found.mcse) == pytest.approx(
        (values.sum() / base.sum(), np.sqrt(1999 * left_out.var())), rel=0.01
    )
    assert Ratio("a", "b", of_means=False).estimate({"a": values, "b": base}).value == np.mean(
        values / base
    )


def test_most_runs_caps_the_designs_however_runs_is_set():
    for config, expected in (
        ({}, 150),
        ({"runs": 20}, 20),
        ({"runs": 9000, "target_mcse": 0.01}, 150),
    ):
        demands = load_catalogue(config, []).tables["wild-size"].demands
        assert {(each.runs, each.target_mcse) for each in demands} == {(expected, None)}


def test_the_search_reports_the_least_theta_and_the_rates_at_its_design(folder):
    demand = Demand(WildSize(n=6, max_k=3, replications=100), 1, 4)
    table = computed(Table("w", "", (demand,)))
    rows = {
        row.scenario["procedure"]: {e.statistic: e.estimate for e in row.entries}
        for row in table.rows
    }
    assert list(rows) == list(PROCEDURES)

    code, thetas = "1:F:r:2:T:F:F", {}
    for seed in demand.read()[0].outcomes["seed"]:
        for k, q in ((2, 1), (3, 1), (3, 2)):
            x = Regressors(k, q, int(seed), 0).predictors(6).T
            each = WildTest(x, np.eye(k)[-q:], np.zeros(q), code).thetas()
            thetas |= {
                (seed, k, q, case): round(theta, 9) for case, theta in enumerate(each, start=1)
            }
    worst = min(thetas, key=thetas.get)
    assert [rows[code][name] for name in ("theta", "k", "q", "case")] == pytest.approx(
        [thetas[worst], *worst[1:]]
    )

    failing = [row for row in rows.values() if row["theta"] < 0.05]
    assert (
        np.mean([row["worst05"] for row in failing])
        > 0.8
        > 0.3
        > np.mean([row["equal05"] for row in failing])
    )
    text = report(table)
    assert f"\n6 | 0.05 | {len(failing)} |" in text
    assert "Step 1, with 4 designs" in text
    assert f"{len(failing)} for n=6" in text
    view = view_of(table, brief=True)
    assert len(view.main[0].rows) < 20 < view.csv.count("\n") == 961

    stored = {file: file.stat().st_mtime_ns for file in folder.rglob("*.parquet")}
    assert computed(Table("w", "", (demand,))) == table
    assert {file: file.stat().st_mtime_ns for file in folder.rglob("*.parquet")} == stored
