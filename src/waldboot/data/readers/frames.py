"""Tables that come with their names and types: frames, and the files that store them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from waldboot.data.account import ASKED_FOR, Reading
from waldboot.data.columns import Columns, tidy_name
from waldboot.data.declared import Declared, as_code
from waldboot.data.options import ReadOptions
from waldboot.errors import InputError


@dataclass(frozen=True)
class FileColumn:
    """`written` has the cells as the file has them, where `values` do not show that."""

    values: Any
    declared: Declared = field(default_factory=Declared)
    written: pa.Array | None = None


def unreadable(what: str, cure: str = "Convert it to plain numbers or text") -> FileColumn:
    """It has no values, and stops only an analysis that uses it."""
    return FileColumn(None, Declared(unreadable=what, cure=cure))


def labelled(
    stored: "pd.Series[Any]",
    absent: "pd.Series[bool]",
    labels: Mapping[Any, str],
    options: ReadOptions,
) -> FileColumn:
    """A column with value labels, of which the file declares the `absent` values to be missing.

    If every value has a label, it becomes categories in the order of their codes. Otherwise it is
    a measurement of which only some values are described.
    """
    labels = {code: text for code, text in labels.items() if text.strip()}
    asked = {
        code: text
        for code, label in labels.items()
        for text in options.missing
        if _folded(text) in (_folded(label), _folded(as_code(code)), _folded(str(code)))
    }
    written = None
    if (absent := absent | stored.isin(list(asked))).any():
        spelt = {code: asked.get(code) or as_code(code) for code in stored.dropna().unique()}
        written = pa.array(stored.map(spelt), pa.string(), from_pandas=True)
    column = stored.mask(absent)
    values = sorted(value for value in column.dropna().unique() if value != "")
    if not values or not all(value in labels for value in values):
        return FileColumn(column.array, Declared(labels), written)
    uses = Counter(labels[value] for value in values)
    names = {
        value: labels[value] if uses[labels[value]] == 1 else f"{labels[value]} ({value})"
        for value in values
    }
    codes = column.to_numpy(np.float64, na_value=np.nan) if column.dtype.kind in "iuf" else None
    categories = pd.Categorical(column.map(names), list(names.values()))
    return FileColumn(categories, Declared(labels, codes), written)


def _folded(text: str) -> str:
    return tidy_name(text).casefold().replace("’", "'")


def from_columns(
    columns: Sequence[tuple[str, FileColumn]], rows: int, options: ReadOptions, reading: Reading
) -> Columns:
    """The table of a file, whose rows are counted from 1."""
    names = [name for name, _ in columns]
    found = {place: column for place, (_, column) in enumerate(columns)}
    values = {place: each.values for place, each in found.items()}
    frame = pd.DataFrame(values, pd.RangeIndex(1, rows + 1)).set_axis(names, axis=1)
    written = {place: each.written for place, each in found.items() if each.written is not None}
    declared = {place: each.declared for place, each in found.items()}
    return from_frame(frame, options, reading, written, declared)


def from_frame(
    frame: pd.DataFrame,
    options: ReadOptions,
    reading: Reading,
    written: Mapping[int, pa.Array] | None = None,
    declared: Mapping[int, Declared] | None = None,
) -> Columns:
    """`written` and `declared` are those of `Columns`."""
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
            reading.skipped_rows.append({"line": line, "text": text, "reason": ASKED_FOR})
        frame, kept = frame[~skipped], np.flatnonzero(~skipped)
        written = {place: cells.take(kept) for place, cells in (written or {}).items()}
        declared = {
            place: each if each.codes is None else replace(each, codes=each.codes[kept])
            for place, each in (declared or {}).items()
        }
    columns = Columns(frame, options, reading, written=written, declared=declared)
    if columns.has_row_names:
        note_row_names(reading)
    return columns


def note_row_names(reading: Reading) -> None:
    reading.left_out_columns.append({"column": "", "reason": "it holds row names"})
    reading.notes.append("The first column has no name, and so is taken as row names.")
