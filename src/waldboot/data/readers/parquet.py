"""A Parquet file, with any named index of the frame that it was made from."""

import io

import pyarrow as pa
import pyarrow.compute as pc

from waldboot.data import limits, numerals
from waldboot.data.account import Reading
from waldboot.data.columns import Columns
from waldboot.data.options import ReadOptions
from waldboot.data.readers.frames import FileColumn, from_columns, unreadable


def read_parquet(content: bytes, options: ReadOptions, reading: Reading) -> Columns:
    import pyarrow.parquet

    file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
    about = file.metadata
    limits.check("values", about.num_rows * about.num_columns, limits.VALUES)
    size = sum(about.row_group(index).total_byte_size for index in range(about.num_row_groups))
    limits.check("unpacked bytes", size, limits.FILE_BYTES)
    table = file.read()
    stored = dict(zip(table.column_names, table.columns, strict=True))
    faulty = [name for name, cells in stored.items() if not _converts(cells)]
    frame = table.drop_columns(faulty).to_pandas()
    frame = frame.reset_index(drop=not any(frame.index.names))
    columns = [
        (name, FileColumn(values.array, written=_long_integers(stored.get(name))))
        for name, values in frame.items()
    ]
    columns += [(name, unreadable(f"values of the type {stored[name].type}")) for name in faulty]
    return from_columns(columns, len(table), options, reading)


def _converts(cells: pa.ChunkedArray) -> bool:
    if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
        return True
    try:
        cells.to_pandas()
    except (pa.ArrowException, ValueError, LookupError, OverflowError):
        return False
    return True


def _long_integers(cells: pa.ChunkedArray | None) -> pa.Array | None:
    """As text, since beside a missing value they become floating-point numbers."""
    if cells is None or not pa.types.is_integer(cells.type):
        return None
    largest = max(abs(end or 0) for end in pc.min_max(cells).as_py().values())
    return cells.combine_chunks().cast(pa.string()) if largest >= numerals.EXACT else None
