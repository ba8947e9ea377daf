"""What a family has to provide. A family is a subclass of `Cell`; an instance is one cell."""

import hashlib
import json
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict

from waldboot.methods.arrays import Array
from waldboot.methods.resampler import Resampler
from waldboot.simulation.engine.measures import Measure, Outcomes

Columns = dict[str, NDArray[Any]]


class OneRun(NamedTuple):
    """A run's own part of what was drawn and found, and the scenario of a row that shows it."""

    data: Sequence[Any]
    outcomes: Mapping[str, Any]
    scenario: Mapping[str, str]


class Cell(BaseModel):
    """One scenario of a simulation. Subclass it to define a family of your own.

    The fields of the subclass are the family's parameters, which pydantic validates. It must define
    `draw`, `analyse` and `measures`.

    Attributes
    ----------
    family
        The family's name in a study. Set it on the class.
    share_resamples
        A parameter of every family. It lets up to `sharing_limit()` runs share their resamples.

    Examples
    --------
    >>> import numpy as np
    >>> from waldboot.plugin import Cell, Rate
    >>> class ZTest(Cell):
    ...     family = "z_test"
    ...     n: int
    ...     def draw(self, rng, runs):
    ...         return [rng.normal(size=(runs, self.n))]
    ...     def analyse(self, data, resampler):
    ...         return {"rejects": abs(data[0].mean(axis=1)) * self.n**0.5 > 1.96}
    ...     def measures(self):
    ...         return [Rate("rejects", "rejection", nominal=0.05)]
    >>> cell = ZTest(n=20)
    >>> outcomes = cell.analyse(cell.draw(np.random.default_rng(1), 10_000), None)
    >>> round(cell.measures()[0].estimate(outcomes).value, 2)
    0.05
    """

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
        """Draw a batch of data sets.

        Parameters
        ----------
        rng
            The numpy `Generator` from which every random number must come.
        runs
            The number of data sets.

        Returns
        -------
        list of arrays
            The first axis of each is the run.
        """

    @abstractmethod
    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        """Compute the outcomes of a batch. An `ArithmeticError` marks a run as failed.

        Parameters
        ----------
        data
            What `draw` returned.
        resampler
            A `Resampler`, for bootstraps and any other random numbers.

        Returns
        -------
        dict
            Under the name of each outcome, an array with one flag or number for each run.
        """

    @abstractmethod
    def measures(self) -> Sequence[Measure]:
        """Say what the table reports about the outcomes.

        Returns
        -------
        list
            A `Mean` or a `Rate` for each column.
        """

    def sequel(self, outcomes: Outcomes) -> "tuple[Cell, int] | None":
        """A second stage that depends on all the runs: a cell that adds measures, and its runs."""
        return None

    def sharing_limit(self) -> float:
        """The most runs that can share resamples without visibly inflating a standard error.

        The default is 1.
        """
        return 1

    def bytes_per_run(self) -> float:
        """Roughly a run's working memory, by default 1 MB. It sets a plugin's size of batch."""
        return 1e6

    def seconds_per_run(self) -> float:
        """Roughly a run's time, by default 1 ms. It sizes chunks, and never affects results."""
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
        return digest_of([self.family, self.parameters()])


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
        return self  # in no run: a family with parts has its own

    def stream(self) -> str:
        """Hexadecimal digits that, with the seed, decide its random numbers."""
        return self.identity()

    def data(self, rng: np.random.Generator, runs: range) -> Sequence[Any]:
        """What `analyse` gets for these runs, counted from 0."""
        return self.draw(rng, len(runs))

    def data_set(self, run: OneRun) -> Columns:
        """The run's data as a user would hand them to an analysis. No simulation calls this."""
        raise NotImplementedError(f"the family '{self.family}' does not name its data")

    def code_label(self) -> str:
        """The line of `revisions.json` that names its code."""
        return self.family

    def batch_weight(self) -> float:
        """The bytes that a run counts for in a batch.

        The size of a batch decides the draws, so this never changes once it is released. To mend
        the estimate of memory, override `bytes_per_run`.
        """
        return 1e6  # in no run: every family has its own

    def bytes_per_run(self) -> float:
        return self.batch_weight()


class PlannedSequel(BuiltInCell):
    """A sequel whose runs can be counted before its first stage is done, so it has its own jobs.

    Like any sequel it is made from the outcomes of the earlier stages, and then run and stored as
    an ordinary cell. But a table names it, where `Cell.sequel` follows the cell that a table names.
    """

    @abstractmethod
    def planned(self, runs: int) -> tuple[Cell, int]:
        """The cell and its number of runs, in a table that asks `runs` of the first stage."""

    @abstractmethod
    def first_stage(self) -> tuple[Cell, int]:
        """The cell that this one builds on, and its runs."""

    @abstractmethod
    def after(self, stages: Sequence[Outcomes]) -> Cell:
        """This cell, ready to run, from the outcomes of the first stage and of its sequels."""


def digest_of(content: object) -> str:
    """Sixteen hexadecimal digits that name some JSON values. Paths and seeds rest on them."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def parts_of(cell: Cell) -> dict[str, Cell]:
    """What is stored for a cell. One that is stored whole is its own part, under no name."""
    return (cell.parts() if isinstance(cell, BuiltInCell) else {}) or {"": cell}
