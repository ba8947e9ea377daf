"""The two steps of the search of Pötscher and Preinerstorfer (2021) for tests that fail."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from waldboot.methods.wild.procedures import PROCEDURES, Procedure
from waldboot.methods.wild.worst_case import CONFIRMING, failing_rate
from waldboot.presentation.canvas import Picture
from waldboot.reporting.figures.wild_procedures import ProcedurePoints, wild_procedures
from waldboot.reporting.tables.rates import grouped
from waldboot.reporting.tables.results import CellRecord, TableResult
from waldboot.simulation.designs.regressors import ALPHAS

# What they print, for up to five coefficients. The counts are of 960 procedures.
_PRINTED_SIZES = (10, 20, 30)
_SIZE_ONE = {(10, 0.05): 826, (10, 0.1): 936}  # Section 1
_NOT_REPLACED = {10: 954, 20: 950, 30: 944}  # footnote 54: 99.38%, 98.96% and 98.33%
_NOT_SEARCHED = {0.05: {10: 921, 20: 904, 30: 887}, 0.1: {10: 947, 20: 926, 30: 920}}
_SURVIVORS = {  # Section 8.3: their rates at the level 0.05
    "3:T:m:1:T:T:T": {10: 0.077, 20: 0.033, 30: 0.050},
    "3:T:m:2:T:T:T": {10: 0.067, 20: 0.080, 30: 0.033},
}
_MOST_CELLS = 6
_TESTS = {code: procedure.simplest for code, procedure in PROCEDURES.items()}

Point = tuple[float, float]  # ϑ, and a rejection rate


@dataclass(frozen=True)
class _AtLevel:
    """A cell at one level, whose `digits`, such as "05", end the names of that level's columns.

    `values` has the columns of each procedure, by its code.
    """

    cell: CellRecord
    digits: str
    values: dict[str, dict[str, float]]

    @property
    def n(self) -> int:
        return self.cell.parameters["n"]

    @property
    def alpha(self) -> float:
        return ALPHAS[self.digits]

    @property
    def is_printed(self) -> bool:
        """Whether the paper has this setting."""
        whole = len(self.values) == len(PROCEDURES) and self.cell.parameters["max_k"] == 5
        return whole and self.n in _PRINTED_SIZES

    def column(self, name: str) -> dict[str, float]:
        """One that each level has of its own."""
        return {code: own[name + self.digits] for code, own in self.values.items()}


class Search(_AtLevel):
    """Step 1: the least ϑ of each procedure, and its highest rejection rate on that design."""

    @cached_property
    def points(self) -> dict[str, Point]:
        rates = self.column("worst")
        return {code: (own["theta"], rates[code]) for code, own in self.values.items()}

    @property
    def size_one(self) -> list[Point]:
        return [each for each in self.points.values() if each[0] < self.alpha]

    @property
    def confirmed(self) -> int:
        return sum(rate >= CONFIRMING for _, rate in self.size_one)

    @property
    def oversized(self) -> list[Point]:
        return [each for each in self._others if each[1] >= failing_rate(self.alpha)]

    @property
    def left(self) -> list[Point]:
        return [each for each in self._others if each[1] < failing_rate(self.alpha)]

    @property
    def _others(self) -> list[Point]:
        return [each for each in self.points.values() if each[0] >= self.alpha]

    @property
    def printed(self) -> int | None:
        return _SIZE_ONE.get((self.n, self.alpha)) if self.is_printed else None

    def panel(self) -> ProcedurePoints:
        labels = "Size one", "Rate of 3α or more", "Neither"
        kinds = self.size_one, self.oversized, self.left
        return ProcedurePoints(self.n, self.alpha, dict(zip(labels, kinds, strict=True)))


class WorstCases(_AtLevel):
    """Step 2: the worst case of each procedure."""

    @cached_property
    def passed(self) -> list[str]:
        return [code for code, passes in self.column("passes").items() if passes]

    @cached_property
    def standing(self) -> list[str]:
        """Those that passed, and are not struck out because the same test failed elsewhere."""
        failed = {_TESTS[code] for code in self.values.keys() - self.passed}
        return [code for code in self.passed if _TESTS[code] not in failed]

    @property
    def searched(self) -> int:
        return int(sum(self.column("searched").values()))

    @property
    def replaced(self) -> int:
        return sum(bool(own["replaced"]) for own in self.values.values())

    @property
    def printed(self) -> tuple[int, int] | None:
        """How many the paper replaced, and how many it searched again."""
        if not self.is_printed:
            return None
        spared = _NOT_REPLACED[self.n], _NOT_SEARCHED[self.alpha][self.n]
        return len(PROCEDURES) - spared[0], len(PROCEDURES) - spared[1]

    @property
    def size_one(self) -> int:
        """How many fail at once through their ϑ."""
        searched = self.column("searched")
        return sum(x < self.alpha and not searched[c] for c, x in self.column("theta").items())

    def rate(self, code: str) -> float:
        return self.values[code][f"rate{self.digits}"]

    def outcome(self, code: str) -> str:
        if code in self.standing:
            return "passes"
        return "struck out" if code in self.passed else "fails"

    def least_theta(self, code: str) -> float:
        """Of both steps, under any code that makes the same test."""
        return min(v["least_theta"] for c, v in self.values.items() if _TESTS[c] == _TESTS[code])

    def panel(self) -> ProcedurePoints:
        at_once, later, passing = list[Point](), list[Point](), list[Point]()
        searched = self.column("searched")
        for code, theta in self.column("theta").items():
            failing = later if searched[code] else at_once
            (passing if code in self.passed else failing).append((theta, self.rate(code)))
        labels = "Fails at once", "Fails the second search", "Passes the second search"
        kinds = dict(zip(labels, (at_once, later, passing), strict=True))
        return ProcedurePoints(self.n, self.alpha, kinds)


@dataclass(frozen=True)
class Passing:
    """The tests that pass in one cell at some level, as lists of equivalent codes, best first."""

    checks: list[WorstCases]
    tests: list[list[str]]


@dataclass(frozen=True)
class Conclusions:
    """Our side of those in the paper's Section 8.3, from its three sample sizes.

    `throughout` has the tests that pass for every n, and those of them that are not struck out,
    at "both" levels and at each. `shares` has the passes of some kind, and all passes.
    """

    checks: list[WorstCases]
    throughout: dict[str, tuple[list[list[str]], list[list[str]]]]
    shares: dict[str, tuple[int, int]]


@dataclass(frozen=True)
class Wild:
    """`everywhere` has the tests that stand at the level 0.05 in every cell of Step 2."""

    searches: list[Search]
    checks: list[WorstCases]
    left_out: int
    passing: list[Passing]
    everywhere: list[list[str]]
    conclusions: Conclusions | None
    pictures: dict[str, Picture]
    procedures = PROCEDURES
    survivors = _SURVIVORS
    confirming = CONFIRMING


def wild(tables: Sequence[TableResult]) -> Wild | None:
    """None if no table has results of either step."""
    first, second = _cells(tables, "wild_size"), _cells(tables, "wild_worst_case")
    searches = [Search(cell, d, values) for cell, values in first[:_MOST_CELLS] for d in ALPHAS]
    by_cell = [
        [WorstCases(cell, d, values) for d in ALPHAS] for cell, values in second[:_MOST_CELLS]
    ]
    checks = [check for each in by_cell for check in each]
    if not (searches or checks):
        return None
    pictures = {}
    if searches:
        labels = "Least ϑ found", "Highest rejection rate"
        pictures["size"] = wild_procedures("wild-size", *labels, [s.panel() for s in searches])
    if checks:
        labels = "ϑ of the worst design", "Null rejection rate"
        pictures["worst"] = wild_procedures("wild-worst-case", *labels, [c.panel() for c in checks])
    return Wild(
        searches,
        checks,
        left_out=len(first[_MOST_CELLS:]) + len(second[_MOST_CELLS:]),
        passing=list(map(_passing, by_cell)),
        everywhere=_in_all([each.standing for each in checks if each.alpha == 0.05]),
        conclusions=_conclusions(checks),
        pictures=pictures,
    )


def _cells(
    tables: Sequence[TableResult], family: str
) -> list[tuple[CellRecord, dict[str, dict[str, float]]]]:
    """The distinct cells that have estimates, each with its columns by procedure."""
    found = {}
    for table in (each for each in tables if each.is_of(family)):
        for position, rows in grouped(table.rows, lambda row: row.cell).items():
            values = {
                row.scenario["procedure"]: {
                    e.statistic: e.estimate for e in row.entries if e.estimate is not None
                }
                for row in rows
            }
            if all(values.values()):
                found[table.cells[position].identity] = table.cells[position], values
    return list(found.values())


def _equivalent(codes: Iterable[str]) -> list[list[str]]:
    """Grouped by the paper's equivalences. A group shares one search."""
    return list(grouped(codes, lambda code: PROCEDURES[code].representative).values())


