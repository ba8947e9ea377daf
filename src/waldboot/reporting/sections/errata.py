"""The printed tables that do not show what they say: printed, as stated and as reproduced."""

from collections.abc import Iterator, Sequence

from waldboot.presentation.wording import listed
from waldboot.reporting.sections.blocks import Block, Heading, Listing, Paragraph
from waldboot.reporting.tables.agreement import Agreement
from waldboot.reporting.tables.rates import grouped
from waldboot.reporting.tables.results import Entry, TableResult
from waldboot.study.tables import TWIN_SUFFIX

_COLUMNS = [
    ("Table", 1.2),
    ("Value", 3.0),
    ("Printed", 1.5),
    ("As stated (z)", 2.8),
    ("As reproduced (z)", 3.0),
    ("Within 3 SE, stated", 2.0),
    ("Within 3 SE, reproduced", 2.2),
]


def blocks(tables: Sequence[TableResult]) -> Iterator[Block]:
    by_id = {table.id: table for table in tables}
    misprinted = [table for table in tables if table.is_misprinted]
    if not misprinted:
        return
    yield Paragraph(
        "Some printed tables were not simulated quite as their text describes. Such slips are "
        "easily made in a study of this size, and we could trace them only because the authors "
        "printed their results in full. We simulate each such table as it is stated and, if we "
        "found one, with the design that reproduces it. Below is the value that departs most "
        "under the stated design, and the share of all the table's values that lie within 3 "
        "standard errors (SE) of the printed ones. The section Tables has both versions in full, "
        f"and the id of the stated one ends in {TWIN_SUFFIX}."
    )
    for note, group in grouped(misprinted, lambda table: table.note).items():
        names = f"Table{'s' * (len(group) > 1)} {listed((table.id for table in group), 4)}"
        yield Heading(names + (": unexplained" if group[0].reading == "unexplained" else ""))
        yield Paragraph(note)
        rows = [row for table in group if (row := _row(table, by_id.get(table.id + TWIN_SUFFIX)))]
        yield Listing(_COLUMNS, rows, text_columns=2, linked=True)


def _row(table: TableResult, twin: TableResult | None) -> list[str] | None:
    stated = twin or table
    places = [
        (abs(entry.z), row, column)
        for row, line in enumerate(stated.rows)
        for column, entry in enumerate(line.entries)
        if entry.z is not None
    ]
    if not places:
        return None
    _, row, column = max(places)
    entry = stated.rows[row].entries[column]
    return [
        table.id,
        f"row {row + 1}, {entry.statistic}",
        entry.printed or "",
        _with_z(entry),
        _with_z(table.rows[row].entries[column]) if twin else "not reproduced",
        _share(stated),
        _share(table) if twin else "",
    ]


def _with_z(entry: Entry) -> str:
    return f"{entry.estimate or 0:.4f} ({entry.z or 0:+.1f})"


def _share(table: TableResult) -> str:
    found = Agreement.of([table])
    return f"{found.share:.0%}" if found else ""
