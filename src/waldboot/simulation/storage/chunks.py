"""The file format of stored runs: Parquet, one row per run, with its origin in the metadata."""

import json
import math
import platform
import re
from collections.abc import Mapping
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from waldboot import __version__, streams
from waldboot.arrow import to_arrow, to_numpy
from waldboot.errors import UserError
from waldboot.files import write_bytes
from waldboot.simulation.engine.runner import Runs

FORMAT_VERSION = 1
READ_ONLY = ContextVar("read_only", default=False)
"""While it is set, reading the store leaves no trace: no chunk is set aside, no verdict kept."""
_OWN_COLUMNS = ("run", "failed")
_OUTCOME_TYPE = re.compile(r"bool|u?int\d+|(half)?float|double")


class BadChunkError(Exception):
    """A file is damaged, or does not hold the runs that its path promises."""


class ForeignChunkError(BadChunkError):
    """A file is whole, but is no chunk or belongs elsewhere."""


@dataclass(frozen=True)
class Chunk:
    """A file that has been read in full and found sound."""

    table: pa.Table
    metadata: dict[str, Any]

    @property
    def span(self) -> range:
        """Its runs, counted from 0."""
        return range(self.metadata["first"] - 1, self.metadata["last"])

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
    table = pa.Table.from_arrays(list(columns.values()), list(columns))
    write_bytes(path, encode(table, metadata))


def encode(table: pa.Table, metadata: Mapping[str, Any]) -> bytes:
    labelled = table.replace_schema_metadata({k: json.dumps(v) for k, v in metadata.items()})
    pq.write_table(labelled, file := BytesIO(), use_dictionary=False, write_page_checksum=True)
    return file.getvalue()


def read(path: Path, expected: Mapping[str, Any]) -> Chunk:
    """Read a chunk, checking its checksums and that its metadata hold the `expected` values."""
    return parse(path.read_bytes(), path, expected)


def parse(content: bytes, path: Path, expected: Mapping[str, Any]) -> Chunk:
    try:
        file = pq.ParquetFile(pa.BufferReader(content), page_checksum_verification=True)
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
    if not _is_well_formed(chunk := Chunk(table, metadata)):
        raise BadChunkError("has columns or metadata that waldboot does not write")
    return chunk


def _is_well_formed(chunk: Chunk) -> bool:
    """A file that something else wrote may have sound checksums, and still be none of ours."""
    table, about = chunk.table, chunk.metadata
    libraries, causes = about.get("libraries"), about.get("failure_causes")
    return (
        all(_OUTCOME_TYPE.fullmatch(str(each)) for each in table.schema.types)
        and len(set(table.column_names)) == table.num_columns
        and table["failed"].type == pa.bool_()
        and np.array_equal(to_numpy(table["run"]) - 1, np.arange(chunk.span.start, chunk.span.stop))
        and isinstance(seconds := about.get("cpu_seconds"), int | float)
        and 0 <= seconds < math.inf
        and isinstance(libraries, dict)
        and "numpy" in libraries
        and isinstance(causes, list)
        and all(type(x) is str for x in (*libraries.values(), *causes, about.get("streams", "")))
    )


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
