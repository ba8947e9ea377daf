"""The report as a reader sees it: the one view behind the HTML and the LaTeX."""

from collections.abc import Sequence
from dataclasses import dataclass

from waldboot.reporting import agreement
from waldboot.reporting.agreement import Agreement
from waldboot.reporting.results import TableResult
from waldboot.reporting.table_view import TableView, table_view
from waldboot.reporting.wording import signed

_COLUMNS = ["Values", "|z| ≤ 3", "Mean z", "SD of z", "Largest |z|"]


@dataclass(frozen=True)
class Listing:
    title: str
    text: str
    columns: list[str]
    rows: list[list[str]]


@dataclass(frozen=True)
class Report:
    title: str
    summaries: list[Listing]
    tables: list[TableView]


def report_view(title: str, tables: Sequence[TableResult]) -> Report:
    families = Listing(
        "Agreement with the printed tables",
        "z is our value less the printed one, over the standard error of that difference. If both "
        "come from one design, 99.7% of values have |z| ≤ 3, with mean 0 and standard deviation 1.",
        ["Source", "Family", "Tables", *_COLUMNS],
        [[*key, str(a.tables), *_figures(a)] for key, a in agreement.by_family(tables).items()],
    )
    misprinted = Listing(
        "Tables that do not show what they say",
        "These follow the printed description, and are left out of the figures above.",
        ["Table", *_COLUMNS],
        [
            [table.id, *_figures(found)]
            for table in tables
            if not agreement.should_reproduce(table) and (found := Agreement.of([table]))
        ],
    )
    summaries = [listing for listing in (families, misprinted) if listing.rows]
    return Report(title, summaries, [table_view(table) for table in tables])


def _figures(found: Agreement) -> list[str]:
    return [
        f"{found.values:,}",
        f"{found.share:.2%}",
        "" if found.mean is None else signed(found.mean, 2),
        "" if found.sd is None else f"{found.sd:.2f}",
        f"{found.largest:.1f}",
    ]
