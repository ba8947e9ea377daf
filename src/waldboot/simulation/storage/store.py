"""The stored runs of one cell under one seed: which exist, computing the rest, reading them."""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from waldboot.simulation.engine.cell import BuiltInCell, Cell, parts_of
from waldboot.simulation.engine.runner import Runner, Runs, batch_size
from waldboot.simulation.storage.folders import Folder, Origin
from waldboot.simulation.storage.spans import uncovered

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
            sound = folder.sound(runs, set_aside=False)
            if uncovered(runs, sound.values()):
                return None
            found += sound
        return found

    def missing_share(self, runs: range) -> float:
        """Roughly how much of the work on `runs` is left, by the names of the chunks alone."""
        missing = 0
        for folder in self.folders.values():
            missing += sum(map(len, uncovered(runs, folder.spans().values())))
        return missing / max(1, len(runs) * len(self.folders))

    def would_mix_streams(self, runs: range) -> bool:
        """Whether some of `runs` are stored, from other random streams than new ones would get."""
        folders = self.folders.values()
        return any(each.stored_streams(runs) - {each.own_streams()} for each in folders)

    def fill(self, runs: range) -> list[Path]:
        """Compute whichever of `runs` are missing, in whole batches, and return their chunks."""
        if not runs:
            return []
        batch = batch_size(self._cell)
        runs = range(runs.start // batch * batch, -(-runs.stop // batch) * batch)
        found: list[Path] = []
        lacking = defaultdict(list)
        for name, folder in self.folders.items():
            found += (sound := folder.sound(runs, set_aside=True))
            lacking[tuple(uncovered(runs, sound.values()))].append(name)
        for gaps, names in lacking.items():
            found += self._compute(names, gaps)
        return sorted(found, key=lambda path: path.name)

    def read(self, count: int) -> tuple[Runs, Origin]:
        """The first `count` runs."""
        origin = Origin()
        parts = {name: folder.read(count, origin) for name, folder in self.folders.items()}
        return Runs.of_parts(parts), origin

    def _compute(self, names: Sequence[str], gaps: Sequence[range]) -> Iterator[Path]:
        """Some parts that lack the same runs, together."""
        cell = self._cell
        if isinstance(cell, BuiltInCell) and any(names):  # a whole cell is stored under no name
            cell = cell.only(names)
        runner = Runner(cell, self._seed, pilot=self._pilot)
        folders = [self.folders[name] for name in names]
        for rest in (span for gap in gaps for span in _cut(gap, _chunk_runs(cell))):
            while rest:
                span = rest
                # A job that outlived its Snakemake may be here too.
                if not all(folder.chunk(span).exists() for folder in folders):
                    started = time.process_time()
                    span, runs = _first_chunk(runner, rest)
                    share = (time.process_time() - started) / len(names)
                    for name, folder in zip(names, folders, strict=True):
                        folder.write(span, runs.part(name), share)
                yield from (folder.chunk(span) for folder in folders)
                rest = range(span.stop, rest.stop)


def _first_chunk(runner: Runner, runs: range) -> tuple[range, Runs]:
    """Ends early by the clock, since a cell's estimate of its time may be far too low."""
    deadline, batches = time.monotonic() + _CHUNK_SECONDS, []
    for first in runs[:: runner.batch]:
        batch = range(first, first + runner.batch)
        with _noting(batch):
            batches.append(runner.compute(batch))
        if time.monotonic() > deadline:
            break
    with _noting(span := range(runs.start, batch.stop)):
        return span, Runs.join(batches)


@contextmanager
def _noting(runs: range) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        error.add_note(f"runs {runs.start + 1} to {runs.stop}")
        raise


def _chunk_runs(cell: Cell) -> int:
    batch = batch_size(cell)
    wanted = min(_MAX_CHUNK_RUNS, _CHUNK_SECONDS / cell.seconds_per_run())
    return max(1, int(wanted // batch)) * batch


def _cut(runs: range, size: int) -> Iterator[range]:
    """Cut `runs` at the multiples of `size`."""
    for start in range(runs.start // size * size, runs.stop, size):
        yield range(max(start, runs.start), min(start + size, runs.stop))
