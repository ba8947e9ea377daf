"""A cell that builds on the stored runs of another, and still has jobs of its own."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.simulation.engine.cell import BuiltInCell, Cell
from waldboot.simulation.engine.measures import Outcomes


class Continuation(BuiltInCell):
    """Its runs work through a list of tasks, which follow from all the runs of a first stage.

    The number of tasks is known beforehand, so their jobs are planned like any others, and wait
    for those of the first stage. `analyse` gets one task as its data.
    """

    @abstractmethod
    def planned(self, runs: int) -> tuple[Cell, int]:
        """The cell and its number of tasks, in a table that asks `runs` of the first stage."""

    @abstractmethod
    def first_stage(self) -> tuple[Cell, int]:
        """The cell that this one builds on, and its runs."""

    @abstractmethod
    def tasks(self, stages: Sequence[Outcomes]) -> Sequence[Any]:
        """From the outcomes of the first stage, and then those of its sequels."""

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        return []  # in no run: its tasks take the place of data

    def batch_weight(self) -> float:
        return 6e7  # which makes each run a batch of its own
