"""Puts the sections in order. One that the tables at hand give nothing for is left out."""

from collections.abc import Sequence

from waldboot.presentation.wording import counted, span
from waldboot.reporting import figures
from waldboot.reporting.sections import (
    claims,
    errata,
    provenance,
    replication,
    summary,
)
from waldboot.reporting.sections.blocks import Paragraph, Report, Section
from waldboot.reporting.tables.results import TableResult
from waldboot.reporting.views import view_of


def report_view(title: str, command: str, tables: Sequence[TableResult]) -> Report:
    key = "The tables keep the papers' layout and column labels. Each has its key beneath it."
    sections = [
        Section("summary", "Summary", list(summary.blocks(tables))),
        Section("agreement", "Agreement with the printed tables", list(replication.blocks(tables))),
        Section("claims", "The papers' claims", list(claims.blocks(tables))),
        Section("errata", "Errata", list(errata.blocks(tables))),
        Section("figures", "Figures", [*figures.gallery(tables), *_figures_left_out(tables)]),
        Section("methods", "Methods and provenance", list(provenance.blocks(command, tables))),
        Section(
            "tables",
            "Tables",
            [Paragraph(key)],
            [view_of(table, brief=True) for table in tables],
        ),
    ]
    runs = span((cell.runs for table in tables for cell in table.cells), ",")
    subtitle = f"{counted(len(tables), 'table')}, {runs} runs a scenario"
    return Report(title, subtitle, [section for section in sections if section.blocks])


def _figures_left_out(tables: Sequence[TableResult]) -> list[Paragraph]:
    extra = len(figures.unprinted(tables)) - figures.MAX_OWN_FIGURES
    text = f"To keep the report small, there is no figure for {counted(extra, 'further table')}."
    return [Paragraph(text)] if extra > 0 else []
