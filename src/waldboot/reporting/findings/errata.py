"""The printed tables that were not simulated as their text says, and the evidence for that."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import scipy

from waldboot.reporting.findings.replication import STATED_RUNS, without_repeats
from waldboot.reporting.tables import z_values
from waldboot.reporting.tables.agreement import Agreement, Departure, is_telling, largest_departure
from waldboot.reporting.tables.rates import grouped
from waldboot.reporting.tables.results import Entry, TableResult
from waldboot.study.published import printed_tables

_Line = dict[str, str]

# Each family's printed rates, if their digits alone show the number of runs.
_RATES = {
    "manova": ("mancov", "bootcov", "manLScov", "prcv", "brcv"),
    "two_sample": ("Ccov", "LScov", "bootcov", "prcv", "brcv"),
    "hd_two_sample": ("prcv", "brcv", "prmedcv", "brmedcv"),
    "hd_manova": ("prcv", "brcv", "sprcv", "sbrcv"),
}
_INTERVALS = ("beta1", "beta2", "beta_pm1", "beta_p")


@dataclass(frozen=True)
class Misfit:
    """A table against the print, under its stated design and under the one that reproduces it.

    `worst` is the value that departs most under the stated design, and `mended` the same value
    under the other. A design that is not at hand gives None.
    """

    table: str
    stated: Agreement | None
    reproduced: Agreement | None
    worst: Departure | None
    mended: Entry | None


@dataclass(frozen=True)
class ErratumFinding:
    """`note` is the study file's account of it.

    `copies` gives, for a table whose printed values are those of a table with another stated
    design, that table.
    """

    note: str
    copies: dict[str, str]
    explained: bool
    tables: list[Misfit]


@dataclass(frozen=True)
class Digits:
    """Of `count` printed rates, how many are no share of the stated runs, or of the fitted ones."""

    count: int
    off_stated: int
    off_fitted: int


@dataclass(frozen=True)
class SuggestedRuns:
    """The `runs` that `count` deviations of known variance suggest, with a 95% interval."""

    count: int
    runs: float
    lower: float
    upper: float


@dataclass(frozen=True)
class RunCount:
    """A family whose printed values fit `fitted` runs.

    `digits` and `scatter` rest on all the family's printed values, and on no simulation of ours.
    `spreads` are the standard deviations of z among the rates at hand, with the stated runs and
    with the fitted ones.
    """

    family: str
    tables: list[str]
    fitted: int
    digits: Digits | None
    scatter: SuggestedRuns | None
    spreads: tuple[float, float] | None


def misprints(tables: Sequence[TableResult]) -> list[ErratumFinding]:
    """Group the misprinted tables by their cause. A twin alone stands in for its table."""
    twins = {str(table.printed_id): table for table in tables if table.reading == "as-stated"}
    mended = {table.id: table for table in tables if table.is_misprinted}
    either = twins | mended
    in_order = [each for each in printed_tables() if each in either]
    return [
        ErratumFinding(
            note,
            copies={each: other for each in ids if (other := _copied(either[each]))},
            explained=either[ids[0]].reading != "unexplained",
            tables=[_misfit(each, twins.get(each), mended.get(each)) for each in ids],
        )
        for note, ids in grouped(in_order, lambda each: either[each].note).items()
    ]


def run_counts(tables: Sequence[TableResult]) -> list[RunCount]:
    """One for each family at hand whose printed values do not fit the stated number of runs."""
    recounted = [t for t in tables if t.stands_for_print and t.printed_runs != STATED_RUNS]
    return [
        RunCount(
            family,
            [table.id for table in own],
            fitted := own[0].printed_runs or STATED_RUNS,
            _digits(family, fitted),
            _scatter(family),
            _spreads(without_repeats(own)),
        )
        for family, own in grouped(recounted, lambda table: table.family).items()
    ]


def _misfit(table_id: str, twin: TableResult | None, table: TableResult | None) -> Misfit:
    if table and table.reading == "unexplained":
        twin, table = table, None
    stated, reproduced = (Agreement.of([each]) if each else None for each in (twin, table))
    worst = largest_departure(twin) if twin else None
    if not (worst and table):
        return Misfit(table_id, stated, reproduced, worst, None)
    entries = {entry.statistic: entry for entry in table.rows[worst.row - 1].entries}
    return Misfit(table_id, stated, reproduced, worst, entries[worst.entry.statistic])


def _copied(table: TableResult) -> str | None:
    def columns(lines: list[_Line], *, values: bool) -> list[list[str]]:
        names = [name for name in lines[0] if (name in reported) == values and name != "table"]
        return [[line[name] for name in names] for line in lines]

    own, reported = printed_tables()[str(table.printed_id)].rows(), table.statistics
    for other, lines in grouped(_lines(table.family), lambda line: line["table"]).items():
        same_values = columns(lines, values=True) == columns(own, values=True)
        if same_values and columns(lines, values=False) != columns(own, values=False):
            return other
    return None


@cache
def _lines(family: str) -> list[_Line]:
    """Of the dissertation, whose digits the paper's own tables cut short."""
    own = (t for t in printed_tables().values() if t.family == family and not t.id.isdigit())
    return [line for table in own for line in table.rows()]


def _digits(family: str, fitted: int) -> Digits | None:
    if family not in _RATES:
        return None
    rates = [float(line[name]) for line in _lines(family) for name in _RATES[family] if line[name]]

    def impossible(runs: int) -> int:
        return sum(abs(rate * runs - round(rate * runs)) > 1e-6 for rate in rates)

    return Digits(len(rates), impossible(STATED_RUNS), impossible(fitted))


def _scatter(family: str) -> SuggestedRuns | None:
    """Each square has the expectation 1/R for R runs, so R times their sum is about chi-square."""
    if family == "pooled_t":
        squares = _from_exact_coverage(_lines(family))
    elif family == "wls":
        squares = _between_equal_scenarios(_lines(family))
    else:
        return None
    count, total = len(squares), sum(squares)
    lower, upper = (float(scipy.special.chdtri(count, tail)) / total for tail in (0.975, 0.025))
    return SuggestedRuns(count, count / total, lower, upper)


def _from_exact_coverage(lines: list[_Line]) -> list[float]:
    """The pooled interval covers with probability 0.95 for normal samples of equal variances."""
    distinct = {
        (line["n1"], line["n2"], line["B"], line["var1"]): float(line["pcov"])
        for line in lines
        if line["var1"] == line["var2"]
    }
    return [(rate - 0.95) ** 2 / (0.95 * 0.05) for rate in distinct.values()]


def _between_equal_scenarios(lines: list[_Line]) -> list[float]:
    """The coverage of a pairs interval does not depend on k, unless the weights involve β."""
    chosen = (
        line
        for line in lines
        if (line["method"], line["measure"]) == ("npar", "coverage") and line["wtype"] != "2"
    )
    alike = grouped(chosen, lambda line: (line["errors"], line["wtype"], line["p"], line["psi"]))
    distinct = dict.fromkeys(
        tuple((float(first[name]), float(second[name])) for name in _INTERVALS)
        for first, second in alike.values()
    )
    return [(a - b) ** 2 / ((a + b) * (1 - (a + b) / 2)) for pairs in distinct for a, b in pairs]


def _spreads(tables: Sequence[TableResult]) -> tuple[float, float] | None:
    stated, fitted = (
        [z for t in tables for e, z in z_values.assuming(t, runs) if e.is_rate and is_telling(e)]
        for runs in (STATED_RUNS, None)
    )
    return (statistics.stdev(stated), statistics.stdev(fitted)) if len(fitted) > 1 else None
