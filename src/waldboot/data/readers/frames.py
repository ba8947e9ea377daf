"""Tables that come with their names and types: frames, and the files that store them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa

from waldboot.data.account import Reading
from waldboot.data.columns import Columns
from waldboot.data.options import ReadOptions
from waldboot.errors import InputError
from waldboot.methods.arrays import Array


def from_frame(
    frame: pd.DataFrame,
    options: ReadOptions,
    reading: Reading,
    written: Mapping[int, pa.Array] | None = None,
    codes: Mapping[int, Array] | None = None,
) -> Columns:
    """`written` and `codes` are those of `Columns`."""
    if options.header is not None:
        raise InputError(
            "--header is for text files and workbooks, and this table has names of its own."
        )
    if options.skip:
        if unknown := [label for label in options.skip if label not in frame.index]:
            raise InputError(f"There is no row {unknown[0]!r} to skip.")
        skipped = frame.index.isin(options.skip)
        for label, *cells in frame[skipped].itertuples(name=None):
            line = label if isinstance(label, int) else str(label)
            text = ", ".join(map(str, cells))
            reading.skipped_rows.append({"line": line, "text": text, "reason": "asked for"})
        frame, kept = frame[~skipped], np.flatnonzero(~skipped)
        written = {place: cells.take(kept) for place, cells in (written or {}).items()}
        codes = {place: values[kept] for place, values in (codes or {}).items()}
    columns = Columns(frame, options, reading, written=written, codes=codes)
    if columns.has_row_names:
        note_row_names(reading)
    return columns


def note_row_names(reading: Reading) -> None:
    reading.left_out_columns.append({"column": "", "reason": "it holds row names"})
    reading.notes.append("The first column has no name, and so is taken as row names.")
