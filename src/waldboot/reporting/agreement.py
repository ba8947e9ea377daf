"""Summaries of z over many values."""

import statistics
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, Self

from waldboot.reporting.results import Entry, TableResult

LIMIT = 3.0
EXPECTED_SHARE = 2 * statistics.NormalDist().cdf(LIMIT) - 1
FALSE_ALARM = 0.001  # the most often that a faithful table is flagged
FEWEST_RUNS = 100  # below this z is too far from normal for a verdict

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


def is_telling(entry: Entry) -> bool:
    return not (entry.is_rate and entry.estimate == entry.published and entry.estimate in (0, 1))


def should_reproduce(table: TableResult) -> bool:
    return table.printed_id is not None and table.reading in ("plain", "corrected")


def verdict(table: TableResult) -> Verdict | None:
    """None if the table has no printed values."""
    found = Agreement.of([table])
    if found is None:
        return None
    if table.fewest_runs < FEWEST_RUNS:
        return "too few runs"
    return "agrees" if found.largest <= found.threshold else "differs"
