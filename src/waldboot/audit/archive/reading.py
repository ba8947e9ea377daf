"""Opens an archive, and refuses it unless all of it is sound. Nothing in it is ever run."""

import contextlib
import hashlib
import json
import stat
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn

import pyarrow as pa
import pyarrow.parquet as pq
from pydantic import ValidationError

from waldboot import __version__
from waldboot.audit.archive import layout
from waldboot.audit.archive.layout import Description
from waldboot.errors import UserError
from waldboot.presentation.tables import printable
from waldboot.simulation.storage import chunks
from waldboot.simulation.storage.chunks import BadChunkError, Chunk
from waldboot.simulation.storage.folders import CELLS

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError)
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # the others unpack without bound


class Archive:
    """Making one reads every file in it, and checks it."""

    def __init__(self, file: Path, opened: zipfile.ZipFile) -> None:
        self._file, self._zip = file, opened
        self._check_entries()
        self._names = [each.filename for each in opened.infolist() if not each.is_dir()]
        self._check_version()
        self._sums = self._checksums()
        self.chunks = sorted(name for name in self._sums if name.startswith(f"{CELLS}/"))
        for name in self._sums:
            if name.startswith(f"{CELLS}/"):
                self.chunk(name)
            else:
                self.content(name)
        try:
            self.about = Description.model_validate_json(self.content(layout.DESCRIPTION))
        except ValidationError:
            self._refuse(f"its {layout.DESCRIPTION} is damaged")

    def size(self, name: str) -> int:
        return self._zip.getinfo(name).file_size

    def content(self, name: str) -> bytes:
        content = self._read(name)
        if hashlib.sha256(content).hexdigest() != self._sums[name]:
            self._refuse(f"{name} does not match its checksum")
        return content

    def chunk(self, name: str) -> Chunk:
        """It must be what its path says."""
        if not (label := layout.label_of(name)):
            self._refuse(f"{name} is not the path of a chunk")
        content = self.content(name)
        if reason := layout.past_limits([_unpacked_size(content)]):
            self._refuse(reason)
        try:
            return chunks.parse(content, Path(name), label)
        except BadChunkError as error:
            self._refuse(f"{name} {error}")

    def _check_entries(self) -> None:
        entries = self._zip.infolist()
        if reason := layout.past_limits([each.file_size for each in entries]):
            self._refuse(reason)
        for each in entries:
            if not layout.is_safe(name := each.orig_filename):
                self._refuse(f"the path {name!r} could lead outside the folder")
            if stat.S_ISLNK(each.external_attr >> 16):
                self._refuse(f"{name} is a link, which could lead outside the folder")
            if each.compress_type not in _METHODS:
                self._refuse(f"{name} is packed with another method than deflate")
        for name, count in Counter(each.filename for each in entries).items():
            if count > 1:
                self._refuse(f"it has {name} twice")

    def _check_version(self) -> None:
        """First, since a later format may differ in all else."""
        if layout.DESCRIPTION not in self._names:
            self._refuse(f"it has no {layout.DESCRIPTION}, so `waldboot export` did not write it")
        try:
            version = json.loads(self._read(layout.DESCRIPTION))["format_version"]
            is_later = version > layout.FORMAT_VERSION
        except (ValueError, LookupError, TypeError, RecursionError):
            self._refuse(f"its {layout.DESCRIPTION} is damaged")
        if is_later:
            self._refuse(
                f"it has format version {version}, and waldboot {__version__} reads up to version "
                f"{layout.FORMAT_VERSION}. Upgrade waldboot"
            )

    def _checksums(self) -> dict[str, str]:
        if layout.CHECKSUMS not in self._names:
            self._refuse(f"it lacks {layout.CHECKSUMS}")
        lines = self._read(layout.CHECKSUMS).decode(errors="replace").splitlines()
        sums = {name: sha256 for sha256, _, name in (line.partition("  ") for line in lines)}
        present = set(self._names) - {layout.CHECKSUMS}
        if lacking := sums.keys() - present:
            self._refuse(f"it lacks {min(lacking)!r}, which {layout.CHECKSUMS} lists")
        if unlisted := present - sums.keys():
            self._refuse(f"{min(unlisted)} has no checksum")
        return sums

    def _read(self, name: str) -> bytes:
        """No more is unpacked than the size that was checked."""
        try:
            with self._zip.open(name) as member:
                return member.read(self.size(name) + 1)
        except _DAMAGE:
            self._refuse(f"{name} is damaged")

    def _refuse(self, reason: str) -> NoReturn:
        _refuse(self._file, reason)


@contextlib.contextmanager
def checked(file: Path) -> Iterator[Archive]:
    if not file.is_file():
        raise UserError(f"{file} is not a file.")
    with file.open("rb") as content:
        try:
            opened = zipfile.ZipFile(content)
        except _DAMAGE:
            _refuse(file, "it is not a zip file, or is damaged or cut short")
        yield Archive(file, opened)


def _refuse(file: Path, reason: str) -> NoReturn:
    raise UserError(printable(f"{file} is refused: {reason}.")) from None


def _unpacked_size(chunk: bytes) -> int:
    """Parquet is compressed too, and a few bytes can stand for any number of equal values."""
    try:
        about = pq.read_metadata(pa.BufferReader(chunk))
    except (OSError, ValueError, pa.ArrowException):
        return 0  # reading it names the damage
    groups = list(map(about.row_group, range(about.num_row_groups)))
    rows = max(about.num_rows, sum(each.num_rows for each in groups))
    return max(8 * rows * about.num_columns, sum(each.total_byte_size for each in groups))
