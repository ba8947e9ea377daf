"""How well each method of each family holds its level, in the scenarios at hand."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import get_args

from waldboot.methods.levels import Level, Standing, Verdict, standing
from waldboot.reporting.tables.rates import ENOUGH_RUNS, Rate, grouped, null_rates
from waldboot.reporting.tables.results import TableResult


@dataclass(frozen=True)
class Record:
    """One method's error rates under true nulls, and its standing by them."""

    method: str
    levels: list[Level]
    standing: Standing

    @property
    def extreme(self) -> float:
        """Its furthest error rate on the side of its fault."""
        furthest = min if self.standing.verdict == "conservative" else max
        return furthest(level.rate for level in self.levels)


@dataclass(frozen=True)
class Card:
    """The `records` of one family's methods, from the best to the worst.

    `contenders` are those among which a user could choose, if there are several and their runs
    suffice. A method with fewer rates than the others is none: it may have had the easy scenarios.
    """

    problem: str
    records: list[Record]
    contenders: list[Record]


def scorecard(tables: Sequence[TableResult]) -> list[Card]:
    """A card for each family that has a rate whose null is true, and no section of its own."""
    tables = [table for table in tables if not table.is_of("effects", "follow_up")]
    rates, cards = grouped(null_rates(tables), lambda rate: rate.table.family), []
    for family in dict.fromkeys(table.family for table in tables if table.family in rates):
        form, found = rates[family][0].table.form, records(rates[family])
        most = max(len(each.levels) for each in found)
        peers = [each for each in found if len(each.levels) == most]
        enough = min(level.runs for each in peers for level in each.levels) >= ENOUGH_RUNS
        contenders = peers if form.rivals and enough and len(peers) > 1 else []
        cards.append(Card(form.name, found, contenders))
    return cards


def records(rates: Sequence[Rate]) -> list[Record]:
    """Of each method: by verdict, and then by how far its rates lie above the band, and below."""
    found = []
    for method, own in grouped(rates, lambda rate: rate.method).items():
        levels = [rate.level for rate in own]
        found.append(Record(method, levels, standing(levels)))
    return sorted(found, key=lambda record: _order(record.standing))


def _order(own: Standing) -> tuple[float, ...]:
    place = get_args(Verdict).index(own.verdict)
    if own.verdict == "conservative":
        return place, own.shortfall
    return place, own.excess, own.shortfall
