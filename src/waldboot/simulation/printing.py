"""What a family says of itself in tables and reports, in the module `printed` of its folder.

None of it counts toward a fingerprint, so rewording a family never simulates it again.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

Line = tuple[dict[str, str], dict[str, str]]
"""A row that each cell fills: its own scenario columns, and the measure under each label."""


@dataclass(frozen=True)
class Form:
    """`columns` are the parameters that are always printed, under their `labels` if they have one.

    A label that ends in # stands for one column a group. The `unprinted` parameters are set by
    the built-in tables but have no printed column, and get one only in a table that varies them.
    The `hidden` ones never get one. `lines` may be a function of the cell.
    """

    columns: str
    lines: Sequence[Line] | Callable[[Any], Sequence[Line]]
    labels: Mapping[str, str] = field(default_factory=dict)
    unprinted: Sequence[str] = ()
    hidden: Sequence[str] = ()
    legend: str = ""


def one_line(suffix: str, **measures: str) -> list[Line]:
    return [({}, {label: f"{name}_{suffix}" for label, name in measures.items()})]


def coverage_and_length(names: Sequence[str], prefix: str = "", **scenario: str) -> list[Line]:
    return [
        ({**scenario, "measure": each}, {n.removeprefix(prefix): f"{n}_{each}" for n in names})
        for each in ("coverage", "length")
    ]


@dataclass(frozen=True)
class Description:
    """A method goes by the table's `method_column` if it has one, and else by its statistic.

    `rivals` says whether the methods serve one purpose, so that a user could choose among them.
    """

    name: str
    aims: str = ""
    data: str = ""
    methods: str = ""
    measures: str = ""
    method_names: Mapping[str, str] = field(default_factory=dict)
    method_column: str = "method"
    rivals: bool = True

    def method_name(self, label: str) -> str:
        """Numbered columns, such as rho12 and rho13, may share a name."""
        names = self.method_names
        return names.get(label) or names.get(label.rstrip("0123456789"), label)
