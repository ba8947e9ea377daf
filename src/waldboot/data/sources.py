"""The forms in which the library takes data."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from waldboot.data.columns import Columns
from waldboot.data.readers.files import read_file
from waldboot.errors import InputError

Data = pd.DataFrame | Mapping[Any, Any] | ArrayLike | os.PathLike[str] | Columns
"""A data frame, a mapping of columns, an array with one row for each case, or a file's path."""


def as_columns(data: Data, prefix: str = "x") -> Columns:
    if isinstance(data, Columns):
        return data
    if isinstance(data, str | os.PathLike):
        return read_file(Path(data))
    return Columns(as_frame(data, prefix))


def as_frame(data: Any, prefix: str) -> pd.DataFrame:
    """The columns of an array are named by `prefix` and their number, from 1."""
    if isinstance(data, pd.DataFrame):
        return data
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
