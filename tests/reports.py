"""Results made by hand or by short simulations, for the tests of the reports."""

import html
import math
import re

from waldboot.reporting.article import Article
from waldboot.reporting.manuscript import Manuscript
from waldboot.reporting.sections.assembly import report_view
from waldboot.reporting.sections.blocks import Listing, Paragraph
from waldboot.reporting.tables.results import CellRecord, Entry, ResultRow, TableResult
from waldboot.reporting.tables.tabulation import tabulate
from waldboot.reporting.typesetting import Typesetter
from waldboot.simulation.engine.measures import Rate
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
    table = CATALOGUE.tables[table_id]
    printed, cells = printed_tables()[table.printed_id], [each.cell for each in table.demands]
    measures = [{measure.name: measure for measure in cell.measures()} for cell in cells]
    rows = []
    for row, line in zip(layout(cells), printed.rows(), strict=True):
        entries = []
        for label, name in row.statistics.items():
            measure, theirs = measures[row.cell][name], float(line[label] or 0)
            ours, error = change(label, theirs), math.sqrt(0.05 * 0.95 / runs)
            entry = Entry(statistic=label, kind="mean", runs=runs, estimate=ours, mcse=error)
            entry.printed, entry.z = str(theirs), (ours - theirs) / error
            if isinstance(measure, Rate):
                entry.kind, entry.nominal = measure.kind, measure.nominal
                entry.null_holds, entry.limit = measure.null_holds, measure.limit
            entries.append(entry)
        rows.append(ResultRow(cell=row.cell, scenario=row.scenario, entries=entries))
    blank = {
        "fingerprint": "f",
        "failed": 0,
        "failure_causes": [],
        "tallies": {},
        "libraries": ["numpy"],
    }
    records = [
        CellRecord(
            identity=c.identity(),
            parameters=c.model_dump(mode="json"),
            runs=runs,
            cpu_seconds=1,
            **blank,
        )
        for c in cells
    ]
    known = {
        name: getattr(table, name)
        for name in ("id", "title", "family", "reading", "note", "printed_id")
    }
    source = {"source": printed.source, "printed_runs": printed.runs}
    return TableResult(
        **known, **source, about="", seed=1, target_mcse=None, rows=rows, cells=records
    )


def sections(*tables):
    return {section.id: section for section in report_view("Title", "command", tables).sections}


def text_of(section):
    parts = []
    for block in section.blocks:
        if isinstance(block, Paragraph):
            parts.append(f"{block.lead} {block.text}")
        elif isinstance(block, Listing):
            parts += [" | ".join(row) for row in block.rows]
    return "\n".join(parts)


def prose(template, **found):
    """A template of the article as text: a line for each paragraph, and for each row of a table."""
    return _plain(Manuscript.of(template, **found))


def report(*tables):
    """The whole article on some tables, as `prose` gives it."""
    return _plain(Article("Title", "command", tables).manuscript)


def _plain(manuscript):
    figures = dict.fromkeys((each.name for each in manuscript.pictures), "")
    page = " ".join(Typesetter(manuscript, "html", figures).body().split())
    page = re.sub(r"</t[dh]> ?<t[dh]\b[^>]*>", " | ", page)
    page = re.sub(r"</(p|h\d|li|tr|pre|figcaption)>", "\n", page)
    lines = html.unescape(re.sub("<[^>]*>", "", page)).splitlines()
    return "\n".join(filter(None, (" ".join(line.split()) for line in lines)))
