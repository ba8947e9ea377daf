"""What the tables of `comparison`, `effects` and `follow_up` simulate, and the tests they run."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from waldboot.methods.groups import catalogue
from waldboot.methods.levels import Level
from waldboot.reporting.comparison.evidence import Parameters, law_in_words, laws_of
from waldboot.reporting.tables.rates import ENOUGH_RUNS
from waldboot.reporting.tables.results import CellRecord, TableResult
from waldboot.simulation.families.comparison import is_built_in_test
from waldboot.study.forms.form import Form

_OPTIONS = ("scales", "cuts", "direction")


@dataclass(frozen=True)
class Setup:
    """The values that some scenarios take. `spreads` are ratios of the largest σ to the least.

    `laws` has the words for each, by its name, and `populations` the record of each data file.
    `options` has those of `_OPTIONS` that some scenario sets, and "exchangeable" if one is.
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
    options: set[str]
    populations: list[Parameters]

    @classmethod
    def of(cls, cells: Sequence[CellRecord], form: Form) -> Self:
        given = [cell.parameters for cell in cells]
        laws = (law for each in given for law in laws_of(each))
        files = [each["population"] for each in given if each.get("population")]
        options = {name for each in given for name in _OPTIONS if each.get(name)}
        if any(each.get("structure") == "exchangeable" for each in given):
            options.add("exchangeable")
        of_a_law = [each for each in given if not each.get("population")]
        return cls(
            scenarios=len(cells),
            groups=[len(each["sizes"]) for each in given],
            sizes=[size for each in given for size in each["sizes"]],
            responses=[each["m"] for each in given],
            spreads=[max(each["sigmas"]) / min(each["sigmas"]) for each in given],
            correlations=[value for each in of_a_law for value in each["correlation"]],
            laws={law: law_in_words(law, form) for law in laws},
            alphas=[each["alpha"] for each in given],
            resamples=[each["B"] for each in given],
            runs=[cell.runs for cell in cells],
            options=options,
            populations=[each for i, each in enumerate(files) if each not in files[:i]],
        )

    @classmethod
    def of_tables(cls, tables: Sequence[TableResult]) -> Self:
        """A scenario that they share counts once."""
        cells = {cell.identity: cell for table in tables for cell in table.cells}
        return cls.of(list(cells.values()), tables[0].form)

    @property
    def nominal(self) -> float | None:
        """The nominal level, if all scenarios have the same."""
        return self.alphas[0] if len(set(self.alphas)) == 1 else None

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
    """The names of the built-in `tests` that ran, and the titles of a plugin's `own_tests`.

    `resamples` are those of these tests, and so leave out the tables of `follow_up`.
    """

    tests: set[str]
    own_tests: list[str]
    setup: Setup
    resamples: list[int]
    one_way: bool
    effects: bool


def group_tests(tables: Sequence[TableResult]) -> GroupTests | None:
    """None if no table is of those families."""
    one_way = [table for table in tables if table.compared]
    crossed = [table for table in tables if table.is_of("effects")]
    of_groups = [*one_way, *crossed, *(table for table in tables if table.is_of("follow_up"))]
    if not of_groups:
        return None
    names = [name for table in crossed for name in table.statistics]
    for compared in filter(None, (table.compared for table in one_way)):
        for scenario in compared.scenarios:
            names += [name for name in compared.tests if name not in scenario.not_run]
    form = of_groups[0].form
    own = (name for name in dict.fromkeys(names) if not is_ours(name))
    return GroupTests(
        tests=set(filter(is_ours, names)),
        own_tests=[form.method_names.get(name, name.replace("_", " ")) for name in own],
        setup=Setup.of_tables(of_groups),
        resamples=[cell.parameters["B"] for table in one_way + crossed for cell in table.cells],
        one_way=bool(one_way),
        effects=bool(crossed),
    )


def is_ours(test: str) -> bool:
    """Whether it is the catalogue's test, and not a plugin's."""
    return test in catalogue.entries() and is_built_in_test(test)
