"""Unpacks a compressed file or a zip of one table, within the limit on a file's size."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any

from waldboot.data import limits
from waldboot.data.account import Reading
from waldboot.errors import InputError
from waldboot.presentation.wording import listed, suggestion

OPENERS: dict[str, Callable[[io.BytesIO], Any]] = {
    "gzip": gzip.open,
    "bzip2": bz2.open,
    "xz": lzma.open,
}
_STEP = 1 << 24
_KEPT_BYTES = 1 << 27  # of a file whose whole size is not yet known
_PAPERWORK = re.compile(
    r"(?i)(read_?me|licen[cs]e|citation).*|.*\.(md|pdf|docx?|rtf|html?|png|jpg)"
)


def decompressed(content: bytes, compression: str) -> bytes:
    """A large file is measured before it is kept, since the size that it declares may be false."""
    parts, size = list[bytes](), 0
    with OPENERS[compression](io.BytesIO(content)) as file:
        while part := file.read(_STEP):
            size += len(part)
            limits.check("or more unpacked bytes", size, limits.FILE_BYTES)
            parts = [*parts, part] if size <= _KEPT_BYTES else []
        if size <= _KEPT_BYTES:
            return b"".join(parts)
        file.seek(0)
        return file.read(size)


def opened_zip(content: bytes) -> zipfile.ZipFile:
    """No part can be unpacked past the size that it declares, so those are what is checked."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    limits.check("unpacked bytes", sum(p.file_size for p in archive.filelist), limits.FILE_BYTES)
    if any(part.flag_bits & 1 for part in archive.filelist):
        raise InputError("this zip file has a password. Unpack it first")
    return archive


def only_table(
    archive: zipfile.ZipFile, wanted: str | None, reading: Reading
) -> tuple[bytes, bool]:
    """Its content, and whether `wanted` named it and so is not the name of a sheet within it."""
    paths = [PurePosixPath(part.filename) for part in archive.filelist if not part.is_dir()]
    paths = [path for path in paths if path.name[:1] != "." and "__MACOSX" not in path.parts]
    named = [path for path in paths if wanted in (str(path), path.name)]
    tables = named or [path for path in paths if not _PAPERWORK.fullmatch(path.name)]
    if not tables:
        raise InputError("this zip file holds no table")
    if len(tables) > 1:
        names = list(map(str, tables))
        hint = "Name one with --sheet" if wanted is None else suggestion(wanted, names)
        raise InputError(f"this zip file holds {len(names)} files: {listed(names)}. {hint}")
    reading.sheet = str(tables[0])
    if len(paths) > 1 and not named:
        reading.warnings.append(
            f"Read '{tables[0]}', one of {len(paths)} files in the zip. --sheet chooses another."
        )
    [part, *_] = (each for each in archive.filelist if PurePosixPath(each.filename) == tables[0])
    with archive.open(part) as file:
        return file.read(part.file_size), bool(named)
