"""Whether the printed values were reproduced, and on which adjustments that rests."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, Self

from waldboot.presentation.wording import counted, listed, rounded_down
from waldboot.reporting.tables import z_values
from waldboot.reporting.tables.agreement import LIMIT, verdict
from waldboot.reporting.tables.rates import ENOUGH_RUNS
from waldboot.reporting.tables.results import TableResult

STATED_RUNS = 5000  # wherever the papers give a number

Answer = Literal["yes", "largely", "in part", "no", "so far", "unsettled", "too few runs"]


@dataclass(frozen=True)
class Shares:
    """How many of `count` printed values lie within 3 standard errors of ours, in three steps.

    Attributes
    ----------
    stated
        The share with the designs and the runs that the papers state. It is None if some table's
        as-stated twin is not at hand.
    corrected
        With the corrected designs, and still the stated runs.
    adjusted
        With the corrected designs, and the number of runs that the printed values fit.
    """

    count: int
    stated: float | None
    corrected: float
    adjusted: float


@dataclass(frozen=True)
class Replication:
    """The verdict on some tables. The lists hold ids.

    Attributes
    ----------
    rates, means
        The shares among the rates, and among the lengths, cutoffs and volumes if there are any.
    compared
        All the tables that stand for printed ones.
    repeats
        Those that the shares leave out, since they reprint another of the tables.
    corrected, without_twin
        Those with a corrected design, and those of them whose stated design is not at hand.
    fitted_runs
        The numbers of runs, other than the stated one, that some of the printed values fit.
    agreeing, differing, unjudged
        The tables by their own verdict, which uses both adjustments.
    """

    rates: Shares
    means: Shares | None
    compared: list[str]
    repeats: list[str]
    corrected: list[str]
    without_twin: list[str]
    fitted_runs: list[int]
    agreeing: list[str]
    differing: list[str]
    unjudged: list[str]
    fewest_runs: int

    @classmethod
    def of(cls, tables: Iterable[TableResult]) -> Self | None:
        """Judge some tables against the print.

        Parameters
        ----------
        tables
            Any tables. An as-stated twin counts only beside the table whose twin it is.

        Returns
        -------
        Replication or None
            None if none of their rates has both an estimate and a printed value.
        """
        tables = list(tables)
        verdicts = {t.id: found for t in tables if t.stands_for_print and (found := verdict(t))}
        compared = [table for table in tables if table.id in verdicts]
        distinct = without_repeats(compared)
        twins = {table.printed_id: table for table in tables if table.reading == "as-stated"}
        stated = [twins.get(t.id) if t.reading == "corrected" else t for t in distinct]
        if not (rates := _shares(distinct, stated, rates=True)):
            return None
        kept = {table.id for table in distinct}
        return cls(
            rates=rates,
            means=_shares(distinct, stated, rates=False),
            compared=list(verdicts),
            repeats=[each for each in verdicts if each not in kept],
            corrected=[table.id for table in compared if table.reading == "corrected"],
            without_twin=[t.id for t, twin in zip(distinct, stated, strict=True) if twin is None],
            fitted_runs=sorted({t.printed_runs or STATED_RUNS for t in distinct} - {STATED_RUNS}),
            agreeing=[each for each in verdicts if verdicts[each] == "agrees"],
            differing=[each for each in verdicts if verdicts[each] == "differs"],
            unjudged=[each for each in verdicts if verdicts[each] == "too few runs"],
            fewest_runs=min(table.fewest_runs for table in compared),
        )

    @property
    def answer(self) -> Answer:
        """To the question whether the tables replicate, once both adjustments are made."""
        if self.unjudged:
            return "too few runs"
        if self.fewest_runs < ENOUGH_RUNS:
            return "unsettled" if self.differing else "so far"
        if not self.differing:
            return "yes"
        if len(self.agreeing) >= 0.9 * len(self.compared):
            return "largely"
        return "in part" if self.agreeing else "no"

    def sentences(self) -> str:
        """The shares and the verdict in plain text, for the end of a run."""
        rates, steps = self.rates, []
        if rates.stated is not None:
            steps.append(f"{rounded_down(rates.stated)} as the papers state them")
        if self.corrected:
            steps.append(f"{rounded_down(rates.corrected)} with our corrected designs")
        if self.fitted_runs:
            runs = " or ".join(map(str, self.fitted_runs))
            also = "also " if self.corrected else ""
            steps.append(f"{rounded_down(rates.adjusted)} with their runs {also}taken as {runs}")
        shares = (
            f"Of {counted(rates.count, 'printed rate')}, those within 3 standard errors of ours"
        )
        return f"{shares} are {listed(steps)}. {self._on_tables(adjusted=len(steps) > 1)}"

    def _on_tables(self, *, adjusted: bool) -> str:
        if self.unjudged:
            return f"With {counted(self.fewest_runs, 'run')} there is no verdict."
        opening = "After adjusting, the" if adjusted else "The"
        count = f"{len(self.agreeing)} of {counted(len(self.compared), 'table')}"
        differing = f", but not in {listed(self.differing)}" if self.differing else ""
        trial = f" With {self.fewest_runs} runs this is only a trial."
        caution = trial if self.fewest_runs < ENOUGH_RUNS else ""
        return f"{opening} values agree in {count}{differing}.{caution}"


def without_repeats(tables: Sequence[TableResult]) -> list[TableResult]:
    """The paper's Tables 1 to 5 reprint tables of the dissertation, and give way to those."""

    def design(table: TableResult) -> tuple[str, ...]:
        return tuple(cell.identity for cell in table.cells)

    originals = {design(table) for table in tables if not table.id.isdigit()}
    return [t for t in tables if not (t.id.isdigit() and design(t) in originals)]


def _shares(
    tables: Sequence[TableResult], stated: Sequence[TableResult | None], *, rates: bool
) -> Shares | None:
    def within(chosen: Iterable[TableResult], runs: int | None) -> list[bool]:
        return [
            abs(z) <= LIMIT
            for table in chosen
            for entry, z in z_values.assuming(table, runs)
            if entry.is_rate == rates
        ]

    def share(flags: list[bool]) -> float:
        return sum(flags) / len(flags)

    if not (adjusted := within(tables, None)):
        return None
    as_stated = within(filter(None, stated), STATED_RUNS)
    return Shares(
        count=len(adjusted),
        stated=share(as_stated) if all(stated) and as_stated else None,
        corrected=share(within(tables, STATED_RUNS)),
        adjusted=share(adjusted),
    )
