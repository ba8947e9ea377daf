"""What the recommended test loses by ignoring correlations, and `decorrelated` by using them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

from waldboot.reporting.comparison.evidence import Parameters, shift_of
from waldboot.reporting.findings.group_tests import is_ours
from waldboot.reporting.tables.rates import ENOUGH_RUNS
from waldboot.reporting.tables.results import TableResult

TESTS = ("recommended", "decorrelated", "wald_wild")


def _shifts(kind: str) -> Callable[[Parameters], bool]:
    return lambda scenario: shift_of(scenario) == kind


def _gains_in_units(scenario: Parameters) -> bool:
    return bool(scenario["direction"][-1] == 1)


# Each kind of scenario, with its table and the scenarios of that table that it takes.
_KINDS: dict[str, tuple[str, Callable[[Parameters], bool]]] = {
    "fresh, one": ("comparison-decorrelated", _shifts("one")),
    "fresh, all": ("comparison-decorrelated", _shifts("all")),
    "correlated, one": ("comparison-correlated", _shifts("one")),
    "correlated, all": ("comparison-correlated", _shifts("all")),
    "shape": ("comparison-shape", _shifts("directed")),
    "ties, one": ("comparison-ties", _shifts("one")),
    "ties, all": ("comparison-ties", _shifts("all")),
    "visits, units": ("comparison-visits", _gains_in_units),
    "visits, spreads": ("comparison-visits", lambda scenario: not _gains_in_units(scenario)),
    "many, one": ("comparison-many", _shifts("one")),
    "many, all": ("comparison-many", _shifts("all")),
}


@dataclass(frozen=True)
class Kind:
    """Each test's `highest` level, and its mean plain `power` in the `common` scenarios."""

    table: str
    common: int
    highest: dict[str, float]
    power: dict[str, float]


def blind_spot(tables: Sequence[TableResult]) -> dict[str, Kind]:
    """Those kinds whose built-in tables are among these, with enough runs."""
    usable = {table.id: table for table in tables if _is_usable(table)}
    kinds = {
        name: _kind(usable[table], takes)
        for name, (table, takes) in _KINDS.items()
        if table in usable
    }
    return {name: kind for name, kind in kinds.items() if kind}


def _is_usable(table: TableResult) -> bool:
    """A user's table may have taken the id, and a plugin the name of a test."""
    has_tests = set(TESTS[:2]) <= set(filter(is_ours, table.statistics))
    directed = all(cell.parameters.get("direction") for cell in table.cells)
    fits = directed or table.id != "comparison-visits"
    return has_tests and fits and table.fewest_runs >= ENOUGH_RUNS


def _kind(table: TableResult, takes: Callable[[Parameters], bool]) -> Kind | None:
    tests = [test for test in TESTS if test in table.statistics]
    levels, powers = defaultdict(list), []
    for row in (row for row in table.rows if takes(table.cells[row.cell].parameters)):
        rates = {e.statistic: e.estimate for e in row.entries if e.estimate is not None}
        if float(row.scenario["shift"]) == 0:
            for test, level in rates.items():
                levels[test].append(level)
        elif set(tests) <= rates.keys():
            powers.append(rates)
    if not (powers and set(tests) <= levels.keys()):
        return None
    return Kind(
        table.id,
        common=len(powers),
        highest={test: max(levels[test]) for test in tests},
        power={test: fmean(each[test] for each in powers) for test in tests},
    )
