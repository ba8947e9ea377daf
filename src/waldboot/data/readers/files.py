"""Reads a data file, telling its format by its content."""

import io
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from waldboot.data import limits, numerals
from waldboot.data.columns import Columns, tidy_name
from waldboot.data.readers.delimited import read_delimited
from waldboot.data.readers.grid import find_table
from waldboot.errors import InputError

STANDARD_INPUT = "-"
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file. Save it as xlsx or CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
}


@dataclass(frozen=True)
class FileOptions:
    """What a file cannot always say of itself."""

    decimal: numerals.Decimal | None = None
    missing: Sequence[str] = ()
    encoding: str | None = None
    sheet: str | None = None
    exact_labels: bool = False


def read_file(file: str | Path, options: FileOptions | None = None) -> Columns:
    try:
        columns = _parse(_content(file), options or FileOptions())
    except (InputError, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else None
        place = "standard input" if file == STANDARD_INPUT else file
        raise InputError(f"{place}: {str(cause or error).rstrip('.')}.") from None
    pa.default_memory_pool().release_unused()  # the cells' text, which outweighs their numbers
    return columns


def _content(file: str | Path) -> bytes:
    if file == STANDARD_INPUT:
        content = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        limits.check("or more bytes", len(content), limits.FILE_BYTES)
        return content
    limits.check("bytes", Path(file).stat().st_size, limits.FILE_BYTES)
    return Path(file).read_bytes()


def _parse(content: bytes, options: FileOptions) -> Columns:
    for signature, what in _UNREADABLE.items():
        if content.startswith(signature):
            raise InputError(f"this is {what}")
    missing = (*numerals.MISSING, *options.missing)
    if content.startswith(b"PAR1"):
        return Columns(_parquet(content), missing=missing, exact_labels=options.exact_labels)

    if content.startswith(b"PK\x03\x04"):
        from waldboot.data.readers.workbooks import read_workbook  # openpyxl is slow to import

        cells, remarks = read_workbook(content, options.sheet)
        grid, separator = find_table(cells, missing), None
    else:
        rows, separator, remarks = read_delimited(content, options.encoding)
        grid = find_table(rows, missing)
    columns = numerals.convert(grid.columns, options.decimal, semicolons=separator == ";")
    spellings = {
        tidy_name(name): text
        for name, text, converted in zip(grid.names, grid.columns, columns, strict=True)
        if (count := len(pc.unique(converted))) <= limits.GROUPS and count < len(pc.unique(text))
    }
    frame = pa.table(columns, [str(index) for index in range(len(columns))]).to_pandas()
    frame.columns, frame.index = grid.names, pd.RangeIndex(1, len(frame) + 1)
    return Columns(
        frame,
        lines=grid.lines,
        remarks=remarks,
        missing=missing,
        spellings=spellings,
        exact_labels=options.exact_labels,
    )


def _parquet(content: bytes) -> pd.DataFrame:
    try:
        file = pq.ParquetFile(io.BytesIO(content))
        limits.check("values", file.metadata.num_rows * file.metadata.num_columns, limits.VALUES)
        frame = file.read().to_pandas()
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"this is not a readable Parquet file ({error})") from None
    frame = frame.reset_index(drop=not any(frame.index.names))
    frame.index += 1
    return frame
