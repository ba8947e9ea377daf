"""Adds an archive's runs to a folder. Only chunks are written, and only of runs that it lacks."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

from waldboot import __version__, streams
from waldboot.audit.archive.layout import label_of
from waldboot.audit.archive.reading import Archive, checked
from waldboot.audit.rounding import comparable, differences
from waldboot.errors import UserError
from waldboot.files import check_folder, write_bytes
from waldboot.pipeline.lock import folder_lock
from waldboot.presentation.tables import printable
from waldboot.presentation.wording import counted, listed
from waldboot.simulation.storage import chunks
from waldboot.simulation.storage.chunks import BadChunkError, Chunk
from waldboot.simulation.storage.folders import CELLS, chunk_name, span_of
from waldboot.simulation.storage.spans import counted_from, overlap, uncovered


def import_runs(file: Path, directory: Path) -> list[str]:
    """Give the lines that tell what was done."""
    with checked(file) as archive:
        check_folder(directory / CELLS, directory)
        directory.mkdir(parents=True, exist_ok=True)
        with contextlib.chdir(directory), folder_lock():
            merge = _Merge(archive)
            merge.write()
    return [printable(line) for line in merge.account(file)]


@dataclass
class _Merge:
    """Making one settles which runs of each chunk are `new`, and writes nothing.

    `disputed` are the folder's own chunks whose outcomes differ from the archive's.
    """

    archive: Archive
    new: dict[str, list[range]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    disputed: list[Path] = field(default_factory=list)
    other_streams: bool = False

    def __post_init__(self) -> None:
        for folder, names in groupby(self.archive.chunks, lambda name: Path(name).parent):
            self._plan(folder, list(names))

    def write(self) -> None:
        for folder in {Path(name).parent for name, spans in self.new.items() if spans}:
            check_folder(folder)
        size = sum(self.archive.size(name) for name, spans in self.new.items() if spans)
        if size > shutil.disk_usage("results").free:
            raise UserError(f"The disk lacks room for {size / 1e6:,.0f} MB. Nothing was imported.")
        for name, spans in self.new.items():
            for span in spans:
                is_whole = span == span_of(Path(name))
                content = self.archive.content(name) if is_whole else self._cut(name, span)
                write_bytes(Path(name).with_name(chunk_name(span)), content)

    def account(self, file: Path) -> Iterator[str]:
        about, added = self.archive.about, sum(map(bool, self.new.values()))
        yield (
            f"Added the runs of {counted(added, 'chunk')}, of the {len(self.new):,} that the "
            f"archive has for {counted(len(about.tables), 'table')}."
        )
        if self.disputed:
            yield (
                f"Warning: Its outcomes differ from those in {listed(map(str, self.disputed), 3)}. "
                "The runs here were kept. `waldboot verify` tells whether they are right."
            )
        if self.other_streams:
            yield (
                "Warning: Some runs came from a numpy with other random streams than this one. "
                "They cannot be verified here, and new runs would mix the two."
            )
        if about.waldboot != __version__:
            yield f"The archive is from waldboot {about.waldboot}, and this is {__version__}."
        yield from (f"Warning: {warning}" for warning in self.warnings)
        if about.study:
            yield (
                f"If you lack its study, unzip the folder `study` of {file.name}, "
                "and read any plugin before you run it."
            )
        yield "To build the tables from these runs:"
        yield from (f"  {command}" for command in about.commands())

    def _plan(self, folder: Path, names: list[str]) -> None:
        here = {path: chunk for path in folder.glob("*.parquet") if (chunk := _sound(path))}
        covered = list(map(span_of, here))
        for name in names:
            theirs, span = self.archive.chunk(name), span_of(Path(name))
            self.disputed += [path for path, ours in here.items() if _disagree(ours, theirs)]
            self.new[name] = []
            for gap in uncovered(span, covered):
                if os.path.lexists(taken := folder / chunk_name(gap)):
                    self.warnings.append(
                        f"{taken} is damaged, and was kept. Run `waldboot clean`, and import again."
                    )
                else:
                    self.new[name].append(gap)
                    self.other_streams |= theirs.streams() != streams.name()
            covered += self.new[name]

    def _cut(self, name: str, span: range) -> bytes:
        """Some of a chunk's runs, as a chunk of their own."""
        chunk, whole = self.archive.chunk(name), span_of(Path(name))
        seconds = chunk.metadata["cpu_seconds"] * len(span) / len(whole)
        about = {"first": span.start + 1, "last": span.stop, "cpu_seconds": seconds}
        rows = chunk.table.slice(span.start - whole.start, len(span))
        return chunks.encode(rows, chunk.metadata | about)


def _sound(path: Path) -> Chunk | None:
    with contextlib.suppress(BadChunkError, OSError):
        if label := label_of(path.as_posix()):
            return chunks.read(path, label)
    return None


def _disagree(ours: Chunk, theirs: Chunk) -> bool:
    """Whether the runs that both have differ by more than their last digits."""
    shared = overlap(ours.span, theirs.span)
    if not shared:
        return False
    one, other = (comparable(x.runs(counted_from(x.span.start, shared))) for x in (ours, theirs))
    return bool(differences(one, lambda nudge: other).real)
