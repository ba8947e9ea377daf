"""Computes batches of one cell again, and compares them with its chunks, run by run."""

import math
import random
import time
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import numpy as np

from waldboot.audit.holdings import ChunkFile, Holding
from waldboot.audit.rounding import Differences, NudgedRunner, comparable, differences
from waldboot.presentation.wording import counted, listed
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.measures import Outcomes
from waldboot.simulation.engine.runner import Runs, batch_size
from waldboot.simulation.storage.chunks import BadChunkError, Chunk
from waldboot.simulation.storage.fingerprints import plugin_code, plugin_files
from waldboot.simulation.storage.spans import counted_from, overlap

_MOST_SLOWNESS = 10  # times what a built-in cell says that a run takes


class CellCheck:
    """What has been `compared` so far, the runs among it that differ, and each chunk's fault."""

    def __init__(self, holding: Holding) -> None:
        self.holding = holding
        self.compared: set[range] = set()
        self.unequal: set[int] = set()
        self.different: set[int] = set()
        self.visited: set[Path] = set()
        self.faults: dict[Path, str] = {}
        self._batch = batch_size(holding.demand.cell)

    @cached_property
    def cell(self) -> Cell:
        return self.holding.ready_cell()

    @cached_property
    def seconds(self) -> float:
        """The time of a batch: as a chunk says, until one has been timed."""
        cell = self.holding.demand.cell
        # A false chunk must not escape by claiming to be slow. Only a plugin may be far out.
        most = math.inf if plugin_files(cell) else _MOST_SLOWNESS * cell.seconds_per_run()
        for file, chunk in self.holding.sound([]):
            each = chunk.metadata["cpu_seconds"] / len(file.span) * len(self.holding.folders)
            return min(each, most) * self._batch
        return 0.0

    def batch_of(self, run: int) -> range:
        return range(first := run // self._batch * self._batch, first + self._batch)

    def batches_by_chunk(self, rng: random.Random) -> list[Iterator[range]]:
        """For each stretch of runs that has a chunk, its batches in a random order."""

        def batches(span: range) -> Iterator[range]:
            starts = range(self.batch_of(span.start).start, span.stop, self._batch)
            for batch in map(self.batch_of, rng.sample(starts, len(starts))):
                if batch not in self.compared and self._files(batch):
                    yield batch

        return list(map(batches, dict.fromkeys(file.span for file in self.holding.files)))

    def check(self, batch: range) -> Runs:
        """Gives the batch as it was computed now."""
        cell, started = self.cell, time.monotonic()
        computed = {0.0: self._compute(cell, batch, 0)}
        self.seconds = time.monotonic() - started
        for file in self._files(batch):
            try:
                self._compare(file, file.opened(), batch, computed)
            except BadChunkError as error:
                self.faults[file.path] = f"{file.path} {error}."
        return computed[0]

    def _files(self, batch: range) -> list[ChunkFile]:
        """One fault is enough to name a chunk."""
        files = (file for file in self.holding.files if file.path not in self.faults)
        return [file for file in files if overlap(file.span, batch)]

    def _compute(self, cell: Cell, batch: range, nudge: float) -> Runs:
        seed, pilot = self.holding.demand.seed, self.holding.pilot
        return NudgedRunner(cell, seed, nudge, pilot=pilot).compute(batch)

    def _compare(
        self, file: ChunkFile, chunk: Chunk, batch: range, computed: dict[float, Runs]
    ) -> None:
        """`computed` holds the batch under each nudge so far, for all its parts to share."""
        runs = overlap(file.span, batch)

        def ours(nudge: float) -> Outcomes:
            if nudge not in computed:
                computed[nudge] = self._compute(self.cell, batch, nudge)
            return comparable(computed[nudge].part(file.part), counted_from(batch.start, runs))

        found = differences(comparable(chunk.runs(counted_from(file.span.start, runs))), ours)
        self.visited.add(file.path)
        self.compared.add(runs)
        self.unequal.update(runs[i] for i in np.flatnonzero(found.unequal))
        self.different.update(runs[i] for i in np.flatnonzero(found.anywhere))
        if found.real:
            self.faults[file.path] = self._fault(file, chunk, runs, found)

    def _fault(self, file: ChunkFile, chunk: Chunk, runs: range, found: Differences) -> str:
        if chunk.streams(plugin_code(self.cell)) != file.folder.own_streams():
            return (
                f"{file.path} cannot be confirmed here. It says that it came from a numpy "
                f"({chunk.metadata['libraries']['numpy']}) with other random streams than this one."
            )
        first, *others = np.flatnonzero(found.anywhere)
        names = listed((name for name, flags in found.real.items() if flags[first]), 3)
        more = f", and in {counted(len(others), 'other run')} of its batch" if others else ""
        where = f"in {names} of run {runs[first] + 1}{more}"
        return f"{file.path} differs from what the code computes, {where}."
