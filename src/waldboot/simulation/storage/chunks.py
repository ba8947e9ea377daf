"""The file format of stored runs: Parquet, one row per run, with its origin in the metadata."""

import json
import platform
from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from waldboot import __version__, streams
from waldboot.arrow import to_arrow, to_numpy
from waldboot.errors import UserError
from waldboot.files import replacing
from waldboot.simulation.engine.runner import Runs

FORMAT_VERSION = 1
READ_ONLY = ContextVar("read_only", default=False)
"""While it is set, reading the store leaves no trace: no chunk is set aside, no verdict kept."""
_OWN_COLUMNS = ("run", "failed")


class BadChunkError(Exception):
    """A file is damaged, or does not hold the runs that its path promises."""


class ForeignChunkError(BadChunkError):
    """A file is whole, but is no chunk or belongs elsewhere."""


@dataclass(frozen=True)
class Chunk:
    """A file that has been read in full and found sound."""

    table: pa.Table
    metadata: dict[str, Any]

    def streams(self, plugin_code: str = "") -> str:
        """The name of numpy's random streams. Earlier releases recorded only numpy's version."""
        about = self.metadata
        return about.get("streams") or streams.of_version(about["libraries"]["numpy"], plugin_code)

    def runs(self, rows: range) -> Runs:
        table = self.table.slice(rows.start, len(rows))
        failed = to_numpy(table["failed"])
        names = (name for name in table.column_names if name not in _OWN_COLUMNS)
        outcomes = {name: to_numpy(table[name]) for name in names}
        return Runs(
            outcomes, failed, frozenset(self.metadata["failure_causes"] if failed.any() else ())
        )


def write(path: Path, span: range, runs: Runs, about: Mapping[str, Any]) -> None:
    """Store the runs `span`, counted from 0. A failed run's outcomes are null."""
    if clash := set(_OWN_COLUMNS) & set(runs.outcomes):
        raise UserError(f"a family cannot name an outcome '{clash.pop()}'")
    columns = {
        "run": to_arrow(np.arange(span.start + 1, span.stop + 1)),
        "failed": to_arrow(runs.failed),
        **{name: to_arrow(values, ~runs.failed) for name, values in runs.outcomes.items()},
    }
    metadata = {
        "format_version": FORMAT_VERSION,
        **about,
        "first": span.start + 1,
        "last": span.stop,
        "failure_causes": sorted(runs.causes),
        "libraries": library_versions(),
    }
    encoded = {key: json.dumps(value) for key, value in metadata.items()}
    table = pa.Table.from_arrays(list(columns.values()), list(columns), metadata=encoded)
    with replacing(path) as scratch, scratch.open("wb") as file:
        pq.write_table(table, file, use_dictionary=False, write_page_checksum=True)


def read(path: Path, expected: Mapping[str, Any]) -> Chunk:
    """Read a chunk, checking its checksums and that its metadata hold the `expected` values."""
    content = pa.BufferReader(path.read_bytes())
    try:
        file = pq.ParquetFile(content, page_checksum_verification=True)
        metadata = _decode(path, file.schema_arrow.metadata or {})
        table = file.read(use_threads=False)
    except (OSError, ValueError, pa.ArrowException):
        raise BadChunkError("is damaged or cut short") from None
    for key, value in expected.items():
        if metadata.get(key) != value:
            raise ForeignChunkError(f"is foreign: its {key} is {metadata.get(key)}, not {value}")
    rows = metadata["last"] - metadata["first"] + 1
    if table.num_rows != rows or not set(_OWN_COLUMNS) <= set(table.column_names):
        raise BadChunkError(f"does not hold the {rows} runs that it names")
    return Chunk(table, metadata)


def _decode(path: Path, raw: Mapping[bytes, bytes]) -> dict[str, Any]:
    if not raw.get(b"format_version", b"").isdigit():
        raise ForeignChunkError("is foreign: it has no format version")
    if (found := int(raw[b"format_version"])) > FORMAT_VERSION:
        raise UserError(
            f"{path} has format version {found}, and waldboot {__version__} reads up to version "
            f"{FORMAT_VERSION}. Upgrade waldboot, or use another folder with --directory."
        )
    return {key.decode(): json.loads(value) for key, value in raw.items()}


@cache
def library_versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("numpy", "scipy", "pyarrow")}
    return {"waldboot": __version__, "python": platform.python_version(), **libraries}
