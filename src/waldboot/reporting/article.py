"""The report: gathers the findings, and has the templates filled in and set in both formats."""

from collections.abc import Sequence
from typing import Any

from waldboot import __version__
from waldboot.locations import TEMPLATES
from waldboot.methods import levels
from waldboot.presentation.canvas import Picture
from waldboot.presentation.wording import listed, span
from waldboot.reporting.findings import choices, claims, errata, replication, results
from waldboot.reporting.findings.blind_spot import blind_spot
from waldboot.reporting.findings.comparison import comparisons
from waldboot.reporting.findings.effects import effects
from waldboot.reporting.findings.follow_up import follow_up
from waldboot.reporting.findings.group_tests import group_tests
from waldboot.reporting.findings.provenance import Provenance
from waldboot.reporting.findings.scope import Scope
from waldboot.reporting.findings.scorecard import scorecard
from waldboot.reporting.findings.wild import wild
from waldboot.reporting.manuscript import Index, Manuscript
from waldboot.reporting.rendering import Format, render
from waldboot.reporting.tables import agreement
from waldboot.reporting.tables.rates import ENOUGH_RUNS
from waldboot.reporting.tables.results import TableResult
from waldboot.reporting.typesetting import PAGE, Typesetter
from waldboot.reporting.views import view_of

_PAPER = "Wald Type Tests with the Wrong Dispersion Matrix"

# The constants of our rules, which the text quotes.
_RULES = {
    "enough_runs": ENOUGH_RUNS,
    "expected_share": agreement.EXPECTED_SHARE,
    "false_alarm": agreement.FALSE_ALARM,
    "few_events": agreement.FEW_EVENTS,
    "fewest_runs": agreement.FEWEST_RUNS,
    "few_misses": claims.FEW_MISSES,
    "little_undercoverage": claims.LITTLE_UNDERCOVERAGE,
    "low_coverage": claims.LOW_COVERAGE,
    "uncommon": claims.UNCOMMON,
    "stated_runs": replication.STATED_RUNS,
    "level": f"{levels.verdict_rule()} {levels.standing_rule()}",
}


def findings(tables: Sequence[TableResult], command: str) -> dict[str, Any]:
    """What the templates may use, by name. A finding that no table bears on is None or empty."""
    scope = Scope.of(tables)
    found = results.Results.of(scope)
    return {
        "rules": _RULES,
        "scope": scope,
        "general": scope.without(*results.OWN_SECTIONS),
        "sampled": scope.without("wild_size", "wild_worst_case"),
        "replication": replication.Replication.of(tables),
        "trials": choices.trials(),
        "results": found,
        "claims": claims.checked(tables),
        "scorecard": scorecard(tables),
        "group_tests": group_tests(tables),
        "comparisons": comparisons(tables),
        "blind_spot": blind_spot(tables),
        "effects": effects(tables),
        "follow_up": follow_up(tables),
        "wild": wild(tables),
        "misprints": errata.misprints(tables),
        "run_counts": errata.run_counts(tables),
        "provenance": Provenance.of(tables, command),
        "views": {table.id: view_of(table, brief=True) for table in tables},
        "index": Index([table.id for table in found.appended]),
    }


class Article:
    """The report on some tables. `command` makes it again, and without a `title` it gets one."""

    def __init__(self, title: str, command: str, tables: Sequence[TableResult]) -> None:
        self.findings = findings(tables, command)
        scope = self.findings["scope"]
        self.title = title or _title(scope)
        runs = span((cell.runs for cell in scope.cells), ",")
        self._subtitle = f"Made by waldboot {__version__}, with {runs} runs a scenario"
        self._drawings: dict[str, list[bytes]] = {}

    def html(self) -> str:
        """One page that needs no other file."""
        manuscript = Manuscript.of("article", pdf=False, **self.findings)
        figures = {each.name: self._drawn(each)[0] for each in manuscript.pictures}
        font = (TEMPLATES / "math.woff").read_bytes()
        return self._set(manuscript, "html", figures, math_font=font)

    def tex(self, folder: str) -> tuple[str, dict[str, bytes]]:
        """The document, and the files of its figures, which it expects in `folder` beside it."""
        manuscript = Manuscript.of("article", pdf=True, **self.findings)
        files = {f"{each.name}.pdf": self._drawn(each)[1] for each in manuscript.pictures}
        figures = {name.removesuffix(".pdf"): f"{folder}/{name}" for name in files}
        return self._set(manuscript, "tex", figures, page=PAGE), files

    def _drawn(self, picture: Picture) -> list[bytes]:
        if picture.name not in self._drawings:
            self._drawings[picture.name] = picture.files("svg", "pdf")
        return self._drawings[picture.name]

    def _set(
        self, manuscript: Manuscript, file_format: Format, figures: dict[str, Any], **more: Any
    ) -> str:
        text = Typesetter(manuscript, file_format, figures)
        front = {"title": self.title, "subtitle": self._subtitle, "headings": text.headings()}
        return render("report", file_format, body=text.body(), **front, **more)


def _title(scope: Scope) -> str:
    if any(source.startswith("Rajapaksha") for source in scope.sources):
        return f"{_PAPER}: a replication"
    if scope.sources:
        return f"The simulations of {listed(scope.sources)}: a replication"
    return f"A simulation study: {'; '.join(family.name for family in scope.families)}"
