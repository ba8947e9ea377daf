"""The error and the power of contrasts, and of the tests that adjust for covariates."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from waldboot.methods.groups import max_t
from waldboot.methods.levels import WIDE, multiple, verdict
from waldboot.presentation.canvas import Picture
from waldboot.reporting.figures import strips
from waldboot.reporting.findings.effects import Trial, trials_of
from waldboot.reporting.findings.group_tests import Setup
from waldboot.reporting.tables.rates import grouped
from waldboot.reporting.tables.results import TableResult

_TUNING = ("designs-contrasts-tuning", "designs-covariates-tuning")
_FRESH = ("designs-contrasts", "designs-covariates")


@dataclass(frozen=True)
class Line:
    """A procedure in one table. Where it is `one_sided`, each trial is that of the worse side.

    `powers` are its own and ours, averaged over the scenarios in which neither level is too high.
    """

    name: str
    one_sided: bool
    trials: list[Trial]
    powers: tuple[float, float] | None

    @property
    def title(self) -> str:
        return self.trials[0].rate.table.form.method_name(self.name)

    @property
    def levels(self) -> list[float]:
        return [each.rate.value for each in self.trials]

    @property
    def kept(self) -> int:
        """The scenarios in which its level is not too high."""
        return sum(map(_is_kept, self.trials))

    @property
    def highest(self) -> Trial:
        return max(self.trials, key=lambda each: each.rate.value / each.rate.nominal)

    @property
    def power(self) -> float | None:
        powers = [each.power for each in self.trials if each.power is not None]
        return fmean(powers) if powers and not self.one_sided else None


@dataclass(frozen=True)
class TableFindings:
    """One table. Our procedures were chosen on a `tuning` one, before a `fresh` one was drawn."""

    table: str
    tuning: bool
    fresh: bool
    covariates: list[int]
    lines: list[Line]

    def line(self, name: str, one_sided: bool = False) -> Line | None:
        return next((x for x in self.lines if (x.name, x.one_sided) == (name, one_sided)), None)


@dataclass(frozen=True)
class FollowUpFindings:
    """A level is too high above `bound` times the nominal one."""

    studies: list[TableFindings]
    setup: Setup
    tests: set[str]
    bound: float
    picture: Picture | None

    @property
    def limit(self) -> str:
        """The highest level that is not too high, for a reader."""
        return multiple(self.bound, self.setup.nominal)

    @property
    def adjusted(self) -> bool:
        return any(max(each.covariates) for each in self.studies)


def follow_up(tables: Sequence[TableResult]) -> FollowUpFindings | None:
    """None if no table is of the family `follow_up`."""
    if not (own := [table for table in tables if table.is_of("follow_up")]):
        return None
    drawn = trials_of([table for table in own if table.id not in _TUNING] or own)
    kinds = grouped(
        (each.rate for each in drawn),
        lambda rate: "With covariates" if rate.cell.parameters["covariates"] else "Plain means",
    )
    studies = list(map(_study, own))
    return FollowUpFindings(
        studies,
        Setup.of_tables(own),
        tests={line.name for each in studies for line in each.lines},
        bound=WIDE.upper,
        picture=strips.effects(kinds, "follow-up") if kinds else None,
    )


def _study(table: TableResult) -> TableFindings:
    by_procedure = grouped(trials_of([table]), _procedure)
    found = {procedure: _worse_sides(trials) for procedure, trials in by_procedure.items()}
    lines = []
    for (name, one_sided), trials in found.items():
        ours = "max_t" if name in max_t.PROCEDURES else "recommended"
        rival = name != ours and not one_sided
        powers = _powers(trials, found.get((ours, False), [])) if rival else None
        lines.append(Line(name, one_sided, trials, powers))
    return TableFindings(
        table.id,
        tuning=table.id in _TUNING,
        fresh=table.id in _FRESH,
        covariates=[len(cell.parameters["covariates"]) for cell in table.cells],
        lines=sorted(lines, key=lambda line: (line.name not in max_t.PROCEDURES, line.one_sided)),
    )


def _worse_sides(trials: Sequence[Trial]) -> list[Trial]:
    """In each scenario, the one with the highest level."""
    by_scenario = grouped(trials, lambda each: each.scenario)
    return [max(sides, key=lambda each: each.rate.value) for sides in by_scenario.values()]


def _procedure(trial: Trial) -> tuple[str, bool]:
    """Its name, and whether it is one-sided."""
    test = trial.rate.entry.statistic
    name, side = max_t.TESTS.get(test, (test, "two-sided"))
    return name, side != "two-sided"


def _powers(theirs: Sequence[Trial], ours: Sequence[Trial]) -> tuple[float, float] | None:
    own = {each.scenario: each.power for each in ours if _is_kept(each)}
    pairs = [
        (each.power, power)
        for each in theirs
        if _is_kept(each) and each.power is not None
        if (power := own.get(each.scenario)) is not None
    ]
    return (fmean(x for x, _ in pairs), fmean(y for _, y in pairs)) if pairs else None


def _is_kept(trial: Trial) -> bool:
    return verdict(trial.rate.level, WIDE) != "liberal"
