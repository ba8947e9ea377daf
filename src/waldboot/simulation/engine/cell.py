"""What a family has to provide. A family is a subclass of `Cell`; an instance is one cell."""

import hashlib
import json
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from pydantic import BaseModel, ConfigDict

from waldboot.methods.arrays import Array
from waldboot.methods.resampler import Resampler
from waldboot.simulation.engine.measures import Measure, Outcomes


class Cell(BaseModel):
    """One scenario of a simulation. The fields of a subclass are the family's parameters."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", use_attribute_docstrings=True, defer_build=True
    )

    family: ClassVar[str]
    """The family's name in a study."""
    tallies: ClassVar[dict[str, str]] = {}
    """Outcomes that count mishaps, and how to word their total beneath a table."""

    share_resamples: bool = True
    """Let consecutive runs share their resamples, which is much faster."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        """Draw `runs` data sets, as arrays whose first axis is the run."""

    @abstractmethod
    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        """The outcomes of each data set. An `ArithmeticError` marks a run as failed."""

    @abstractmethod
    def measures(self) -> Sequence[Measure]:
        """What tables report about the outcomes."""

    def sequel(self, outcomes: Outcomes) -> "tuple[Cell, int] | None":
        """A second stage that depends on all the runs: a cell that adds measures, and its runs."""
        return None

    def sharing_limit(self) -> float:
        """The most runs that can share resamples without visibly inflating a standard error."""
        return 1

    def bytes_per_run(self) -> float:
        """Roughly the working memory of one run. For a plugin it sets the size of a batch."""
        return 1e6

    def seconds_per_run(self) -> float:
        """Roughly the time of one run, which sets the size of chunks and never affects results."""
        return 1e-3

    def code(self) -> Sequence[Any]:
        """The classes and functions whose modules, with what they import, compute this cell."""
        return [type(self)]

    def parameters(self) -> dict[str, Any]:
        """The parameters that differ from their defaults, as JSON values."""
        fields, values = type(self).model_fields, vars(self)
        changed = {
            name
            for name, field in fields.items()
            if values[name] != field.get_default(call_default_factory=True, validated_data=values)
        }
        return self.model_dump(mode="json", include=changed)

    def identity(self) -> str:
        """The name of this cell in paths and seeds. A new option at its default leaves it alone."""
        content = json.dumps([self.family, self.parameters()], sort_keys=True)
        return hashlib.sha256(content.encode()).hexdigest()[:16]


class BuiltInCell(Cell):
    """A family of the package, whose draws stay the same from one release to the next."""

    def parts(self) -> dict[str, Cell]:
        """The cells, by name, under which its outcomes are stored apart. Most cells have none.

        The outcomes of the part NAME are called NAME/..., and NAME/failed marks its failed runs.
        Parts are computed together, and each comes out the same in any company.
        """
        return {}

    def only(self, parts: Sequence[str]) -> Cell:
        """The cell that computes just these of its parts."""
        return self

    def stream(self) -> str:
        """Hexadecimal digits that, with the seed, decide its random numbers."""
        return self.identity()

    def code_label(self) -> str:
        """The line of `revisions.json` that names its code."""
        return self.family

    def batch_weight(self) -> float:
        """The bytes that a run counts for in a batch.

        The size of a batch decides the draws, so this never changes once it is released. To mend
        the estimate of memory, override `bytes_per_run`.
        """
        return 1e6

    def bytes_per_run(self) -> float:
        return self.batch_weight()


def parts_of(cell: Cell) -> dict[str, Cell]:
    """What is stored for a cell. One that is stored whole is its own part, under no name."""
    return (cell.parts() if isinstance(cell, BuiltInCell) else {}) or {"": cell}
