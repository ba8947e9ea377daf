"""Reduces the stored p-values of a comparison, reading each scenario's runs once.

All tests see the same runs, so their differences get the standard errors of paired estimates.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from waldboot.methods.arrays import Array, Flags
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.ranking import rank
from waldboot.reporting.tables.results import Compared, Performance, ScenarioRecord, TableResult
from waldboot.reporting.tables.tabulation import tabulate
from waldboot.simulation.engine.measures import Outcomes
from waldboot.simulation.families.comparison import Comparison, known_tests, outcome
from waldboot.study.tables import Table

_POINTS = 20  # at which the law of a null p-value is kept, up to four times the nominal level


@dataclass(frozen=True)
class Paired:
    """One estimate for each test, NaN if it has fewer than two usable runs.

    To first order, an estimate's error is the sum of its row of `influence`, (tests, runs).
    """

    value: Array
    influence: Array

    @classmethod
    def mean_of(cls, scores: Array | Flags, usable: Flags) -> Self:
        """The mean of each row of `scores` over its usable runs. Both are (tests, runs)."""
        counts = usable.sum(axis=1).astype(float)
        counts[counts < 2] = np.nan
        value = (scores * usable).sum(axis=1) / counts
        return cls(value, (scores - value[:, None]) * usable / counts[:, None])

    @classmethod
    def average(cls, several: Sequence[Self]) -> Self:
        return cls(
            np.mean([each.value for each in several], axis=0),
            np.mean([each.influence for each in several], axis=0),
        )

    @property
    def mcse(self) -> Array:
        return np.sqrt((self.influence**2).sum(axis=1))

    def differences(self) -> tuple[Array, Array]:
        """Each test less each other, and the paired standard errors, both (tests, tests)."""
        covariance = self.influence @ self.influence.T
        own = covariance.diagonal()
        variance = own[:, None] + own - 2 * covariance
        variance[variance < 1e-12 * own] = 0  # rounding, between tests that always agree
        return self.value[:, None] - self.value, np.sqrt(variance)


class NullLaw:
    """The p-values of each test under the null, (tests, runs), from which it can be calibrated."""

    def __init__(self, p_values: Array, usable: Flags) -> None:
        self._p_values, self._usable = p_values, usable
        self._sorted = np.sort(np.where(usable, p_values, np.inf), axis=1)
        self._counts = usable.sum(axis=1)

    def shares_up_to(self, points: Array) -> Array:
        """The distribution function of each test's p-value, (tests, points)."""
        nudged = points * (1 + 1e-6)  # a p-value of 25/500 may have been held in single precision
        below = np.array([np.searchsorted(each, nudged, side="right") for each in self._sorted])
        return below / np.maximum(self._counts, 1)[:, None]

    def adjusted_powers(self, shifted: Sequence[Array], alpha: float) -> list[Paired]:
        """The power of each test once it is made to reject exactly alpha of the null runs.

        The cutoff is itself an estimate. Its error enters through the slope of power against
        level, which is measured across alpha ± alpha/2.
        """
        step = min(alpha, 1 - alpha) / 2
        exact, lower, upper = (self._rule(level) for level in (alpha, alpha - step, alpha + step))
        size = Paired.mean_of(_rejections(self._p_values, *exact), self._usable)
        found = []
        for p_values in shifted:
            power = Paired.mean_of(_rejections(p_values, *exact), self._usable)
            gained = (_rejections(p_values, *upper) - _rejections(p_values, *lower)) * self._usable
            slope = gained.sum(axis=1) / np.maximum(self._counts, 1) / (2 * step)
            found.append(Paired(power.value, power.influence - slope[:, None] * size.influence))
        return found

    def _rule(self, level: float) -> tuple[Array, Array]:
        """The cutoff, and the share of the runs tied at it that must reject to give `level`."""
        wanted = level * self._counts[:, None]
        cutoff = np.take_along_axis(self._sorted, wanted.astype(int), axis=1)
        below = (self._sorted < cutoff).sum(axis=1, keepdims=True)
        tied = (self._sorted == cutoff).sum(axis=1, keepdims=True)
        return cutoff, (wanted - below) / tied


def _rejections(p_values: Array, cutoff: Array, share_of_ties: Array) -> Array:
    return (p_values < cutoff) + share_of_ties * (p_values == cutoff)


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
