"""The stored runs of one cell under one seed: which exist, computing the rest, reading them."""

import logging
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from waldboot.errors import UserError
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.runner import Runner, Runs, batch_size
from waldboot.simulation.storage import adoption, chunks
from waldboot.simulation.storage.chunks import BadChunkError, Chunk
from waldboot.simulation.storage.fingerprints import fingerprint, plugin_files

CELLS = Path("results/cells")
REJECTED_SUFFIX = ".rejected"

_CHUNK_SECONDS = 10  # about the most work that an interruption loses
_MAX_CHUNK_RUNS = 5000  # bounds the memory of a job
_NAME = re.compile(r"(\d+)-(\d+)\.parquet")
_log = logging.getLogger(__name__)


@dataclass
class Origin:
    """What it took to compute some runs."""

    cpu_seconds: float = 0.0
    libraries: set[str] = field(default_factory=set)


class Store:
    """A folder of chunks. A chunk is written once, by an atomic rename, and never changed.

    Ranges count runs from 0. File names and the `run` column count them from 1.
    """

    def __init__(self, cell: Cell, seed: int, *, pilot: bool = False) -> None:
        self._cell, self._seed, self._pilot = cell, seed, pilot
        self._label: dict[str, Any] = {
            "family": cell.family,
            "cell": cell.identity(),
            "fingerprint": fingerprint(cell),
            "seed": seed,
            "pilot": pilot,
        }
        code_folder = CELLS / cell.family / self._label["cell"] / self._label["fingerprint"]
        self.folder: Path = code_folder / (f"{seed}-pilot" if pilot else str(seed))

    def files(self) -> list[Path]:
        """The chunks of today's code, sound or not."""
        found = list(self.folder.glob("*.parquet"))
        if plugin_files(self._cell):
            runner = Runner(self._cell, self._seed, pilot=self._pilot)
            others = self.folder.parents[1].glob(f"*/{self.folder.name}/*.parquet")
            mixed = (path for path in others if adoption.is_mixed(path.parents[1].name))
            found += [path for path in mixed if adoption.adopts(path, self._label, runner)]
        return found

    def covering(self, runs: range) -> list[Path] | None:
        """The sound chunks that hold `runs`, or None if some are missing. Changes nothing."""
        sound = self._sound(runs, set_aside=False)
        return None if _gaps(runs, sound) else list(sound)

    def fill(self, runs: range) -> list[Path]:
        """Compute whichever of `runs` are missing, in whole batches, and return their chunks."""
        if not runs:
            return []
        batch = batch_size(self._cell)
        runs = range(runs.start // batch * batch, -(-runs.stop // batch) * batch)
        sound = self._sound(runs, set_aside=True)
        runner = Runner(self._cell, self._seed, pilot=self._pilot)
        for gap in _gaps(runs, sound):
            for span in _cut(gap, self._chunk_runs()):
                path = self.folder / f"{span.start + 1:06}-{span.stop:06}.parquet"
                if not path.exists():  # a job that outlived its Snakemake may be at work here too
                    self._compute(runner, span, path)
                sound[path] = span
        return sorted(sound, key=lambda path: sound[path].start)

    def read(self, count: int) -> tuple[Runs, Origin]:
        """The first `count` runs."""
        parts, origin, done = [], Origin(), 0
        for _, span, chunk in self._open(range(count), set_aside=True):
            if span.start <= done < min(span.stop, count):
                rows = range(done - span.start, min(span.stop, count) - span.start)
                parts.append(chunk.runs(rows))
                origin.cpu_seconds += chunk.metadata["cpu_seconds"] * len(rows) / len(span)
                origin.libraries |= {" ".join(item) for item in chunk.metadata["libraries"].items()}
                done += len(rows)
        if done < count:
            raise UserError(f"{self.folder} lacks run {done + 1}. Run the same command again.")
        return Runs.join(parts), origin

    def _compute(self, runner: Runner, span: range, path: Path) -> None:
        started = time.process_time()
        runs = runner.compute(span)
        about = {
            **self._label,
            "parameters": self._cell.model_dump(mode="json"),
            "cpu_seconds": time.process_time() - started,
        }
        if not path.exists():
            chunks.write(path, span, runs, about)
            _log.info(f"computed {path}")

    def _chunk_runs(self) -> int:
        batch = batch_size(self._cell)
        wanted = min(_MAX_CHUNK_RUNS, _CHUNK_SECONDS / self._cell.seconds_per_run())
        return max(1, int(wanted // batch)) * batch

    def _sound(self, runs: range, *, set_aside: bool) -> dict[Path, range]:
        return {path: span for path, span, _ in self._open(runs, set_aside=set_aside)}

    def _open(self, runs: range, *, set_aside: bool) -> Iterator[tuple[Path, range, Chunk]]:
        """The sound chunks that overlap `runs`, in order. A bad one is named, and never used."""
        named = [(_NAME.fullmatch(path.name), path) for path in self.files()]
        for first, last, path in sorted((int(m[1]), int(m[2]), path) for m, path in named if m):
            if first > runs.stop or last <= runs.start:
                continue
            try:
                place = {"fingerprint": path.parents[1].name, "first": first, "last": last}
                chunk = chunks.read(path, self._label | place)
            except BadChunkError as error:
                _log.warning(f"{path} {error}, so its runs are computed again.")
                if set_aside:
                    path.replace(path.with_suffix(REJECTED_SUFFIX))
            else:
                yield path, range(first - 1, last), chunk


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
