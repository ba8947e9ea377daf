"""What the papers conclude, checked by one rule on their printed values and on ours.

The words of each claim are in the template claims.md.j2, under its name.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Literal

from waldboot.methods.levels import standing
from waldboot.reporting.tables.rates import ENOUGH_RUNS, Rate, grouped, null_rates, rates_of
from waldboot.reporting.tables.results import TableResult

LITTLE_UNDERCOVERAGE = 0.90
LOW_COVERAGE, UNCOMMON = 0.87, 0.05
FEW_MISSES = 0.25  # the share below which a method that is said to hold its level does so in part

Support = Literal["supported", "in part", "not supported", "too few runs"]
_Fault = Literal["miss", "liberal", "conservative"]


@dataclass(frozen=True)
class Misses:
    """How many of `count` rates have the `fault`, and the least and the greatest rate."""

    kind: ClassVar = "misses"
    fault: _Fault
    missed: int
    count: int
    ends: tuple[float, float]
    support: Support


@dataclass(frozen=True)
class Worst:
    """In how many tables each bootstrap is the worst, and how many have little undercoverage."""

    kind: ClassVar = "worst"
    tables: dict[str, int]
    little: int
    support: Support


@dataclass(frozen=True)
class Shortfalls:
    """By how much each bootstrap's coverages lie below the nominal one, on average."""

    kind: ClassVar = "shortfalls"
    means: dict[str, float]
    support: Support


@dataclass(frozen=True)
class Low:
    """How many of `count` coverages are below `LOW_COVERAGE`."""

    kind: ClassVar = "low"
    low: int
    count: int
    support: Support


Grounds = Misses | Worst | Shortfalls | Low


@dataclass(frozen=True)
class Checked:
    """`support` is that of our values, if they rest on enough runs."""

    name: str
    printed: Grounds
    ours: Grounds
    support: Support

    @property
    def as_in_print(self) -> bool:
        return self.ours.support == self.printed.support


@dataclass(frozen=True)
class _Claim:
    """`check` gets the family's rates that `concerns` accepts.

    A claim `about_tables` gets every rate of each table, as in the authors' count. Any other gets
    those whose null is true, once each.
    """

    family: str
    concerns: Callable[[Rate], bool]
    check: Callable[[Sequence[Rate]], Grounds]
    about_tables: bool = False


def _misses(fault: _Fault, claimed: bool, rates: Sequence[Rate]) -> Misses:
    """`claimed` says whether the method is said to have the fault, or to be free of it."""
    found = standing(rate.level for rate in rates)
    liberal, conservative = found.verdict == "liberal", found.often_conservative
    missed, faulty = {
        "miss": (found.liberal + found.conservative, liberal or conservative),
        "liberal": (found.liberal, liberal),
        "conservative": (found.conservative, conservative),
    }[fault]
    ends = min(rate.value for rate in rates), max(rate.value for rate in rates)
    support = _support(faulty == claimed)
    if faulty and not claimed and not found.extreme and missed / len(rates) < FEW_MISSES:
        support = "in part"
    return Misses(fault, missed, len(rates), ends, support)


def _support(true: bool) -> Support:
    return "supported" if true else "not supported"


def _shortfall(rates: Sequence[Rate]) -> float:
    return sum(max(0, rate.nominal - rate.value) for rate in rates) / len(rates)


def _by_method(
    badness: Callable[[Sequence[Rate]], float], rates: Sequence[Rate]
) -> dict[str, float]:
    return {name: badness(own) for name, own in grouped(rates, lambda rate: rate.method).items()}


def _wild_is_worst(badness: Callable[[Sequence[Rate]], float], rates: Sequence[Rate]) -> Worst:
    tables = grouped(rates, lambda rate: rate.table.id).values()
    scores = (_by_method(badness, table) for table in tables)
    worst = Counter(max(each, key=each.__getitem__) for each in scores)
    little = sum(min(rate.value for rate in table) >= LITTLE_UNDERCOVERAGE for table in tables)
    support = _support(worst["wild"] == max(worst.values()))
    if support == "supported" and 2 * worst["wild"] <= len(tables):
        support = "in part"
    return Worst({name: worst[name] for name in ("wild", "parametric", "pairs")}, little, support)


