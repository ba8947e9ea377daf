"""The stored runs of one cell under one seed: which exist, computing the rest, reading them."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from waldboot.simulation.engine.cell import BuiltInCell, Cell, parts_of
from waldboot.simulation.engine.runner import Runner, Runs, batch_size
from waldboot.simulation.storage.folders import Folder, Origin

_CHUNK_SECONDS = 10  # about the most work that an interruption loses
_MAX_CHUNK_RUNS = 5000  # bounds the memory of a job


class Store:
    """A cell has one folder of chunks, or one for each of its parts. Ranges count runs from 0."""

    def __init__(self, cell: Cell, seed: int, *, pilot: bool = False) -> None:
        self._cell, self._seed, self._pilot = cell, seed, pilot
        self.folders = {
            name: Folder(part, seed, pilot=pilot) for name, part in parts_of(cell).items()
        }

    def covering(self, runs: range) -> list[Path] | None:
        """The sound chunks that hold `runs`, or None if some are missing. Changes no chunk."""
        found: list[Path] = []
        for folder in self.folders.values():
            if _gaps(runs, sound := folder.sound(runs, set_aside=False)):
                return None
            found += sound
        return found

    def fill(self, runs: range, tasks: Sequence[Any] = ()) -> list[Path]:
        """Compute whichever of `runs` are missing, in whole batches, and return their chunks."""
        if not runs:
            return []
        batch = batch_size(self._cell)
        runs = range(runs.start // batch * batch, -(-runs.stop // batch) * batch)
        found: list[Path] = []
        lacking = defaultdict(list)
        for name, folder in self.folders.items():
            found += (sound := folder.sound(runs, set_aside=True))
            lacking[tuple(_gaps(runs, sound))].append(name)
        for gaps, names in lacking.items():
            found += self._compute(names, gaps, tasks)
        return sorted(found, key=lambda path: path.name)

    def read(self, count: int) -> tuple[Runs, Origin]:
        """The first `count` runs."""
        origin = Origin()
        parts = {name: folder.read(count, origin) for name, folder in self.folders.items()}
        return Runs.of_parts(parts), origin

    def _compute(
        self, names: Sequence[str], gaps: Sequence[range], tasks: Sequence[Any]
    ) -> Iterator[Path]:
        """Some parts that lack the same runs, together."""
        cell = self._cell.only(names) if isinstance(self._cell, BuiltInCell) else self._cell
        runner = Runner(cell, self._seed, pilot=self._pilot, tasks=tasks)
        for span in (span for gap in gaps for span in _cut(gap, _chunk_runs(cell))):
            paths = [self.folders[name].chunk(span) for name in names]
            if not all(
                map(Path.exists, paths)
            ):  # a job that outlived its Snakemake may be here too
                started = time.process_time()
                runs = runner.compute(span)
                share = (time.process_time() - started) / len(names)
                for name in names:
                    self.folders[name].write(span, runs.part(name), share)
            yield from paths


def _chunk_runs(cell: Cell) -> int:
    batch = batch_size(cell)
    wanted = min(_MAX_CHUNK_RUNS, _CHUNK_SECONDS / cell.seconds_per_run())
    return max(1, int(wanted // batch)) * batch


def _gaps(runs: range, spans: dict[Path, range]) -> list[range]:
    """The parts of `runs` outside all `spans`, which are in order of their starts."""
    gaps, done = [], runs.start
    for span in spans.values():
        gaps.append(range(done, span.start))
        done = max(done, span.stop)
    return [gap for gap in (*gaps, range(done, runs.stop)) if gap]


def _cut(runs: range, size: int) -> Iterator[range]:
    """Cut `runs` at the multiples of `size`."""
    for start in range(runs.start // size * size, runs.stop, size):
        yield range(max(start, runs.start), min(start + size, runs.stop))
