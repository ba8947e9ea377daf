"""The level and the power of the tests of an effect, in factorial and repeated-measures designs."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from waldboot.methods.levels import standing_rule, verdict_rule
from waldboot.presentation.canvas import Picture
from waldboot.reporting.comparison.evidence import data_in_words, in_running_text
from waldboot.reporting.figures import strips
from waldboot.reporting.findings.group_tests import Setup
from waldboot.reporting.findings.scorecard import Record, records
from waldboot.reporting.tables.rates import Rate, grouped, rates_of
from waldboot.reporting.tables.results import TableResult

_RECOMMENDED = "recommended"


@dataclass(frozen=True)
class Crossing:
    """The numbers of levels of some factors, and what one table simulates with them."""

    table: str
    between: Sequence[int]
    within: Sequence[int]
    quantities: list[int]
    effects: list[str]
    setup: Setup


@dataclass(frozen=True)
class Trial:
    """One test in one scenario. Its `power` is the mean over the shifts, if there are any."""

    rate: Rate
    power: float | None

    @property
    def name(self) -> str:
        return in_running_text(self.rate.method)

    @property
    def scenario(self) -> str:
        return self.rate.cell.identity

    @property
    def data(self) -> str:
        return data_in_words(self.rate.cell.parameters, self.rate.table.form)


@dataclass(frozen=True)
class Recommended:
    """How that test did. In the scenarios where it missed, its `rescuers` held their level most.

    `loss` has its trial and a rival's where it lost the most power, if it lost any.
    """

    record: Record
    highest: Trial
    rescuers: list[str]
    rescued: int
    loss: tuple[Trial, Trial] | None


@dataclass(frozen=True)
class EffectFindings:
    """`kinds` has each test's record and mean gap in power, in each kind of design.

    `holding` names the tests that hold their level over all the scenarios in which they run, each
    with the kinds of design in which, taken alone, it does not.
    """

    crossings: list[Crossing]
    setup: Setup
    rule: str
    kinds: dict[str, list[tuple[Record, float | None]]]
    holding: dict[str, list[tuple[str, Record]]]
    recommended: Recommended | None
    picture: Picture | None


def effects(tables: Sequence[TableResult]) -> EffectFindings | None:
    """None if no table is of the family `effects`."""
    if not (own := [table for table in tables if table.is_of("effects")]):
        return None
    trials = trials_of(own)
    ours = {each.scenario: each for each in trials if each.rate.entry.statistic == _RECOMMENDED}
    gaps = _gaps(trials, ours)
    rates = grouped((each.rate for each in trials), _kind)

    def gap(kind: str, method: str) -> float | None:
        found = [x for x, rival in gaps if (_kind(rival.rate), rival.rate.method) == (kind, method)]
        return fmean(found) if found else None

    setup = Setup.of_tables(own)
    by_kind = {kind: records(found) for kind, found in rates.items()}

    def faults(method: str) -> list[tuple[str, Record]]:
        own = ((kind, each) for kind in by_kind for each in by_kind[kind] if each.method == method)
        return [(kind, each) for kind, each in own if each.standing.verdict != "holds"]

    holding = {
        in_running_text(each.method): faults(each.method)
        for each in records([trial.rate for trial in trials])
        if each.standing.verdict == "holds"
    }
    return EffectFindings(
        crossings=[each for table in own for each in _crossings(table)],
        setup=setup,
        rule=f"{verdict_rule(setup.nominal)} {standing_rule(setup.nominal)}",
        kinds={k: [(r, gap(k, r.method)) for r in found] for k, found in by_kind.items()},
        holding=holding,
        recommended=_recommended(trials, ours, gaps) if ours else None,
        picture=strips.effects(rates, "designs") if rates else None,
    )


def _kind(rate: Rate) -> str:
    return "Repeated measures" if rate.cell.parameters["within"] else "Factorial"


def _crossings(table: TableResult) -> list[Crossing]:
    by_factors = grouped(
        table.cells, lambda c: (tuple(c.parameters["between"]), tuple(c.parameters["within"]))
    )
    return [
        Crossing(
            table.id,
            between,
            within,
            quantities=[cell.parameters["m"] // math.prod(within) for cell in cells],
            effects=list(dict.fromkeys(cell.parameters["effect"] for cell in cells)),
            setup=Setup.of(cells, table.form),
        )
        for (between, within), cells in sorted(by_factors.items())
    ]


def trials_of(tables: Sequence[TableResult]) -> list[Trial]:
    """Those that have a level."""
    rates, trials = (rate for table in tables for rate in rates_of(table)), []
    for found in grouped(rates, lambda rate: (rate.cell.identity, rate.entry.statistic)).values():
        powers = [rate.value for rate in found if not rate.entry.null_holds]
        if level := next((rate for rate in found if rate.entry.null_holds), None):
            trials.append(Trial(level, fmean(powers) if powers else None))
    return trials


def _gaps(trials: Sequence[Trial], ours: dict[str, Trial]) -> list[tuple[float, Trial]]:
    """Each rival's power less ours, where neither owes any to a level that is too high."""
    pairs = ((each, ours[each.scenario]) for each in trials if each.scenario in ours)
    return [
        (rival.power - own.power, rival)
        for rival, own in pairs
        if rival is not own and "liberal" not in (rival.rate.verdict, own.rate.verdict)
        if rival.power is not None and own.power is not None
    ]


def _recommended(
    trials: Sequence[Trial], ours: dict[str, Trial], gaps: Sequence[tuple[float, Trial]]
) -> Recommended:
    missed = {place for place, each in ours.items() if each.rate.verdict != "holds"}
    held = Counter(t.name for t in trials if t.scenario in missed and t.rate.verdict == "holds")
    most = max(held.values(), default=0)
    losses = [pair for pair in gaps if pair[0] > 0]
    rival = max(losses, key=lambda pair: pair[0])[1] if losses else None
    return Recommended(
        record=records([each.rate for each in ours.values()])[0],
        highest=max(ours.values(), key=lambda each: each.rate.value / each.rate.nominal),
        rescuers=[name for name, count in held.items() if count == most],
        rescued=most,
        loss=(ours[rival.scenario], rival) if rival else None,
    )