def _ranks(place: int, method: str, rates: Sequence[Rate]) -> Shortfalls:
    """Whether the method has that place, from the least shortfall to the greatest."""
    means = _by_method(_shortfall, rates)
    return Shortfalls(means, _support(sorted(means, key=means.__getitem__)[place] == method))


def _low_is_uncommon(rates: Sequence[Rate]) -> Low:
    low = sum(rate.value < LOW_COVERAGE for rate in rates)
    return Low(low, len(rates), _support(low / len(rates) < UNCOMMON))


def _unequal(rate: Rate) -> bool:
    given = rate.cell.parameters
    return given["last_unscaled"] or len(set(given["sigmas"])) > 1


def _in_chapter_12(rate: Rate) -> bool:
    return rate.table.id.startswith("12.")


_FAILS, _HOLDS = partial(_misses, "miss", True), partial(_misses, "miss", False)
_LIBERAL, _NOT_LIBERAL = partial(_misses, "liberal", True), partial(_misses, "liberal", False)
_CONSERVATIVE = partial(_misses, "conservative", True)

_CLAIMS = {
    "classical_manova": _Claim("manova", lambda r: r.method == "classical" and _unequal(r), _FAILS),
    "bootstrap_cutoff": _Claim(
        "manova", lambda r: r.method == "bootstrap cutoff" and _unequal(r), _HOLDS
    ),
    "identity": _Claim("manova", lambda r: r.method in ("PR", "BR"), _NOT_LIBERAL),
    "large_sample": _Claim(
        "manova",
        lambda r: r.method == "large-sample" and r.cell.parameters["distribution"] == "lognormal",
        _LIBERAL,
    ),
    "table_4": _Claim("wls", lambda r: r.table.id == "4", partial(_ranks, -1, "parametric"), True),
    "table_5": _Claim("wls", lambda r: r.table.id == "5", partial(_ranks, 0, "pairs"), True),
    "wild_lowest": _Claim(
        "wls", _in_chapter_12, partial(_wild_is_worst, lambda own: -min(r.value for r in own)), True
    ),
    "wild_shortfall": _Claim("wls", _in_chapter_12, partial(_wild_is_worst, _shortfall), True),
    "low_coverage": _Claim("wls", _in_chapter_12, _low_is_uncommon, True),
    "pairs_intervals": _Claim(
        "wls", lambda r: r.method == "pairs" and r.entry.statistic.startswith("beta"), _NOT_LIBERAL
    ),
    "welch": _Claim(
        "pooled_t", lambda r: r.method == "Welch" and r.cell.parameters["n1"] < 50, _HOLDS
    ),
    "classical_anova": _Claim(
        "anova",
        lambda r: r.method == "classical" and len(set(r.cell.parameters["sds"])) > 1,
        _FAILS,
    ),
    "many_variables": _Claim(
        "hd_one_sample",
        lambda r: r.cell.parameters["m"] >= 100 and r.cell.parameters["cov_type"] != "3",
        _CONSERVATIVE,
    ),
    "standardizing": _Claim("hd_manova", lambda r: r.method.startswith("standardized"), _LIBERAL),
    "roy": _Claim(
        "mlm_tests", lambda r: r.method == "Roy" and r.entry.statistic == "F_M", _LIBERAL
    ),
    "nonparametric": _Claim("mlm_regions", lambda r: r.method == "nonparametric", _NOT_LIBERAL),
    "after_selection": _Claim(
        "selection",
        lambda r: r.method == "minimum Cp" and r.entry.statistic not in ("beta1", "beta2"),
        _CONSERVATIVE,
    ),
    "uncorrelated": _Claim(
        "correlation", lambda r: r.method == "PR test" and r.cell.parameters["n"] == 100, _LIBERAL
    ),
}


def checked(tables: Sequence[TableResult]) -> list[Checked]:
    """The claims on which the printed tables at hand bear."""
    printed = [table for table in tables if table.stands_for_print]
    distinct, every = null_rates(printed), [rate for t in printed for rate in rates_of(t)]
    found = []
    for name, claim in _CLAIMS.items():
        rates = every if claim.about_tables else distinct
        ours = [r for r in rates if r.table.family == claim.family and claim.concerns(r)]
        if theirs := [each for rate in ours if (each := rate.as_printed())]:
            grounds, enough = claim.check(ours), min(r.runs for r in ours) >= ENOUGH_RUNS
            support = grounds.support if enough else "too few runs"
            found.append(Checked(name, claim.check(theirs), grounds, support))
    return found
