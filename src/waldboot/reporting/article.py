"""The report: gathers the findings, and has the templates written and set in both formats."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from waldboot.reporting.findings.comparison import comparisons
from waldboot.reporting.findings.effects import effects
from waldboot.reporting.findings.group_tests import group_tests
from waldboot.reporting.findings.scorecard import scorecard
from waldboot.reporting.findings.wild import wild
from waldboot.reporting.manuscript import Manuscript
from waldboot.reporting.rendering import Format, render
from waldboot.reporting.sections.assembly import report_view
from waldboot.reporting.tables.results import TableResult
from waldboot.reporting.typesetting import Typesetter


def findings(tables: Sequence[TableResult]) -> dict[str, Any]:
    """What the templates may use, by name. A finding that no table bears on is None or empty."""
    return {
        "tables": tables,
        "scorecard": scorecard(tables),
        "group_tests": group_tests(tables),
        "comparisons": comparisons(tables),
        "effects": effects(tables),
        "wild": wild(tables),
    }


class Article:
    """The report on some tables. `command` is the one that makes it again."""

    def __init__(self, title: str, command: str, tables: Sequence[TableResult]) -> None:
        self._title, self._tables = title, tables
        old = {each.id: each for each in report_view(title, command, tables).sections}
        self.manuscript = Manuscript.of("article", old=old, command=command, **findings(tables))

    def html(self) -> str:
        return self._set("html", {name: svg for name, (svg, _) in self._drawings.items()})

    def tex(self, folder: str) -> str:
        """It expects the `figure_files` in `folder`, beside it."""
        return self._set("tex", {name: f"{folder}/{name}.pdf" for name in self._drawings})

    def figure_files(self) -> dict[str, bytes]:
        return {f"{name}.pdf": pdf for name, (_, pdf) in self._drawings.items()}

    @cached_property
    def _drawings(self) -> dict[str, list[bytes]]:
        return {each.name: each.files("svg", "pdf") for each in self.manuscript.pictures}

    def _set(self, file_format: Format, figures: dict[str, Any]) -> str:
        text = Typesetter(self.manuscript, file_format, figures)
        return render(
            "report",
            file_format,
            title=self._title,
            tables=self._tables,
            headings=text.headings(),
            body=text.body(),
        )
