"""Telling a text file's encoding, and writing a file so that it is either whole or absent."""

import codecs
import os
import tempfile
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from waldboot.errors import InputError

PARTIAL_SUFFIX = ".partial"


def text_encoding(content: bytes) -> str:
    """UTF-16 if a byte-order mark or the first character shows it, and otherwise UTF-8."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def check_folder(folder: Path, wanted: Path | None = None) -> None:
    """Refuse a folder in which no file could be made. `wanted` is the path to name instead."""
    place = next(each for each in (folder, *folder.parents) if os.path.lexists(each))
    try:
        tempfile.TemporaryFile(dir=place).close()
    except OSError as error:
        where = "it" if place == (wanted or folder) else f"'{place}'"
        if not os.path.exists(place):  # noqa: PTH110, since Path's may raise
            cause = f"{where} is a link to '{place.readlink()}', which cannot be found"
        elif not place.is_dir():
            cause = f"{where} is not a folder"
        else:
            cause = f"{where} takes no new file ({error.strerror})"
        raise InputError(f"Cannot write to '{wanted or folder}': {cause}.") from None


@contextmanager
def replacing(path: Path, *, durable: bool = True) -> Iterator[Path]:
    """Give a scratch path, and rename it to `path` on success. `durable` survives a power cut."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{uuid.uuid4().hex}{PARTIAL_SUFFIX}")
    try:
        yield scratch
        if durable:
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
        scratch.replace(path)
    except OSError as error:
        if error.errno and str(error.filename or scratch) == str(scratch):  # which nobody knows
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_bytes(path: Path, content: bytes, *, durable: bool = True) -> None:
    with replacing(path, durable=durable) as scratch:
        scratch.write_bytes(content)


def write_text(path: Path, text: str, *, durable: bool = True) -> None:
    write_bytes(path, text.encode(), durable=durable)
