"""Reduces the stored p-values of a comparison, reading each scenario's runs once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.reporting.comparison.estimates import NullLaw, Paired
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.ranking import rank
from waldboot.reporting.tables.compared import Compared, Performance, ScenarioRecord
from waldboot.reporting.tables.results import TableResult
from waldboot.reporting.tables.tabulation import tabulate
from waldboot.simulation.engine.measures import Outcomes
from waldboot.simulation.families.comparison.cell import Comparison, known_tests, outcome
from waldboot.study.tables import Table

_POINTS = 20  # at which the law of a null p-value is kept, up to four times the nominal level


class Measured(NamedTuple):
    """One measure of the tests that ran in a scenario. The last two are (tests, tests)."""

    shift: float
    measure: str
    value: Array
    mcse: Array
    differences: Array
    difference_errors: Array


@dataclass(frozen=True)
class Reduced:
    """A scenario. `gap_errors` are for differences in size-adjusted power, over all its shifts."""

    tests: list[str]
    record: ScenarioRecord
    measured: list[Measured]
    gap_errors: Array | None = None


def compare(table: Table) -> tuple[TableResult, list[Reduced]]:
    """The table with its `compared` filled in, and all the estimates of each scenario."""
    cells = [each.cell for each in table.demands if isinstance(each.cell, Comparison)]
    tests = _columns(cells)
    top = min(1, 4 * max(cell.alpha for cell in cells))
    points = np.linspace(0, top, _POINTS + 1)[1:].round(12)
    scenarios: list[Reduced] = []

    def observe(outcomes: Outcomes) -> None:
        scenarios.append(reduce(cells[len(scenarios)], outcomes, tests, points))

    result = tabulate(table, observe)
    records = [each.record for each in scenarios]
    result.compared = Compared(tests=tests, points=points.tolist(), scenarios=records)
    reference = rank(Evidence.of(result)).reference.test
    result.compared.gap_errors = dict(_gap_errors(scenarios, tests, reference))
    return result, scenarios


def _columns(cells: Sequence[Comparison]) -> list[str]:
    """In the study's order, or in the catalogue's if no scenario has them all."""
    named = {name for cell in cells for name in cell.tests}
    whole = (list(cell.tests) for cell in cells if len(cell.tests) == len(named))
    return next(whole, [name for name in known_tests() if name in named])


def reduce(cell: Comparison, outcomes: Outcomes, columns: list[str], points: Array) -> Reduced:
    """`columns` are all the tests of its table, and `points` those of the p-value plots."""
    tests = [name for name in columns if name in cell.tests and not cell.obstacle(name)]
    shifts = cell.all_shifts[1:]
    not_run = {
        name: cell.obstacle(name) or "it was not asked for" for name in columns if name not in tests
    }
    record = ScenarioRecord(
        data=cell.stream(), shifts=shifts, performances={}, failed={}, not_run=not_run
    )
    if not tests:
        return Reduced(tests, record, [])

    def stacked(kind: str, shift: float) -> Array:
        return np.array([outcomes[outcome(name, kind, shift)] for name in tests])

    usable = ~np.array([outcomes[f"{name}/failed"] for name in tests])
    level, *powers = (Paired.mean_of(stacked("reject", s), usable) for s in cell.all_shifts)
    null = NullLaw(stacked("p_value", 0.0), usable)
    adjusted = null.adjusted_powers([stacked("p_value", s) for s in shifts], cell.alpha)
    shares = null.shares_up_to(points).round(5)
    for i, name in enumerate(tests):
        if failed := int((~usable[i]).sum()):
            record.failed[name] = failed
        if not np.isnan(level.value[i]):
            record.performances[name] = Performance(
                level=level.value[i],
                power=[each.value[i] for each in powers],
                adjusted=[each.value[i] for each in adjusted],
                null_shares=shares[i].tolist(),
            )
    named = [(0.0, "level", level)]
    for shift, power, fair in zip(shifts, powers, adjusted, strict=True):
        named += [(shift, "power", power), (shift, "size_adjusted_power", fair)]
    measured = [Measured(s, name, x.value, x.mcse, *x.differences()) for s, name, x in named]
    gap_errors = Paired.average(adjusted).differences()[1] if shifts else None
    return Reduced(tests, record, measured, gap_errors)


def _gap_errors(
    scenarios: Sequence[Reduced], tests: Sequence[str], reference: str
) -> Iterator[tuple[str, float]]:
    """Scenarios with the same data are not independent, so their errors are added, as a bound."""
    for test in tests:
        by_data, count = defaultdict[str, float](float), 0
        for each in scenarios:
            if each.gap_errors is not None and {test, reference} <= each.record.performances.keys():
                pair = each.tests.index(test), each.tests.index(reference)
                by_data[each.record.data] += each.gap_errors[pair]
                count += 1
        if count:
            yield test, float(np.linalg.norm(list(by_data.values())) / count)
