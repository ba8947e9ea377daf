"""Reads a data file, telling its format by its content."""

import io
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from waldboot.analysis import limits
from waldboot.analysis.inputs import numerals
from waldboot.analysis.inputs.columns import Columns
from waldboot.analysis.inputs.delimited import read_delimited
from waldboot.analysis.inputs.grid import find_table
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
    keep_case: bool = False


def read_file(file: str | Path, options: FileOptions | None = None) -> Columns:
    try:
        return _parse(_content(file), options or FileOptions())
    except (InputError, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else None
        place = "standard input" if file == STANDARD_INPUT else file
        raise InputError(f"{place}: {str(cause or error).rstrip('.')}.") from None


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
        return Columns(_parquet(content), missing=missing, keep_case=options.keep_case)

    if content.startswith(b"PK\x03\x04"):
        from waldboot.analysis.inputs.workbooks import read_workbook  # openpyxl is slow to import

        cells, remarks = read_workbook(content, options.sheet)
        grid, separator = find_table(cells), None
    else:
        rows, separator, remarks = read_delimited(content, options.encoding)
        grid = find_table(rows)
    texts = [numerals.cleaned(column, missing) for column in grid.columns]
    columns = numerals.convert(texts, options.decimal, semicolons=separator == ";")
    frame = pa.table(columns, [str(index) for index in range(len(columns))]).to_pandas()
    frame.columns, frame.index = grid.names, pd.RangeIndex(1, len(frame) + 1)
    return Columns(frame, lines=grid.lines, remarks=remarks, keep_case=options.keep_case)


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
