"""Reads a data file, unpacking it if need be, and telling its format by its content."""

import bz2
import contextlib
import gzip
import importlib
import io
import lzma
import re
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Any

import pyarrow as pa

from waldboot.data import limits
from waldboot.data.account import Reading
from waldboot.data.columns import Columns
from waldboot.data.options import ReadOptions
from waldboot.data.readers.grid.table import build
from waldboot.data.readers.packages import read_package
from waldboot.data.readers.parquet import read_parquet
from waldboot.data.readers.r_files import read_r
from waldboot.data.readers.sheets.workbook import chosen_rows
from waldboot.data.readers.text import read_text
from waldboot.errors import InputError
from waldboot.presentation.wording import listed, suggestion

_OPENERS: dict[str, Callable[[io.BytesIO], Any]] = {
    "gzip": gzip.open,
    "bzip2": bz2.open,
    "xz": lzma.open,
}
_STEP = 1 << 24  # bytes that are read at one time
_KEPT_BYTES = 1 << 27  # of a file whose whole size is not yet known
_PAPERWORK = re.compile(
    r"(?i)(read_?me|licen[cs]e|citation).*|.*\.(md|pdf|docx?|rtf|html?|png|jpg)"
)

STANDARD_INPUT = "-"
_MOST_LAYERS = 3  # of compression
Reader = Callable[[bytes, ReadOptions, Reading], Columns]


def read_file(file: str | Path | IO[Any], options: ReadOptions) -> Columns:
    try:
        columns = _parse(_content(file), options, Reading())
    except (InputError, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else None
        place = file if isinstance(file, str | Path) else getattr(file, "name", "The file")
        place = "standard input" if file == STANDARD_INPUT else place
        raise InputError(f"{place}: {str(cause or error).rstrip('. ')}.") from None
    pa.default_memory_pool().release_unused()  # the cells' text, which outweighs their numbers
    return columns


def _content(file: str | Path | IO[Any]) -> bytes:
    if isinstance(file, str | Path) and file != STANDARD_INPUT:
        limits.check("bytes", Path(file).stat().st_size, limits.FILE_BYTES)
        if Path(file).is_file():
            return Path(file).read_bytes()
        with Path(file).open("rb") as pipe:
            return _content(pipe)
    stream = sys.stdin.buffer if isinstance(file, str | Path) else file
    whole = io.BytesIO()
    while part := stream.read(_STEP):
        whole.write(part.encode(errors="replace") if isinstance(part, str) else part)
        limits.check("or more bytes", whole.tell(), limits.FILE_BYTES)
    return whole.getvalue()


def _parse(content: bytes, options: ReadOptions, reading: Reading) -> Columns:
    layers: list[str] = []
    while (kind := _kind(content)) in ("zip", *_OPENERS):
        if len(layers) == _MOST_LAYERS:
            raise InputError("this is compressed too many times over. Unpack it first")
        with _decoding("xlsx workbook or zip" if kind == "zip" else kind):
            if kind != "zip":
                content = _decompressed(content, kind)
            else:
                archive = _opened_zip(content)
                if workbook := _workbook_in(archive.namelist()):
                    kind = workbook
                    break
                content, named = _only_table(archive, options.sheet, reading)
                options = replace(options, sheet=None) if named else options
        layers.append(kind)
    if kind in _REFUSALS:
        raise InputError(f"this is {_REFUSALS[kind]}")
    reading.format, reading.compression = kind, ", ".join(layers) or None
    if kind == "text":
        return build(read_text(content, options.encoding, reading), options, reading)
    if kind in ("xlsx", "xls", "ods"):
        # Their libraries are slow to import, and so are loaded only when one is needed.
        module = importlib.import_module(f"waldboot.data.readers.sheets.{kind}")
        with _decoding(kind, ". If it has a password, remove it. Save it as xlsx or CSV"):
            rows = chosen_rows(module.sheets(content), options.sheet, reading)
        return build(rows, options, reading)
    title, reader = _TYPED[kind]
    with _decoding(title):
        return reader(content, options, reading)


def _decompressed(content: bytes, compression: str) -> bytes:
    """A large file is measured before it is kept, since the size that it declares may be false."""
    parts, size = list[bytes](), 0
    with _OPENERS[compression](io.BytesIO(content)) as file:
        while part := file.read(_STEP):
            size += len(part)
            limits.check("or more unpacked bytes", size, limits.FILE_BYTES)
            parts = [*parts, part] if size <= _KEPT_BYTES else []
        if size <= _KEPT_BYTES:
            return b"".join(parts)
        file.seek(0)
        return file.read(size)


def _opened_zip(content: bytes) -> zipfile.ZipFile:
    """No part can be unpacked past the size that it declares, so those are what is checked."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    limits.check("unpacked bytes", sum(p.file_size for p in archive.filelist), limits.FILE_BYTES)
    if any(part.flag_bits & 1 for part in archive.filelist):
        raise InputError("this zip file has a password. Unpack it first")
    return archive


def _only_table(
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


def _kind(content: bytes) -> str:
    start = content[:1024]
    return next((kind for kind, sign in _SIGNS.items() if re.match(sign, start, re.DOTALL)), "text")


def _workbook_in(parts: list[str]) -> str | None:
    if "[Content_Types].xml" in parts:
        return "xlsb" if "xl/workbook.bin" in parts else "xlsx"
    return "ods" if {"content.xml", "META-INF/manifest.xml"} <= set(parts) else None


@contextlib.contextmanager
def _decoding(what: str, advice: str = "") -> Iterator[None]:
    """Libraries meet a damaged file with errors of every class, and warn of styles and the like."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:
        cause = str(error) or type(error).__name__
        raise InputError(f"this is not a readable {what} file ({cause}){advice}") from error


_SIGNS = {
    "gzip": rb"\x1f\x8b",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\0",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "xls": rb"\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1[\0-\x08\x0e-\x1f]",
    "sav": rb"\$FL[23]@\(#\)|\$FL[23].{60}(\x02\0\0\0|\0\0\0\x02|\x03\0\0\0)",
    "por": rb".{40}ASCII SPSS PORT FILE",
    "dta": rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01",
    "sas7bdat": rb"\0{12}\xc2\xea\x81\x60",
    "xpt": rb"HEADER RECORD\*{7}LIB",
    "rda": rb"RD[XAB][23]\r?\n[XAB]\r?\n",
    "rds": rb"X\n\0\0\0[\x02\x03]|A\r?\n[23]\r?\n\d{6}\r?\n(131840|197888)\r?\n",
    "archive": rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]",
    "markup": rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype |\?xml |html[ >]|table[ >])",
    "json": rb'\s*(\[\s*)?\{\s*"[^"]*"\s*:',
    "pdf": rb"%PDF-",
}
_TYPED: dict[str, tuple[str, Reader]] = {
    "parquet": ("Parquet", read_parquet),
    "sav": ("SPSS", partial(read_package, "sav")),
    "por": ("SPSS portable", partial(read_package, "por")),
    "dta": ("Stata", partial(read_package, "dta")),
    "sas7bdat": ("SAS", partial(read_package, "sas7bdat")),
    "xpt": ("SAS transport", partial(read_package, "xport")),
    "rda": ("R", read_r),
    "rds": ("R", read_r),
}
_REFUSALS = {
    "archive": "a tar, 7z, rar or zstd archive. Unpack it first",
    "markup": "HTML or XML, whatever its name says. Save its table as xlsx or CSV",
    "json": "JSON. Save its table as CSV",
    "pdf": "a PDF. Save its table as CSV",
    "xlsb": "a binary Excel workbook. Save it as xlsx or CSV",
}
