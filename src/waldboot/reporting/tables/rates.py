"""The rates of many tables, and how each stands to its nominal value."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from waldboot.reporting.tables.results import CellRecord, Entry, ResultRow, TableResult
from waldboot.simulation.registry import describe

K = TypeVar("K", bound=Hashable)
T = TypeVar("T")

ENOUGH_RUNS = 1000  # with fewer, a report shows its figures but passes no judgement on methods
MISS_RULE = (
    "We say that a method misses its level in a scenario if its error rate differs from the "
    "nominal one by more than an allowance. The allowance is a fifth of the nominal error rate, "
    "plus two standard errors for the noise of simulation. For a 95% interval, that means a "
    "coverage more than two standard errors outside 0.94 to 0.96. A miss is liberal if the "
    "method errs too often, and conservative if it errs too seldom."
)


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
        about = describe(self.table.family)
        return about.method_name(self.row.scenario.get(about.method_column, self.entry.statistic))

    @property
    def mcse(self) -> float:
        return math.sqrt(self.value * (1 - self.value) / self.runs)

    @property
    def nominal_se(self) -> float:
        """The standard error if the rate were nominal, which is not zero for an estimate of 1."""
        return math.sqrt(self.nominal * (1 - self.nominal) / self.runs)

    def as_error_rate(self, value: float) -> float:
        return 1 - value if self.entry.kind == "coverage" else value

    @property
    def excess(self) -> float:
        """How far the error rate lies above the nominal one."""
        return self.as_error_rate(self.value) - self.as_error_rate(self.nominal)

    @property
    def miss(self) -> int:
        """1 if liberal, −1 if conservative and otherwise 0, by `MISS_RULE`."""
        allowed = self.as_error_rate(self.nominal) / 5 + 2 * self.nominal_se
        return (self.excess > allowed) - (self.excess < -allowed)

    def as_printed(self) -> "Rate | None":
        printed, runs = self.entry.published, self.table.printed_runs
        if printed is None or runs is None:
            return None
        return Rate(self.table, self.row, self.entry, printed, self.nominal, runs)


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
