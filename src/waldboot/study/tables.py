"""A table, ready to be computed: its cells in order, and what is asked of each."""

from dataclasses import dataclass, field, fields
from typing import Any, Literal, Self

from waldboot.simulation.demand import Demand
from waldboot.simulation.engine.cell import BuiltInCell

TWIN_SUFFIX = "-as-stated"

Reading = Literal["plain", "corrected", "as-stated", "unexplained"]
"""How a table's design relates to the text of its source.

plain: they agree. corrected: the design that gave the printed numbers, which is not the stated
one. as-stated: the twin of a corrected table. unexplained: as stated, and known not to reproduce.
"""


@dataclass(frozen=True)
class Table:
    """`printed_id` names the published table that this one is compared with, if there is one.

    `headers` are the words that its study's plugins give for their own names.
    """

    id: str
    title: str
    demands: tuple[Demand, ...]
    reading: Reading = "plain"
    note: str = ""
    printed_id: str | None = None
    headers: dict[str, str] = field(default_factory=dict)

    @property
    def family(self) -> str:
        return self.demands[0].cell.family

    @property
    def compares_tests(self) -> bool:
        """Whether it is of the built-in family `comparison`, whose name a plugin may have taken."""
        return self.family == "comparison" and isinstance(self.demands[0].cell, BuiltInCell)

    def to_json(self) -> dict[str, Any]:
        plain = {each.name: getattr(self, each.name) for each in fields(self)}
        return {**plain, "demands": [demand.json for demand in self.demands]}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(**{**data, "demands": tuple(map(Demand.from_json, data["demands"]))})
