import csv
import io
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from toy import Coin

from reports import CATALOGUE, computed
from waldboot.reporting.tables import data_files, z_values
from waldboot.reporting.tables.agreement import Agreement
from waldboot.reporting.tables.view import table_view
from waldboot.simulation.demand import Demand
from waldboot.simulation.engine.measures import Estimate
from waldboot.simulation.families.wls import Wls
from waldboot.study.tables import Table

pytestmark = pytest.mark.usefixtures("folder")


def built_in(table_id, runs):
    table = CATALOGUE.tables[table_id]
    return replace(table, demands=tuple(replace(each, runs=runs) for each in table.demands))


def test_z_equals_the_formula_by_hand():
    # The pooled proportion is (5000·0.96 + 2000·0.946)/7000 = 0.956.
    rate = z_values.rate_z(Estimate(0.96, 0.0384, 5000), 0.946, 2000, 0.001)
    assert rate == pytest.approx(0.014 / math.sqrt(0.956 * 0.044 * 0.0007 + 1e-6 / 12))
    mean = z_values.mean_z(Estimate(15.5, 4.0, 5000), 15.56, 2000, z_values.step(["15.56"]))
    assert mean == pytest.approx(-0.06 / math.sqrt(4 * 0.0007 + 1e-4 / 12))
    assert z_values.step(["1", "0.9535", "0.96"]) == pytest.approx(1e-4)


def test_files_hold_what_pandas_computes_from_the_chunks(folder):
    table = built_in("12.10", 130)
    result = computed(table)
    runs = pd.concat(map(pd.read_parquet, table.demands[1].stored())).head(130)
    (folder / "long.parquet").write_bytes(data_files.long_parquet(result))
    long = pd.read_parquet(folder / "long.parquet")
    assert list(long) == ["table", "row", "statistic", "estimate", "mcse", "runs", "published", "z"]
    assert (set(long["table"]), set(long["runs"]), len(long)) == ({"12.10"}, {130}, 180)
    long = long.set_index(["row", "statistic"])
    wide = pd.read_csv(io.StringIO(data_files.printed_csv(result)), index_col="row")

    lengths = runs["wild_beta_last_length"].astype(float)  # row 10 is psi = 0.5, wild, length
    found = long.loc[10, "beta_p"]
    assert (found["estimate"], found["mcse"]) == pytest.approx((lengths.mean(), lengths.sem()))
    assert found["z"] == pytest.approx(
        (lengths.mean() - found["published"])
        / math.sqrt(lengths.var() * (1 / 130 + 1 / 2000) + 1e-6 / 12)
    )
    covers = runs["parametric_zeros_hybrid_coverage"]
    assert wide.loc[11, "hyb0"] == long.loc[11, "hyb0"]["estimate"] == pytest.approx(covers.mean())
    assert long.loc[11, "hyb0"]["mcse"] == pytest.approx(covers.sem(ddof=0))


@pytest.mark.parametrize("table_id", ["4", "5", "12.1", "12.24", "12.47", "12.58", "12.81"])
def test_regression_tables_agree_with_the_printed_ones(table_id):
    found = Agreement.of([computed(built_in(table_id, 1000))])
    assert found.values == 180
    assert found.largest < 4.5
    assert abs(found.mean) < 0.6


@pytest.mark.parametrize("table_id", ["5.3", "6.10", "7.1", "8.3", "9.1", "11.6"])
def test_group_tables_agree_with_the_printed_ones(table_id):
    table = built_in(table_id, 200 if table_id in ("9.1", "11.6") else 1000)
    found = Agreement.of([computed(table)])
    assert found.largest < 4.5
    assert abs(found.mean) < 0.6


@pytest.mark.parametrize("table_id", ["5-as-stated", "12.5-as-stated", "12.39-as-stated"])
def test_misprinted_tables_disagree_as_stated(table_id):
    assert Agreement.of([computed(built_in(table_id, 300))]).share < 0.9


def test_failed_runs_are_counted_beside_the_estimates():
    demands = tuple(Demand(Coin(fails=fails), 1, 400) for fails in (0, 0.25, 1))
    result = computed(Table("t", "", demands))
    lines = list(csv.DictReader(io.StringIO(data_files.printed_csv(result))))
    failed = [int(line["failed"]) for line in lines]
    assert failed == [0, pytest.approx(100, abs=30), 400]
    assert [int(line["runs"]) for line in lines] == [400 - each for each in failed]
    assert float(lines[1]["draw"]) == pytest.approx(0.625, abs=0.04)
    assert lines[2]["draw"] == ""
    [shown] = table_view(result).main
    assert "failed" in shown.rows[2].values
    assert f"{sum(failed)} of 1,200 runs failed" in shown.notes[-1]
    assert "rolled away" in shown.notes[-1]


def test_redrawn_resamples_are_reported():
    result = computed(Table("t", "", (Demand(Wls(n=8, p=4, slices=2, B=20), 1, 100),)))
    assert "singular pairs resamples were drawn again" in table_view(result).main[0].notes[-1]


def test_tables_with_a_target_show_the_runs_used():
    demands = tuple(Demand(Coin(chance=chance), 1, 5000, 0.02) for chance in (0.02, 0.5))
    wide = pd.read_csv(io.StringIO(data_files.printed_csv(computed(Table("t", "", demands)))))
    assert wide["runs"][0] < 300 < 600 < wide["runs"][1] < 700


def test_text_cannot_become_a_spreadsheet_formula():
    class Named(Coin):
        name: str

    names = ["=1+1", "-1.5", 'a,"b"']
    result = computed(Table("t", "", tuple(Demand(Named(name=name), 1, 10) for name in names)))
    lines = csv.DictReader(io.StringIO(data_files.printed_csv(result)))
    assert [line["name"] for line in lines] == ["'=1+1", "-1.5", 'a,"b"']


def test_rates_that_are_one_on_both_sides_stay_out_of_the_mean_and_spread():
    result = computed(built_in("4", 20))
    entries = list(result.entries())
    entries[0].estimate, entries[0].printed, entries[0].z = 1.0, "1", 0.0
    found, others = Agreement.of([result]), [entry.z for entry in entries[1:]]
    assert found.values == 180
    assert (found.mean, found.sd) == pytest.approx((np.mean(others), np.std(others, ddof=1)))
