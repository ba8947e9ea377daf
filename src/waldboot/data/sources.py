"""The forms in which the library takes data."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import IO, Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from waldboot.data import numerals
from waldboot.data.account import Reading
from waldboot.data.columns import Columns
from waldboot.data.options import ReadOptions
from waldboot.data.readers.files import read_file
from waldboot.data.readers.frames import from_frame
from waldboot.data.table import Table
from waldboot.errors import InputError, warn

Data = pd.DataFrame | Mapping[Any, Any] | ArrayLike | os.PathLike[str] | Table | Columns
"""A frame, a mapping of columns, an array with a row for each case, a path, or what `read` gave."""


def read(
    data: Data | IO[Any],
    *,
    header: int | Literal["none"] | None = None,
    skip: int | Iterable[Any] = (),
    wide: bool = False,
    missing: str | float | Iterable[str | float] = (),
    keep_na: bool = False,
    exact_labels: bool = False,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Table:
    """Read a table as the commands do, with their options.

    Parameters
    ----------
    data
        A path or an open file, whose format is told by its content. It may also be a frame, a dict
        of columns or an array, to which the options about values and rows then apply.
    header
        The line that names the columns, counted from 1, or "none" to name them V1, V2 and so on.
        By default it is found.
    skip
        Lines of a text file or workbook to leave out. For other files these are rows, counted from
        1, and for a frame they are labels of its index.
    wide
        Each column holds the values of one group, and the columns may differ in length. A group
        test then needs no `group`.
    missing
        Further texts or codes, such as -999, that stand for a missing value.
    keep_na
        Take NA, NaN and #N/A as labels in a column of labels.
    exact_labels
        Take labels such as Aa and AA, or 1.1 and 1.10, as different.
    decimal
        The decimal mark, for a column such as 1,234 that can be read in two ways.
    encoding
        That of the text, if it is not UTF-8, UTF-16 or Windows-1252.
    sheet
        The sheet of a workbook, or the table in an R or zip file that holds several.

    Returns
    -------
    Table
        Any analysis takes it as its data. `to_frame()` gives a data frame, and `reading` the
        account of what was decided. Each guess is also raised as a `WaldbootWarning`.

    Raises
    ------
    InputError
        If the data are not one table, or are past a limit.

    Examples
    --------
    >>> import io, waldboot
    >>> table = waldboot.read(io.StringIO("dose;gain\\n1;9,4\\n2;-999\\n"), missing=-999)
    >>> table.reading.separator, table.reading.missing_values[0]["column"]
    (';', 'gain')
    """
    options = ReadOptions.checked(
        header=header,
        skip=skip,
        wide=wide,
        missing=missing,
        keep_na=keep_na,
        exact_labels=exact_labels,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
    )
    columns = _read(data, "x", options)
    columns.reading.warnings += [
        f"No value is '{text}', so --missing {text} changes nothing. Check its spelling."
        for text in options.missing
        if text not in numerals.MISSING and not columns.has_value(text)
    ]
    warn(columns.reading.warnings)
    return Table(columns)


def as_columns(data: Data, prefix: str = "x") -> Columns:
    if isinstance(data, Table):
        return data._columns
    return data if isinstance(data, Columns) else _read(data, prefix, ReadOptions())


def _read(data: Any, prefix: str, options: ReadOptions) -> Columns:
    if isinstance(data, str | os.PathLike):
        return read_file(Path(data), options)
    if callable(getattr(data, "read", None)):
        return read_file(data, options)
    if options.wide and isinstance(data, Mapping):
        data = {label: pd.Series(values).reset_index(drop=True) for label, values in data.items()}
    return from_frame(as_frame(data, prefix), options, Reading())


def as_frame(data: Any, prefix: str) -> pd.DataFrame:
    """The columns of an array are named by `prefix` and their number, from 1."""
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, Table):
        return data.to_frame()
    if isinstance(data, pd.Series):
        return data.to_frame(f"{prefix}1" if data.name is None else data.name)
    try:
        if hasattr(data, "to_pandas"):
            return as_frame(data.to_pandas(), prefix)
        if isinstance(data, Mapping) or getattr(np.asanyarray(data).dtype, "names", None):
            return pd.DataFrame(data)
        array = np.asanyarray(data)
    except ValueError as error:
        raise InputError(f"The data are not a table with columns of one length: {error}.") from None
    if array.ndim not in (1, 2):
        raise InputError(
            f"The data need one or two axes, cases first, not the shape {array.shape}."
        )
    frame = pd.DataFrame(array)
    return frame.set_axis([f"{prefix}{index + 1}" for index in range(frame.shape[1])], axis=1)


def check_paired(given: object, data: object, what: str, count: int, rows: int) -> None:
    """Refuse `given` unless its entries go with the rows of `data` in their order."""
    if count != rows:
        raise InputError(f"There are {count:,} {what} for {rows:,} rows.")
    indexed = pd.Series | pd.DataFrame
    if (
        isinstance(given, indexed)
        and isinstance(data, indexed)
        and not given.index.equals(data.index)
    ):
        raise InputError(
            f"The {what} and the data have different indexes. Align them, or pass an array to pair "
            "them by position."
        )
