"""Reads a data file, telling its format by its content."""

import io
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from waldboot.data import limits, numerals
from waldboot.data.account import Reading
from waldboot.data.columns import Columns
from waldboot.data.options import ReadOptions
from waldboot.data.readers.delimited import Row, read_delimited
from waldboot.data.readers.frames import from_frame
from waldboot.data.readers.grid import find_table
from waldboot.errors import InputError

STANDARD_INPUT = "-"
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel file. Save it as xlsx or CSV",
    b"\x1f\x8b": "compressed. Unpack it first",
}


def read_file(file: Any, options: ReadOptions) -> Columns:
    try:
        columns = _parse(_content(file), options)
    except (InputError, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else None
        place = "standard input" if file == STANDARD_INPUT else file
        raise InputError(f"{place}: {str(cause or error).rstrip('.')}.") from None
    pa.default_memory_pool().release_unused()  # the cells' text, which outweighs their numbers
    return columns


def _content(file: Any) -> bytes:
    if file == STANDARD_INPUT or hasattr(file, "read"):
        content = (sys.stdin.buffer if file == STANDARD_INPUT else file).read(limits.FILE_BYTES + 1)
        limits.check("or more bytes", len(content), limits.FILE_BYTES)
        return content.encode() if isinstance(content, str) else content
    limits.check("bytes", Path(file).stat().st_size, limits.FILE_BYTES)
    return Path(file).read_bytes()


def _parse(content: bytes, options: ReadOptions) -> Columns:
    for signature, what in _UNREADABLE.items():
        if content.startswith(signature):
            raise InputError(f"this is {what}")
    if content.startswith(b"PAR1"):
        return from_frame(_parquet(content), options, Reading("parquet"))

    rows: Iterable[Row]
    if content.startswith(b"PK\x03\x04"):
        from waldboot.data.readers.workbooks import read_workbook  # openpyxl is slow to import

        rows, remarks = read_workbook(content, options.sheet)
        reading = Reading("xlsx", warnings=remarks)
    else:
        rows, separator, remarks = read_delimited(content, options.encoding)
        reading = Reading("text", separator=separator, warnings=remarks)
    grid = find_table(rows, options, reading)
    cells = [numerals.cleaned(each, options.missing_numbers) for each in grid.columns]
    converted = numerals.convert(cells, options.decimal, semicolons=reading.separator == ";")
    written = {
        place: text for place, text in enumerate(grid.columns) if converted[place].type != text.type
    }
    columns = [converted[i] if i in written else text for i, text in enumerate(grid.columns)]
    frame = pa.table(columns, [str(index) for index in range(len(columns))]).to_pandas()
    frame.columns, frame.index = grid.names, pd.RangeIndex(1, len(frame) + 1)
    return Columns(frame, options, reading, lines=grid.lines, written=written)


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
