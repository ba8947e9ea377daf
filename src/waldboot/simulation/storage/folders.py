"""One folder of chunks. A chunk is written once, by an atomic rename, and never changed.

Ranges count runs from 0. File names and the `run` column count them from 1.
"""

import logging
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from waldboot import streams
from waldboot.errors import UserError
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.runner import Runner, Runs
from waldboot.simulation.storage import adoption, chunks
from waldboot.simulation.storage.chunks import BadChunkError, Chunk
from waldboot.simulation.storage.fingerprints import fingerprint, plugin_code, plugin_files

CELLS = Path("results/cells")
REJECTED_SUFFIX = ".rejected"

_NAME = re.compile(r"(\d+)-(\d+)\.parquet")
_log = logging.getLogger(__name__)


@dataclass
class Origin:
    """What it took to compute some runs."""

    cpu_seconds: float = 0.0
    libraries: set[str] = field(default_factory=set)
    streams: set[str] = field(default_factory=set)


class Folder:
    """The runs of one cell, or of one part of a cell, under one seed and today's code."""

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
        self.path: Path = code_folder / (f"{seed}-pilot" if pilot else str(seed))

    def files(self) -> list[Path]:
        """The chunks of today's code, sound or not."""
        found = list(self.path.glob("*.parquet"))
        if plugin_files(self._cell):
            runner = Runner(self._cell, self._seed, pilot=self._pilot)
            others = self.path.parents[1].glob(f"*/{self.path.name}/*.parquet")
            mixed = (path for path in others if adoption.is_mixed(path.parents[1].name))
            found += [path for path in mixed if adoption.adopts(path, self._label, runner)]
        return found

    def spans(self) -> dict[Path, range]:
        """The runs that each of those files is named for, in order."""
        named = [(span, path) for path in self.files() if (span := span_of(path))]
        named.sort(key=lambda each: (each[0].start, each[0].stop, each[1]))
        return {path: span for span, path in named}

    def opened(self, path: Path, span: range) -> Chunk:
        """One of its chunks. Raises `BadChunkError`."""
        place = {"fingerprint": path.parents[1].name, "first": span.start + 1, "last": span.stop}
        return chunks.read(path, self._label | place)

    def sound(self, runs: range, *, set_aside: bool) -> dict[Path, range]:
        return {path: span for path, span, _ in self._open(runs, set_aside=set_aside)}

    def own_streams(self) -> str:
        """The name of the random streams that new runs get on this machine."""
        return streams.name(plugin_code(self._cell))

    def stored_streams(self, runs: range) -> set[str]:
        found = self._open(runs, set_aside=False, quiet=True)
        return {chunk.streams(plugin_code(self._cell)) for _, _, chunk in found}

    def chunk(self, span: range) -> Path:
        return self.path / chunk_name(span)

    def write(self, span: range, runs: Runs, cpu_seconds: float) -> None:
        if not (path := self.chunk(span)).exists():
            about = {"parameters": self._cell.model_dump(mode="json"), "cpu_seconds": cpu_seconds}
            about["streams"] = self.own_streams()
            chunks.write(path, span, runs, self._label | about)
            _log.info(f"computed {path}")

    def read(self, count: int, origin: Origin) -> Runs:
        """The first `count` runs. What they took is added to `origin`."""
        parts, done = [], 0
        for _, span, chunk in self._open(range(count), set_aside=True):
            if span.start <= done < min(span.stop, count):
                rows = range(done - span.start, min(span.stop, count) - span.start)
                parts.append(chunk.runs(rows))
                origin.cpu_seconds += chunk.metadata["cpu_seconds"] * len(rows) / len(span)
                origin.libraries |= {" ".join(item) for item in chunk.metadata["libraries"].items()}
                origin.streams.add(chunk.streams(plugin_code(self._cell)))
                done += len(rows)
        if done < count:
            raise UserError(f"{self.path} lacks run {done + 1}. Run the same command again.")
        try:
            return Runs.join(parts)
        except UserError as error:
            raise UserError(f"{self.path}: {error}") from None

    def _open(
        self, runs: range, *, set_aside: bool, quiet: bool = False
    ) -> Iterator[tuple[Path, range, Chunk]]:
        """The sound chunks that overlap `runs`, in order. A bad one is named, and never used."""
        for path, span in self.spans().items():
            if span.start >= runs.stop or span.stop <= runs.start:
                continue
            try:
                chunk = self.opened(path, span)
            except BadChunkError as error:
                if chunks.READ_ONLY.get():
                    continue
                if not quiet:
                    _log.warning(f"{path} {error}, so its runs are computed again.")
                if set_aside:
                    path.replace(path.with_suffix(REJECTED_SUFFIX))
            else:
                yield path, span, chunk


def chunk_name(span: range) -> str:
    return f"{span.start + 1:06}-{span.stop:06}.parquet"


def span_of(path: Path) -> range:
    """The runs that a file is named for. A name that is no chunk's gives none."""
    named = _NAME.fullmatch(path.name)
    return range(int(named[1]) - 1, int(named[2])) if named else range(0)
