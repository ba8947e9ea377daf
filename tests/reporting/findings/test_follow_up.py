"""What the report says of contrasts and covariates, on the committed estimates."""

import pandas as pd
import pytest
from runs import ROOT

from reports import CATALOGUE, report, with_rows
from waldboot.reporting.tables.results import Entry, ResultRow
from waldboot.study.layouts import layout

RATES = pd.read_csv(ROOT / "docs/designs.csv")
SCENARIOS = 30


def committed(table_id, runs=2000):
    """Its first scenarios, and their lines of the CSV: the levels, and the powers."""
    cells = [each.cell for each in CATALOGUE.tables[table_id].demands[:SCENARIOS]]
    lines = RATES[RATES["table"] == table_id].head(2 * SCENARIOS).reset_index()
    shared = {"kind": "rejection", "runs": runs, "nominal": 0.05, "mcse": 0.005}
    rows = [
        ResultRow(
            cell=row.cell,
            scenario=row.scenario,
            entries=[
                Entry(statistic=test, estimate=line[test], null_holds=not line["shift"], **shared)
                for test in row.statistics
            ],
        )
        for row, line in zip(layout(cells), lines.to_dict("records"), strict=True)
    ]
    table = with_rows(table_id, "follow_up", cells, rows, runs)
    return table, lines[::2].reset_index(), lines[1::2].reset_index()


def record(levels):
    kept = f"in {(levels <= 0.075).sum()} of {SCENARIOS} scenarios"
    return f"was at most 0.075 {kept}, and at its highest {levels.max():.3f}"


@pytest.mark.parametrize(
    ("table_id", "ours", "rival", "title"),
    [
        ("designs-contrasts", "max_t", "pooled_t", "Pooled t"),
        ("designs-covariates", "recommended", "pillai", "Pillai"),
    ],
)
def test_it_gives_the_errors_of_both_sides_and_the_power_given_up(table_id, ours, rival, title):
    table, levels, powers = committed(table_id)
    text = " ".join(report(table).split())
    assert record(levels[ours]) in text
    assert f"{title} {record(levels[rival])}" in text
    assert f"one-sided level {record(levels[['max_t_greater', 'max_t_less']].max(axis=1))}" in text
    fair = powers[(levels[[ours, rival]] <= 0.075).all(axis=1)]
    assert f"its mean power was {fair[rival].mean():.2f} and ours {fair[ours].mean():.2f}" in text
    assert f"1 | 0 | {levels['max_t'][0]:.3f}" in text  # the appendix numbers the scenarios
    for words in ("adjusted means are", "| lognormal, binary, normal |"):
        assert (words in text) == (ours == "recommended")


def test_few_runs_give_the_figures_but_no_judgement():
    table, levels, _ = committed("designs-contrasts", runs=100)
    text = report(table)
    assert f"to {levels['max_t'].max():.3f}" in text
    assert "at its highest" not in text
    assert "be trusted?" not in text


def test_a_users_table_under_a_built_in_id_need_not_have_the_rival():
    table, *_ = committed("designs-contrasts-tuning")
    assert "be trusted?" not in report(table.model_copy(update={"id": "designs-contrasts"}))


def test_runs_that_one_test_lost_are_counted_and_marked():
    table, *_ = committed("designs-contrasts")
    for row in table.rows[:2]:
        row.entries[0].runs -= 7
    text = report(table)
    assert "failed 7 times" in text
    assert "† marks a rate that leaves out failed runs" in text