def _in_all(lists: Sequence[list[str]]) -> list[list[str]]:
    return _equivalent(c for c in PROCEDURES if lists and all(c in each for each in lists))


def _passing(checks: list[WorstCases]) -> Passing:
    """By whether they pass at 0.05 and at 0.1, and then by the rate at 0.05."""

    def order(codes: list[str]) -> tuple[float, ...]:
        return *(codes[0] not in each.passed for each in checks), checks[0].rate(codes[0])

    passed = {code for each in checks for code in each.passed}
    return Passing(checks, sorted(_equivalent(c for c in PROCEDURES if c in passed), key=order))


def _conclusions(checks: Sequence[WorstCases]) -> Conclusions | None:
    checks = sorted((each for each in checks if each.is_printed), key=lambda each: each.n)
    if tuple(each.n for each in checks if each.alpha == 0.05) != _PRINTED_SIZES:
        return None

    def throughout(own: Sequence[WorstCases]) -> tuple[list[list[str]], list[list[str]]]:
        return _in_all([each.passed for each in own]), _in_all([each.standing for each in own])

    def share(own: Iterable[WorstCases], holds: Callable[[Procedure], bool]) -> tuple[int, int]:
        passes = [PROCEDURES[code] for each in own for code in each.passed]
        return sum(map(holds, passes)), len(passes)

    by_level = {"both": checks} | grouped(checks, lambda each: each.digits)
    return Conclusions(
        checks,
        throughout={name: throughout(own) for name, own in by_level.items()},
        shares={
            "hc3": share(checks, lambda each: each.covariance.kind == 3),
            "mammen": share(checks, lambda each: each.law == "mammen"),
            "restricted": share(
                (each for each in checks if each.n > 10),
                lambda each: each.covariance.restricted and each.covariance.kind >= 0,
            ),
        },
    )
