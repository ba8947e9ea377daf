import pytest

from reports import CATALOGUE, as_if_simulated, sections, text_of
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


def made_up(cell_count):
    cells = [each.cell for each in CATALOGUE.tables["wild-worst-case"].demands[:cell_count]]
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
    changes = {"family": "wild_worst_case", "printed_id": None, "rows": rows, "cells": records}
    return sections(like.model_copy(update=changes))


@pytest.mark.slow
def test_the_section_counts_lists_and_concludes_beside_the_paper():
    report = made_up(3)
    lines = text_of(report["wild-worst-case"]).splitlines()
    assert {
        "10 | 0.05 | 954 | 960 | 921 | 955 | 4 | 3",
        "20 | 0.1 | 950 | 959 | 926 | 959 | 0 | 0",
        f"{TWINS[0]} = {TWINS[1]} | 0.080, passes | 0.080, passes | 0.250",
        f"{ALWAYS} | 0.080, passes | 0.900, fails | 0.250",
        f"{ALWAYS} | 20 | 0.080 | 0.080, passes | 0.250",
        "No procedure passes for every n at both levels. | Passing: none.",
        f"{STRUCK} | 0.080, struck out | 0.900, fails | 0.020",
        f"At 0.05, {STRUCK} and {ALWAYS} pass for every n. | Passing: {STRUCK} and {ALWAYS}. "
        f"After striking out: {ALWAYS}.",
        "Most use Mammen's multipliers. | 6 of the 10 passes, counting each n and level.",
    } <= set(lines)
    assert not any(line.startswith(ONCE) for line in lines)
    summary = text_of(report["summary"])
    assert "2 for n = 30. Passing for every n" in summary
    assert f"the same test: {ALWAYS}." in summary
    [figure] = [each for each in report["wild-worst-case"].blocks if each.kind == "picture"]
    assert figure.files("svg")[0].count(b'id="axes_') == 6


def test_the_conclusions_need_all_three_sample_sizes():
    assert "for every n" not in text_of(made_up(2)["wild-worst-case"])
