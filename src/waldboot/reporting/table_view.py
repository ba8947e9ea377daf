"""A table as a reader sees it: the same words and digits in HTML and in LaTeX."""

import math
from collections import Counter
from dataclasses import dataclass

from waldboot.reporting.agreement import LIMIT, Agreement
from waldboot.reporting.results import Entry, TableResult
from waldboot.reporting.wording import signed
from waldboot.study.tables import TWIN_SUFFIX


@dataclass(frozen=True)
class ValueView:
    ours: str = ""
    mcse: str = ""
    printed: str = ""
    z: str = ""
    disagrees: bool = False


@dataclass(frozen=True)
class RowView:
    scenario: list[str]
    values: list[ValueView]


@dataclass(frozen=True)
class TableView:
    """Scenario columns that never vary are moved out of the rows, into `constants`."""

    id: str
    title: str
    constants: str
    columns: list[str]
    statistics: list[str]
    rows: list[RowView]
    notes: list[str]
    agreement: Agreement | None


def table_view(table: TableResult) -> TableView:
    scenarios = [
        [*row.scenario.items(), *((name, f"{n:,}") for name, n in table.counts(row).items())]
        for row in table.rows
    ]
    varying = [i for i, first in enumerate(scenarios[0]) if any(s[i] != first for s in scenarios)]
    constant = [item for i, item in enumerate(scenarios[0]) if i not in varying and item[1]]
    statistics = table.statistics
    rows = []
    for scenario, row in zip(scenarios, table.rows, strict=True):
        values = {entry.statistic: _value(entry) for entry in row.entries}
        shown = [values.get(name, ValueView()) for name in statistics]
        rows.append(RowView([scenario[i][1] for i in varying], shown))
    return TableView(
        id=table.id,
        title=table.title or f"A simulation of the family {table.family}",
        constants=", ".join(f"{name} = {value}" for name, value in constant),
        columns=[scenarios[0][i][0] for i in varying],
        statistics=statistics,
        rows=rows,
        notes=[note for note in (_reading(table), _effort(table), *_mishaps(table)) if note],
        agreement=Agreement.of([table]),
    )


def _value(entry: Entry) -> ValueView:
    printed = entry.printed or ""
    if entry.estimate is None or entry.mcse is None:
        return ValueView("failed", printed=printed)
    # Show the standard error to about two digits, and the estimate to the same place.
    decimals = 4 if entry.is_rate or not entry.mcse else 1 - math.floor(math.log10(entry.mcse))
    ours, mcse = (
        f"{x:.{max(0, decimals)}f}" if -6 < decimals < 9 else f"{x:.3g}"
        for x in (entry.estimate, entry.mcse)
    )
    if entry.z is None:
        return ValueView(ours, mcse, printed)
    return ValueView(ours, mcse, printed, signed(entry.z), abs(entry.z) > LIMIT)


def _reading(table: TableResult) -> str:
    consequence = {
        "plain": "",
        "corrected": "This table simulates the design that produced the printed values; "
        f"Table {table.id}{TWIN_SUFFIX} simulates the stated one.",
        "as-stated": "This table simulates the stated design, so it is expected to disagree; "
        f"Table {table.id.removesuffix(TWIN_SUFFIX)} simulates the other.",
        "unexplained": "This table simulates the stated design, and does not reproduce them.",
    }
    return f"{table.note} {consequence[table.reading]}".strip()


def _effort(table: TableResult) -> str:
    fewest, most = min(c.runs for c in table.cells), max(c.runs for c in table.cells)
    runs = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
    aim = f", aiming at a standard error of {table.target_mcse:g}" if table.target_mcse else ""
    source = f" Printed values: {table.source}, Table {table.printed_id}." if table.source else ""
    return f"{table.legend} {runs} runs a cell{aim}, with seed {table.seed}.{source}".strip()


def _mishaps(table: TableResult) -> list[str]:
    notes = []
    if table.failed:
        causes = sorted({cause for cell in table.cells for cause in cell.failure_causes})
        total = sum(cell.runs for cell in table.cells)
        notes.append(
            f"{table.failed:,} of {total:,} runs failed and are left out of the estimates, "
            f"which may bias them. Cause: {'; '.join(causes[:5])}."
        )
    tallies = sum((Counter(cell.tallies) for cell in table.cells), Counter[str]())
    return notes + [f"{count:,} {words}." for words, count in tallies.items()]
