"""Summaries of z over many values."""

import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from waldboot.reporting.results import Entry, TableResult

LIMIT = 3.0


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


def is_telling(entry: Entry) -> bool:
    return not (entry.is_rate and entry.estimate == entry.published and entry.estimate in (0, 1))


def should_reproduce(table: TableResult) -> bool:
    return table.printed_id is not None and table.reading in ("plain", "corrected")


def by_family(tables: Iterable[TableResult]) -> dict[tuple[str, str], Agreement]:
    """For each source and family, over the tables that should reproduce.

    The sources are kept apart since the paper's tables repeat the dissertation's.
    """
    groups: dict[tuple[str, str], list[TableResult]] = {}
    for table in filter(should_reproduce, tables):
        groups.setdefault((str(table.source), table.family), []).append(table)
    return {key: found for key, group in groups.items() if (found := Agreement.of(group))}
