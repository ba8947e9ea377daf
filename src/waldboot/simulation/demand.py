"""What a table asks of a cell, and the part of that which one job computes.

A sequel is a cell that is made from the outcomes of all the runs of an earlier one. From then on it
is run and stored like any other, and this module alone leads from one stage to the next. A cheap
sequel comes from `Cell.sequel`, and the table's job computes it. A dear one is a `PlannedSequel`,
whose own jobs wait for those of its first stage.
"""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from waldboot.errors import UserError
from waldboot.simulation import registry
from waldboot.simulation.engine import precision
from waldboot.simulation.engine.cell import Cell, PlannedSequel
from waldboot.simulation.engine.measures import Outcomes
from waldboot.simulation.engine.runner import Runs
from waldboot.simulation.storage.fingerprints import fingerprint
from waldboot.simulation.storage.folders import Origin
from waldboot.simulation.storage.store import Store

Series = tuple[str, int, float]


@dataclass(frozen=True)
class Demand:
    """A cell's runs from `start` up to `runs`, or as far as its rates need for `target_mcse`."""

    cell: Cell
    seed: int
    runs: int
    target_mcse: float | None = None
    start: int = 0
    slowness: float = field(default=1.0, compare=False)
    """How many times longer a run was measured to take than the cell says."""

    @classmethod
    def of(cls, cell: Cell, seed: int, runs: int, target_mcse: float | None) -> Self:
        """What a table with these settings asks of the cell."""
        if isinstance(cell, PlannedSequel):
            planned, its_runs = cell.planned(runs)
            return cls(planned, seed, its_runs)
        return cls(cell, seed, runs, target_mcse)

    @cached_property
    def first_stage(self) -> "Demand | None":
        """The runs that a planned sequel builds on."""
        if not isinstance(self.cell, PlannedSequel):
            return None
        cell, runs = self.cell.first_stage()
        return Demand(cell, self.seed, runs)

    def fulfil(self) -> list[Path]:
        """Compute what is missing, and return the chunks."""
        pilot = self._store(pilot=True).fill(self.pilot_runs()) if self.target_mcse else []
        cell = self.ready_cell() if self.first_stage and self.stored() is None else self.cell
        return pilot + Store(cell, self.seed).fill(range(self.start, self.stop()))

    def sequel(self, outcomes: Outcomes) -> "Demand | None":
        """The stage that follows from the `outcomes` of all these runs, computed if need be."""
        if not (following := self.cell.sequel(outcomes)):
            return None
        demand = Demand(following[0], self.seed, following[1])
        demand.fulfil()
        return demand

    def stored(self) -> list[Path] | None:
        """The chunks, if nothing is missing."""
        pilot = self._store(pilot=True).covering(self.pilot_runs()) if self.target_mcse else []
        if pilot is None:
            return None
        main = self._store().covering(range(self.start, self.stop()))
        return None if main is None else pilot + main

    def read(self) -> tuple[Runs, Origin]:
        return self._store().read(self.stop())

    def most_runs(self) -> int:
        """Where the runs end if a rate is near 1/2, which is known without a pilot."""
        return (
            min(self.runs, round(0.25 / self.target_mcse**2) + 1) if self.target_mcse else self.runs
        )

    def seconds(self) -> float:
        """A rough bound on the work, on one core."""
        runs = self.most_runs() - self.start + len(self.pilot_runs())
        return runs * self.seconds_per_run()

    def seconds_per_run(self) -> float:
        return self.slowness * self.cell.seconds_per_run()

    @cached_property
    def series(self) -> Series:
        """Demands of one series differ only in how many of the same runs they take."""
        return self.cell.identity(), self.seed, self.target_mcse or 0.0

    @cached_property
    def json(self) -> dict[str, Any]:
        return {
            "family": self.cell.family,
            "parameters": self.cell.parameters(),
            "fingerprint": fingerprint(self.cell),
            "seed": self.seed,
            "runs": self.runs,
            "target_mcse": self.target_mcse,
            "start": self.start,
        }

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        cell = registry.family(data["family"]).model_validate(data["parameters"])
        if fingerprint(cell) != data["fingerprint"]:
            raise UserError(
                f"The code of the family '{cell.family}' changed while the workflow ran. "
                "Run the same command again."
            )
        return cls(cell, data["seed"], data["runs"], data["target_mcse"], data["start"])

    def ready_cell(self) -> Cell:
        """The cell as a runner needs it. A planned sequel's earlier stages are computed first."""
        if not isinstance(self.cell, PlannedSequel):
            return self.cell
        stages: list[Outcomes] = []
        if stage := self.first_stage:
            stage.fulfil()
        while stage:
            stages.append(stage.read()[0].successful())
            stage = stage.sequel(stages[-1])
        return self.cell.after(stages)

    def pilot_runs(self) -> range:
        return range(precision.pilot_size(self.target_mcse) if self.target_mcse else 0)

    def stop(self) -> int:
        """Where the runs end. With a `target_mcse`, the pilot must be stored."""
        if not self.target_mcse:
            return self.runs
        pilot, _ = self._store(pilot=True).read(len(self.pilot_runs()))
        return int(min(self.runs, precision.runs_needed(self.cell, pilot, self.target_mcse)))

    def _store(self, *, pilot: bool = False) -> Store:
        return Store(self.cell, self.seed, pilot=pilot)
