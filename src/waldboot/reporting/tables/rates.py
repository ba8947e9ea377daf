"""The rates of many tables, and how each stands to its nominal value."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from waldboot.methods.levels import Level, Verdict, verdict
from waldboot.reporting.tables.results import CellRecord, Entry, ResultRow, TableResult

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

ENOUGH_RUNS = 1000  # with fewer, a report shows its figures but passes no judgement on methods


@dataclass(frozen=True)
class Rate:
    """One estimated rate, ours unless it was made by `as_printed`."""

    table: TableResult
    row: ResultRow
    entry: Entry
    value: float
    nominal: float
    runs: int

    @property
    def cell(self) -> CellRecord:
        return self.table.cells[self.row.cell]

    @property
    def method(self) -> str:
        form = self.table.form
        return form.method_name(self.row.scenario.get(form.method_column, self.entry.statistic))

    @property
    def mcse(self) -> float:
        return math.sqrt(self.value * (1 - self.value) / self.runs)

    def as_error_rate(self, value: float) -> float:
        return _as_error_rate(self.entry, value)

    @property
    def level(self) -> Level:
        return Level(self.as_error_rate(self.value), self.as_error_rate(self.nominal), self.runs)

    @property
    def verdict(self) -> Verdict:
        return verdict(self.level)

    def as_printed(self) -> "Rate | None":
        printed, runs = self.entry.published, self.table.printed_runs
        if printed is None or runs is None:
            return None
        return Rate(self.table, self.row, self.entry, printed, self.nominal, runs)


def _as_error_rate(entry: Entry, value: float) -> float:
    return 1 - value if entry.kind == "coverage" else value


def verdict_on(entry: Entry) -> Verdict | None:
    """Whether it holds its level. None unless it is an estimated rate whose null is true."""
    if not entry.null_holds or entry.nominal is None or entry.estimate is None:
        return None
    rate, nominal = _as_error_rate(entry, entry.estimate), _as_error_rate(entry, entry.nominal)
    return verdict(Level(rate, nominal, entry.runs))


def rates_of(table: TableResult) -> Iterator[Rate]:
    for row in table.rows:
        for entry in row.entries:
            if entry.nominal is not None and entry.estimate is not None:
                yield Rate(table, row, entry, entry.estimate, entry.nominal, entry.runs)


def null_rates(tables: Iterable[TableResult]) -> list[Rate]:
    """The rates whose own null holds, once each though tables share cells.

    Twins are left out, and so are comparisons, which are judged in a section of their own.
    """
    distinct = {
        (rate.cell.identity, rate.method, rate.entry.statistic): rate
        for table in sorted(tables, key=lambda table: table.printed_id is not None)
        if table.reading != "as-stated" and not table.compared
        for rate in rates_of(table)
        if rate.entry.null_holds
    }
    return list(distinct.values())


def power_note(entries: Iterable[Entry]) -> str:
    """How to read the rates whose null is false, if there are any."""
    kinds = {entry.kind for entry in entries if entry.is_rate and not entry.null_holds}
    readings = {"coverage": "one minus the value", "rejection": "the rejection rate"}
    found = [text for kind, text in readings.items() if kind in kinds]
    return f"Where the null is false, the power is {', or '.join(found)}." if found else ""


def grouped(items: Iterable[T], key: Callable[[T], K]) -> dict[K, list[T]]:
    """Groups in the order of their first members."""
    groups: dict[K, list[T]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
