"""What the report says of the tests of an effect, on rates that are made up."""

from reports import CATALOGUE, as_if_simulated, sections, text_of
from waldboot.reporting.tables.results import Entry, ResultRow
from waldboot.study.layouts import layout


def rate(test, scenario):
    """Wald's χ² is liberal and powerful. Ours misses once, and loses once to Johansen's test."""
    place = test, scenario["distribution"], scenario["effect"]
    if scenario["shift"] == "0":
        return 0.2 if test == "wald_chi2" else {("recommended", "t", "U"): 0.09}.get(place, 0.05)
    return 0.99 if test == "wald_chi2" else {("johansen", "normal", "T"): 0.74}.get(place, 0.5)


def made_up(runs):
    cells = [each.cell for each in CATALOGUE.tables["designs-within"].demands]
    shared = {"kind": "rejection", "runs": runs, "nominal": 0.05, "mcse": 0.005}
    rows = [
        ResultRow(
            cell=row.cell,
            scenario=row.scenario,
            entries=[
                Entry(
                    statistic=test,
                    estimate=rate(test, row.scenario),
                    null_holds=row.scenario["shift"] == "0",
                    **shared,
                )
                for test in row.statistics
            ],
        )
        for row in layout(cells)
    ]
    like = as_if_simulated("1", runs)
    records = [
        like.cells[0].model_copy(update={"identity": c.identity(), "parameters": c.model_dump()})
        for c in cells
    ]
    names = {"id": "own", "family": "effects", "printed_id": None}
    return like.model_copy(update={**names, "rows": rows, "cells": records})


def test_it_says_where_the_recommended_test_misses_and_loses_to_a_test_that_is_not_liberal():
    text = text_of(sections(made_up(2000))["designs"])
    assert "Recommended | 9 | 0.050 to 0.090 | 1 | 0 | \n" in text
    assert "Wald, χ² | 9 | 0.200 | 9 | 0 | \n" in text
    assert "Johansen | 9 | 0.050 | 0 | 0 | +0.030" in text
    assert "to 0.090, for effect U of table own, with t data" in text
    assert "0.24 (0.50 against 0.74 for “Johansen”), for effect T of table own, with normal" in text


def test_few_runs_give_the_figures_but_no_judgement():
    text = text_of(sections(made_up(100))["designs"])
    assert "0.050 to 0.090" in text
    assert "Where does it lose?" not in text
