"""What the tables of the families `comparison` and `effects` simulate, and which tests they run."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from waldboot.methods.groups import catalogue
from waldboot.methods.levels import Level
from waldboot.reporting.tables.rates import ENOUGH_RUNS
from waldboot.reporting.tables.results import CellRecord, TableResult
from waldboot.simulation.registry import is_built_in
from waldboot.study.forms.form import Form


@dataclass(frozen=True)
class Setup:
    """The values that some scenarios take. `spreads` are ratios of the largest σ to the least.

    `laws` has the words for each, by its name.
    """

    scenarios: int
    groups: list[int]
    sizes: list[int]
    responses: list[int]
    spreads: list[float]
    correlations: list[float]
    laws: dict[str, str]
    alphas: list[float]
    resamples: list[int]
    runs: list[int]

    @classmethod
    def of(cls, cells: Sequence[CellRecord], form: Form) -> Self:
        given = [cell.parameters for cell in cells]
        laws = (law for each in given for law in each["distribution"])
        return cls(
            scenarios=len(cells),
            groups=[len(each["sizes"]) for each in given],
            sizes=[size for each in given for size in each["sizes"]],
            responses=[each["m"] for each in given],
            spreads=[max(each["sigmas"]) / min(each["sigmas"]) for each in given],
            correlations=[value for each in given for value in each["correlation"]],
            laws={law: form.words("distribution", law) for law in laws},
            alphas=[each["alpha"] for each in given],
            resamples=[each["B"] for each in given],
            runs=[cell.runs for cell in cells],
        )

    @property
    def error(self) -> float:
        """The greatest standard error of a level that is nominal."""
        pairs = zip(self.alphas, self.runs, strict=True)
        return max(Level(alpha, alpha, runs).error for alpha, runs in pairs)

    @property
    def enough_runs(self) -> bool:
        return min(self.runs) >= ENOUGH_RUNS


@dataclass(frozen=True)
class GroupTests:
    """The names of the built-in `tests` that ran, and the titles of a plugin's `own_tests`."""

    tests: set[str]
    own_tests: list[str]
    setup: Setup
    one_way: bool
    effects: bool


def group_tests(tables: Sequence[TableResult]) -> GroupTests | None:
    """None if no table is of those families."""
    one_way = [table for table in tables if table.compared]
    crossed = list(filter(is_of_effects, tables))
    if not (cells := [cell for table in one_way + crossed for cell in table.cells]):
        return None
    names = [name for table in crossed for name in table.statistics]
    for compared in filter(None, (table.compared for table in one_way)):
        for scenario in compared.scenarios:
            names += [name for name in compared.tests if name not in scenario.not_run]
    form = (one_way + crossed)[0].form
    own = (name for name in dict.fromkeys(names) if name not in catalogue.entries())
    return GroupTests(
        tests=set(names) & catalogue.entries().keys(),
        own_tests=[form.method_names.get(name, name.replace("_", " ")) for name in own],
        setup=Setup.of(cells, form),
        one_way=bool(one_way),
        effects=bool(crossed),
    )


def is_of_effects(table: TableResult) -> bool:
    """Whether it is of the built-in family `effects`, whose name a plugin may have taken."""
    return table.family == "effects" and is_built_in("effects")
