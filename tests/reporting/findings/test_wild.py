import pytest

from reports import CATALOGUE, as_if_simulated, report
from waldboot.reporting.findings.wild import wild
from waldboot.reporting.tables.results import Entry, ResultRow
from waldboot.study.layouts import layout

STRUCK = "3:T:m:1:T:T:T"  # the same test fails with HC0 weights
ALWAYS, TWINS, ONCE = "3:T:m:2:T:T:T", ["3:F:r:2:F:T:F", "3:F:r:2:F:T:T"], "-1:T:m:3:F:T:F"


def columns(n, code):
    """All but five procedures fail at once."""
    passes = {
        "05": code in (ALWAYS, STRUCK) or (n == 10 and code in TWINS),
        "10": n == 10 and code in TWINS,
    }
    found = {"least_theta": 0.25, "replaced": n == 20 and code == ONCE, "k": 2, "q": 1}
    if code == "3:T:m:0:F:T:T":
        found["least_theta"] = 0.02
    for level, passed in passes.items():
        searched = passed or code == ONCE
        found |= {f"searched{level}": searched, f"passes{level}": passed}
        found |= {f"theta{level}": 0.3 * searched, f"rate{level}": 0.08 if passed else 0.9}
    return found


def first_step(n, code):
    """Of the three that fail, two have size one, and the rates confirm one of those."""
    theta, rate = {STRUCK: (0.049, 0.4), ALWAYS: (0.01, 0.39), ONCE: (0.05, 0.15)}.get(
        code, (0.1, 0.149)
    )
    return {"theta": theta, "worst05": rate, "worst10": rate}


def made_up(cell_count, table_id="wild-worst-case", columns=columns):
    table = CATALOGUE.tables[table_id]
    cells = [each.cell for each in table.demands[:cell_count]]
    rows = [
        ResultRow(
            cell=row.cell,
            scenario=row.scenario,
            entries=[
                Entry(statistic=name, kind="mean", runs=1080, estimate=value)
                for name, value in columns(cells[row.cell].n, row.scenario["procedure"]).items()
            ],
        )
        for row in layout(cells)
    ]
    like = as_if_simulated("1")
    records = [
        like.cells[0].model_copy(update={"identity": c.identity(), "parameters": c.model_dump()})
        for c in cells
    ]
    changes = {"family": table.family, "printed_id": None, "rows": rows, "cells": records}
    return like.model_copy(update=changes)


def test_step_1_counts_on_the_right_side_of_each_bound():
    text = report(made_up(1, "wild-size", first_step))
    assert "10 | 0.05 | 826 | 2 | 1 | 1 | 957\n10 | 0.1 | 936 | 3 | 1 | 0 | 957" in text
    assert (
        f"HC3R, Mammen, HC2R weights, restricted residuals and centre | {ALWAYS} | 10 | 0.010"
        in text
    )
    assert "Nelder" not in text


@pytest.mark.slow
def test_the_section_counts_lists_and_concludes_beside_the_paper():
    table = made_up(3)
    text = report(table)
    for expected in (
        "10 | 0.05 | 960 | 0 | 6 | 5 | 39 | 4 | 3",
        "20 | 0.1 | 960 | 1 | 10 | 1 | 34 | 0 | 0",
        f"{TWINS[0]} = {TWINS[1]} | 0.080, passes | 0.080, passes | 0.250",
        f"{ALWAYS} | 0.080, passes | 0.900, fails | 0.250",
        "| 30 | 0.033 | 0.080, passes | 0.250",
        "at both levels. | Passing: none.",
        f"{STRUCK} | 0.080, struck out | 0.900, fails | 0.020",
        f"Passing: {STRUCK} and {ALWAYS}. After striking out: {ALWAYS}.",
        "multipliers. | 6 of the 10 passes",
        "HC3R. | 10 of the 10 passes",
        "HC4R. | 4 of the 4 passes",
        "955, 957 and 957 at 0.05, and 957, 959 and 959 at 0.1.",
        "5, 3 and 3 at 0.05, and 3, 1 and 1 at 0.1.",
        "4 of 960 for n=10",
        "in which they were tried, is 1.",
    ):
        assert expected in text
    assert f"centre | {ONCE}" not in text
    assert wild([table]).passing[0].tests == [TWINS, [STRUCK], [ALWAYS]]
    assert wild([table]).pictures["worst"].files("svg")[0].count(b'id="axes_') == 6


def test_the_conclusions_need_all_three_sample_sizes():
    assert wild([made_up(2)]).conclusions is None
