"""What was simulated, by family and scenario. It decides what the report describes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from waldboot.presentation.wording import listed, number
from waldboot.reporting.tables.rates import grouped
from waldboot.reporting.tables.results import CellRecord, TableResult
from waldboot.simulation.registry import is_built_in
from waldboot.study.forms.form import as_text

_MOST_LISTED = 8
_MOST_UNBROKEN = 4  # items of a list that stay on one line


@dataclass(frozen=True)
class FamilyInScope:
    """One kind of simulation. `cells` are its distinct scenarios, and `about` its docstring."""

    key: str
    name: str
    about: str
    tables: list[TableResult]
    cells: list[CellRecord]

    @property
    def ids(self) -> list[str]:
        """Of its tables, without the as-stated twins unless it has no others."""
        plain = [table for table in self.tables if table.reading != "as-stated"]
        return [table.id for table in plain or self.tables]

    @property
    def failed(self) -> int:
        """The runs that failed, and the times that a test of a comparison did."""
        return sum(cell.failed for cell in self.cells) + sum(t.failed_tests for t in self.tables)

    @property
    def printed(self) -> bool:
        return any(table.printed_id for table in self.tables)

    @property
    def parameters(self) -> list[str]:
        return [name for name in self.cells[0].parameters if name != "share_resamples"]

    def values(self, parameter: str) -> list[Any]:
        """The distinct ones, with numbers in order."""
        given = (cell.parameters.get(parameter) for cell in self.cells)
        found = list({repr(each): each for each in given if each is not None}.values())
        return sorted(found) if all(map(_is_number, found)) else found

    def listed(self, parameter: str, conjunction: str = "and") -> str:
        """Its values in words, such as "5, 10 and 20", or the range of many numbers."""
        values = self.values(parameter)
        if len(values) > _MOST_LISTED and all(map(_is_number, values)):
            least, greatest = _in_words(values[0]), _in_words(values[-1])
            return f"one of {len(values)} values from {least} to {greatest}"
        return listed(map(_in_words, values), _MOST_LISTED, conjunction) if values else "none"


@dataclass(frozen=True)
class Scope:
    """`built_in` holds the project's own families by their keys, and `plugins` the others."""

    built_in: dict[str, FamilyInScope]
    plugins: list[FamilyInScope]

    @classmethod
    def of(cls, tables: Sequence[TableResult]) -> Self:
        families = [
            FamilyInScope(key, own[0].family_name, own[0].about, own, _distinct_cells(own))
            for key, own in grouped(tables, lambda table: table.family).items()
        ]
        built_in = {each.key: each for each in families if is_built_in(each.key)}
        return cls(built_in, [each for each in families if each.key not in built_in])

    @property
    def families(self) -> list[FamilyInScope]:
        return [*self.built_in.values(), *self.plugins]

    @property
    def tables(self) -> list[TableResult]:
        return [table for family in self.families for table in family.tables]

    @property
    def cells(self) -> list[CellRecord]:
        return [cell for family in self.families for cell in family.cells]

    @property
    def sources(self) -> list[str]:
        """The works whose printed tables are at hand."""
        return list(dict.fromkeys(table.source for table in self.tables if table.source))

    @property
    def usable_runs(self) -> list[int]:
        """Of each scenario that has enough for an estimate."""
        return [runs for cell in self.cells if (runs := cell.runs - cell.failed) >= 2]

    @property
    def failed(self) -> int:
        return sum(cell.failed for cell in self.cells)

    @property
    def failed_tests(self) -> int:
        return sum(table.failed_tests for table in self.tables)

    def has(self, *keys: str) -> bool:
        """Whether any of these built-in families is at hand."""
        return any(key in self.built_in for key in keys)

    def printed(self, *keys: str) -> bool:
        """Whether a printed table of any of them is."""
        return any(self.built_in[key].printed for key in keys if key in self.built_in)

    def values(self, parameter: str, *keys: str) -> list[Any]:
        """The distinct values that the parameter takes in those families."""
        own = (self.built_in[key] for key in keys if key in self.built_in)
        return list({repr(v): v for family in own for v in family.values(parameter)}.values())

    def without(self, *keys: str) -> "Scope":
        return Scope({k: each for k, each in self.built_in.items() if k not in keys}, self.plugins)


def _distinct_cells(tables: Sequence[TableResult]) -> list[CellRecord]:
    """A cell that several tables share counts with the most runs that any of them has."""
    uses = grouped(
        ((table.seed, cell) for table in tables for cell in table.cells),
        lambda use: (use[0], use[1].identity),
    )
    return [max((cell for _, cell in own), key=lambda cell: cell.runs) for own in uses.values()]


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _in_words(value: object) -> str:
    if isinstance(value, list):
        comma = ",\xa0" if len(value) <= _MOST_UNBROKEN else ", "
        return f"({comma.join(map(_in_words, value))})"
    if isinstance(value, float) and value % 1:
        return number(value, ".4g")
    return as_text(value)
