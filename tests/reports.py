"""Results made by hand or by short simulations, for the tests of the reports."""

import csv
import functools
import html
import re
from unittest import mock

from waldboot.locations import ROOT
from waldboot.reporting.article import findings
from waldboot.reporting.manuscript import Manuscript
from waldboot.reporting.tables import tabulation
from waldboot.reporting.tables.results import CellRecord
from waldboot.reporting.tables.tabulation import tabulate
from waldboot.reporting.typesetting import Typesetter
from waldboot.simulation.engine.measures import Estimate, Rate
from waldboot.study.catalogue import load_catalogue
from waldboot.study.layouts import layout
from waldboot.study.published import printed_tables

CATALOGUE = load_catalogue({}, [])


def computed(table):
    for demand in table.demands:
        demand.fulfil()
    return tabulate(table)


def as_if_simulated(table_id, runs=5000, change=lambda statistic, value: value):
    """A built-in table whose estimates are its printed values, after `change`."""
    lines = printed_tables()[CATALOGUE.tables[table_id].printed_id].rows()

    def value(row, statistic):
        return change(statistic, float(lines[row - 1][statistic] or 0)), 0.05 * 0.95

    return _tabulated(table_id, runs, value)


def with_rows(table_id, family, cells, rows, runs):
    """A table of no print, whose `rows` of results are given."""
    like = as_if_simulated("1", runs)
    records = [
        like.cells[0].model_copy(update={"identity": c.identity(), "parameters": c.model_dump()})
        for c in cells
    ]
    names = {"id": table_id, "family": family, "printed_id": None}
    return like.model_copy(update={**names, "rows": rows, "cells": records})


def committed(table_id):
    """A built-in table with the estimates of docs/estimates.csv, which rest on 5000 runs."""

    def value(row, statistic):
        line = _estimates()[table_id, str(row), statistic]
        return float(line["estimate"]), 5000 * float(line["mcse"]) ** 2

    return _tabulated(table_id, 5000, value)


@functools.cache
def _estimates():
    with (ROOT / "docs/estimates.csv").open(encoding="utf-8") as lines:
        return {(e["table"], e["row"], e["statistic"]): e for e in csv.DictReader(lines)}


def _tabulated(table_id, runs, value):
    """`value` stands in for the stored runs. It gives an estimate, and a mean's variance."""
    table = CATALOGUE.tables[table_id]
    cells = [demand.cell for demand in table.demands]
    measures = [{measure.name: measure for measure in cell.measures()} for cell in cells]
    estimates = [{} for _ in cells]
    for number, row in enumerate(layout(cells), start=1):
        for statistic, name in row.statistics.items():
            measure, (estimate, variance) = measures[row.cell][name], value(number, statistic)
            if isinstance(measure, Rate):
                variance = abs(estimate * (1 - estimate))
            estimates[row.cell][name] = measure, Estimate(estimate, variance, runs)
    blank = {"fingerprint": "f", "failed": 0, "failure_causes": [], "tallies": {}, "cpu_seconds": 1}
    records = [
        CellRecord(
            identity=cell.identity(),
            parameters=cell.model_dump(mode="json"),
            runs=runs,
            libraries=["numpy"],
            **blank,
        )
        for cell in cells
    ]
    with mock.patch.object(tabulation, "_reduce", side_effect=zip(records, estimates, strict=True)):
        return tabulate(table)


def prose(template, **found):
    """A template of the article as text: a line for each paragraph, and for each row of a table."""
    return _plain(Manuscript.of(template, **found))


def report(*tables):
    """The whole article on some tables, as `prose` gives it."""
    return prose("article", pdf=False, **findings(tables, "command"))


def section(title, *tables):
    """The lines of one section of the article, from its heading to the next main heading."""
    text = report(*tables)
    start = re.search(rf"^(\w+ )?{title}$", text, re.MULTILINE).end()
    return re.split(r"\n(?:\d+|[AB]) [A-Z][^|.\n]*\n", text[start:])[0].strip()


def _plain(manuscript):
    figures = dict.fromkeys((each.name for each in manuscript.pictures), "")
    page = " ".join(Typesetter(manuscript, "html", figures).body().split())
    page = re.sub(r"</t[dh]> ?<t[dh]\b[^>]*>", " | ", page)
    page = re.sub(r"</(p|h\d|li|tr|pre|figcaption)>", "\n", page)
    lines = html.unescape(re.sub("<[^>]*>", "", page)).splitlines()
    return "\n".join(filter(None, (" ".join(line.split()) for line in lines)))
