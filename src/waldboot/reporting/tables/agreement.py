"""Summaries of z over many values."""

import math
import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, Self

from waldboot.reporting.tables.results import Entry, TableResult

LIMIT = 3.0
EXPECTED_SHARE = 2 * statistics.NormalDist().cdf(LIMIT) - 1
FALSE_ALARM = 0.001  # the most often that a faithful table is flagged
FEWEST_RUNS = 100  # below this z is too far from normal for a verdict
FEW_EVENTS = 20

Verdict = Literal["agrees", "differs", "too few runs"]


@dataclass(frozen=True)
class Agreement:
    """`mean` and `sd` leave out rates that are 0 or 1 on both sides, whose z says nothing."""

    tables: int
    values: int
    within: int
    largest: float
    mean: float | None
    sd: float | None

    @property
    def share(self) -> float:
        return self.within / self.values

    @property
    def threshold(self) -> float:
        """Bonferroni's bound on the largest |z|, which holds however the values depend."""
        return statistics.NormalDist().inv_cdf(1 - FALSE_ALARM / (2 * self.values))

    @classmethod
    def of(cls, tables: Iterable[TableResult]) -> Self | None:
        """None if the tables have no value to compare."""
        tables = list(tables)
        pairs = [(e.z, e) for table in tables for e in table.entries() if e.z is not None]
        if not pairs:
            return None
        telling = [z for z, entry in pairs if is_telling(entry)]
        return cls(
            tables=len(tables),
            values=len(pairs),
            within=sum(abs(z) <= LIMIT for z, _ in pairs),
            largest=max(abs(z) for z, _ in pairs),
            mean=statistics.fmean(telling) if telling else None,
            sd=statistics.stdev(telling) if len(telling) > 1 else None,
        )


@dataclass(frozen=True)
class Departure:
    """A value that has a z, in its table's `row`, counted from 1."""

    table: str
    row: int
    entry: Entry


def largest_departure(table: TableResult) -> Departure | None:
    found = (
        Departure(table.id, row, entry)
        for row, line in enumerate(table.rows, start=1)
        for entry in line.entries
        if entry.z is not None
    )
    return max(found, key=lambda each: abs(each.entry.z or 0), default=None)


def is_telling(entry: Entry) -> bool:
    return not (entry.is_rate and entry.estimate == entry.published and entry.estimate in (0, 1))


def verdict(table: TableResult) -> Verdict | None:
    """None if the table has no printed values."""
    found = Agreement.of([table])
    if found is None:
        return None
    if table.fewest_runs < FEWEST_RUNS:
        return "too few runs"
    beyond = (entry for entry in table.entries() if abs(entry.z or 0) > found.threshold)
    level = FALSE_ALARM / (2 * found.values)
    explained = all(_exact_p_value(entry, table.printed_runs or 0) > level for entry in beyond)
    return "agrees" if explained else "differs"


def _exact_p_value(entry: Entry, printed_runs: int) -> float:
    """For a rate that rests on a few events, whose z is far from normal; otherwise zero.

    It is the chance that ours get this many of all the events, or more.
    """
    if not entry.is_rate or entry.estimate is None or entry.published is None:
        return 0
    rates = entry.estimate, entry.published
    ours, theirs = rates if entry.published < 0.5 else (1 - rate for rate in rates)
    events, share = round(ours * entry.runs), entry.runs / (entry.runs + printed_runs)
    if ours < theirs or events > FEW_EVENTS:
        return 0
    total = events + round(theirs * printed_runs)
    terms = (math.comb(total, k) * share**k * (1 - share) ** (total - k) for k in range(events))
    return 1 - sum(terms)
