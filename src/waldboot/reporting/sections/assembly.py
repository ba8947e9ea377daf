"""Puts the sections in order. One that the tables at hand give nothing for is left out."""

from collections.abc import Sequence

from waldboot.presentation.wording import counted, span
from waldboot.reporting import figures
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.view import ComparisonView, comparison_view
from waldboot.reporting.sections import (
    claims,
    comparison,
    designs,
    errata,
    provenance,
    replication,
    scorecard,
    summary,
)
from waldboot.reporting.sections.blocks import Paragraph, Report, Section
from waldboot.reporting.sections.wild import size, worst_case
from waldboot.reporting.tables.results import TableResult
from waldboot.reporting.tables.view import TableView, table_view

_MOST_ROWS = 600
_MOST_COMPARED_ROWS = 64  # each has a value for every test


def report_view(title: str, command: str, tables: Sequence[TableResult]) -> Report:
    key = "The tables keep the papers' layout and column labels. Each has its key beneath it."
    sections = [
        Section("summary", "Summary", list(summary.blocks(tables))),
        Section("agreement", "Agreement with the printed tables", list(replication.blocks(tables))),
        Section("claims", "The papers' claims", list(claims.blocks(tables))),
        Section("errata", "Errata", list(errata.blocks(tables))),
        Section("levels", "How the methods hold their level", list(scorecard.blocks(tables))),
        Section("comparison", "The tests compared", list(comparison.blocks(tables))),
        Section("designs", "Factorial designs and repeated measures", list(designs.blocks(tables))),
        Section("wild-size", "The size of wild bootstrap tests", list(size.blocks(tables))),
        Section("wild-worst-case", "The worst-case check", list(worst_case.blocks(tables))),
        Section("figures", "Figures", [*figures.gallery(tables), *_figures_left_out(tables)]),
        Section("methods", "Methods and provenance", list(provenance.blocks(command, tables))),
        Section(
            "tables",
            "Tables",
            [Paragraph(key)],
            list(map(_view, tables)),
        ),
    ]
    runs = span((cell.runs for table in tables for cell in table.cells), ",")
    subtitle = f"{counted(len(tables), 'table')}, {runs} runs a scenario"
    return Report(title, subtitle, [section for section in sections if section.blocks])


def _view(table: TableResult) -> TableView | ComparisonView:
    if table.compared:
        return comparison_view(Evidence.of(table), _MOST_COMPARED_ROWS)
    return table_view(table, _MOST_ROWS)


def _figures_left_out(tables: Sequence[TableResult]) -> list[Paragraph]:
    extra = len(figures.unprinted(tables)) - figures.MAX_OWN_FIGURES
    text = f"To keep the report small, there is no figure for {counted(extra, 'further table')}."
    return [Paragraph(text)] if extra > 0 else []
