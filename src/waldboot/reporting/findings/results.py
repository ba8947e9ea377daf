"""The results: agreement by family, how each family's methods fared, and where each table goes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from waldboot.methods.levels import Standing, standing
from waldboot.presentation.canvas import Picture
from waldboot.reporting.figures.by_dimension import by_dimension
from waldboot.reporting.figures.by_method import by_method
from waldboot.reporting.figures.by_scenario import by_scenario
from waldboot.reporting.figures.limits import limits
from waldboot.reporting.figures.regression_overview import regression_overview
from waldboot.reporting.figures.z_scores import z_scores
from waldboot.reporting.findings.replication import without_repeats
from waldboot.reporting.findings.scope import FamilyInScope, Scope
from waldboot.reporting.findings.scorecard import Record, records
from waldboot.reporting.tables.agreement import Agreement, Departure, largest_departure, verdict
from waldboot.reporting.tables.rates import ENOUGH_RUNS, null_rates, rates_of
from waldboot.reporting.tables.results import TableResult

OWN_SECTIONS = ("comparison", "effects", "follow_up", "wild_size", "wild_worst_case")
"""Families whose designs and results have sections of their own."""

_FEW_TABLES = 12  # so many all stand in the text; of more, only the paper's own do
_MOST_OWN_FIGURES = 24


@dataclass(frozen=True)
class Outcome:
    """What some tables show.

    `values` are the rates whose null is true. Like `nominal`, they are `coverages` if the tables
    show those, and otherwise error rates.
    """

    methods: list[Record]
    coverages: bool
    values: list[float]
    nominal: list[float]
    powers: list[float]
    enough_runs: bool

    @classmethod
    def of(cls, tables: Sequence[TableResult]) -> Self:
        rates = null_rates(tables)
        coverages = all(rate.entry.kind == "coverage" for rate in rates)

        def shown(error_rate: float) -> float:
            return 1 - error_rate if coverages else error_rate

        order = list(dict.fromkeys(rate.method for rate in rates))
        return cls(
            sorted(records(rates), key=lambda record: order.index(record.method)),
            coverages,
            values=[shown(rate.level.rate) for rate in rates],
            nominal=[shown(rate.level.nominal) for rate in rates],
            powers=[r.level.rate for t in tables for r in rates_of(t) if not r.entry.null_holds],
            enough_runs=all(rate.runs >= ENOUGH_RUNS for rate in rates),
        )


@dataclass(frozen=True)
class Discussed:
    """A table that the text takes up. It stands there if `in_text`, and else in the appendix."""

    table: TableResult
    outcome: Outcome
    picture: Picture | None
    in_text: bool


@dataclass(frozen=True)
class FamilyResults:
    """`together` are the printed tables that are summed up at once, and `overall` their outcome."""

    family: FamilyInScope
    discussed: list[Discussed]
    together: list[str]
    overall: Outcome
    pictures: list[Picture]


@dataclass(frozen=True)
class Results:
    """What the tables of the families without sections of their own show.

    Attributes
    ----------
    kinds, has_powers
        The kinds of value that they hold, and whether some rate's null is false.
    true_nulls
        The verdicts on all the rates whose null is true, if there are any.
    agreement, departures
        z by the family's name, and the largest in each table that differs from the print.
    appended, undrawn
        The tables of any family that stand in the appendix, and how many went without a figure.
    """

    kinds: set[str]
    has_powers: bool
    true_nulls: Standing | None
    agreement: dict[str, Agreement]
    departures: list[Departure]
    z_scores: Picture | None
    families: list[FamilyResults]
    limits: Picture | None
    appended: list[TableResult]
    undrawn: int

    @classmethod
    def of(cls, scope: Scope) -> Self:
        general = scope.without(*OWN_SECTIONS)
        tables = [table for table in general.tables if table.reading != "as-stated"]
        few = len(tables) <= _FEW_TABLES
        in_text = {t.id for t in tables if few or (t.stands_for_print and t.id.isdigit())}
        drawable = [t for t in tables if not t.printed_id and any(rates_of(t))]
        pictures = {
            table.id: by_scenario(table, f"scenarios-{number}")
            for number, table in enumerate(drawable[:_MOST_OWN_FIGURES], start=1)
        }
        compared = {
            family.name: without_repeats([t for t in family.tables if t.stands_for_print])
            for family in general.families
        }
        agreement = {name: found for name, own in compared.items() if (found := Agreement.of(own))}
        families = (_family(family, in_text, pictures) for family in general.families)
        differing = (t for t in tables if t.stands_for_print and verdict(t) == "differs")
        entries, nulls = [e for t in general.tables for e in t.entries()], null_rates(tables)
        return cls(
            kinds={entry.kind for entry in entries},
            has_powers=any(entry.is_rate and not entry.null_holds for entry in entries),
            true_nulls=standing(rate.level for rate in nulls) if nulls else None,
            agreement=agreement,
            departures=list(filter(None, map(largest_departure, differing))),
            z_scores=z_scores([table for own in compared.values() for table in own]),
            families=[each for each in families if each.discussed or each.together],
            limits=limits(tables),
            appended=[table for table in scope.tables if table.id not in in_text],
            undrawn=len(drawable) - len(pictures),
        )


def _family(
    family: FamilyInScope, in_text: set[str], pictures: dict[str, Picture]
) -> FamilyResults:
    discussed = [
        Discussed(table, Outcome.of([table]), pictures.get(table.id), table.id in in_text)
        for table in family.tables
        if table.id in in_text or table.id in pictures
    ]
    printed = [table for table in family.tables if table.stands_for_print]
    together = [table for table in printed if table.id not in in_text]
    drawn = by_method(printed, f"levels-{family.key}")
    return FamilyResults(
        family,
        discussed,
        [table.id for table in together],
        Outcome.of(together),
        [*drawn, *regression_overview(printed), *by_dimension(printed)],
    )
