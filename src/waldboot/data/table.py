"""What `waldboot.read` returns."""

import contextlib
from functools import cached_property

import numpy as np
import pandas as pd

from waldboot.data import numerals
from waldboot.data.account import Reading
from waldboot.data.columns import Columns, tidy_name
from waldboot.data.review import review
from waldboot.errors import InputError, warn


class Table:
    """What `read` returns. Every analysis takes it as its data.

    Attributes
    ----------
    reading
        A `Reading`, which is the account of how the table was read.

    Examples
    --------
    >>> import waldboot
    >>> len(waldboot.read("examples/seedlings.csv"))
    105
    """

    def __init__(self, columns: Columns) -> None:
        self._columns = columns

    @cached_property
    def reading(self) -> Reading:
        """What was decided, with the missing values of every column."""
        numbers, labels = self._kinds
        reading = review(self._columns, np.arange(0), numbers=numbers, labels=labels)
        reading.warnings += self._columns.unreadable()
        return reading

    def to_frame(self) -> pd.DataFrame:
        """A copy of the values.

        Returns
        -------
        pandas.DataFrame
            It has NaN for what is missing, and any row names as its index. A column that no
            analysis could use, such as one of formulas that were never calculated, is warned of.

        Examples
        --------
        >>> import waldboot
        >>> waldboot.read({"gain": [4, -999]}, missing=-999).to_frame()["gain"].tolist()
        [4.0, nan]
        """
        warn(self._columns.unreadable())
        return self._frame()

    def _frame(self) -> pd.DataFrame:
        columns, (numbers, labels) = self._columns, self._kinds
        frame = columns.frame.copy()
        places = {tidy_name(name): place for place, name in enumerate(frame.columns)}
        values = columns.matrix(numbers)
        dtypes = list(frame.dtypes)
        for name, each in zip(numbers, values, strict=True):
            if dtypes[places[name]].kind not in "iuf" or columns.options.missing:
                frame.isetitem(places[name], each)
        for name in labels:
            column = frame.iloc[:, places[name]].mask(pd.isna(columns.labels(name)))
            if columns.options.keep_na and column.isin(numerals.MISSING).any():
                column = column.astype("category")  # in which NA stays a label
            frame.isetitem(places[name], column.array)
        if columns.has_row_names:
            row_names = pd.Index(frame.iloc[:, 0].convert_dtypes()).rename(None)
            return frame.iloc[:, 1:].set_axis(row_names)
        return frame

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        said = [*self.reading.notes, *(f"Warning: {each}" for each in self.reading.warnings)]
        return "\n".join([repr(self._frame()), *said])

    @cached_property
    def _kinds(self) -> tuple[list[str], list[str]]:
        """The columns of numbers and of labels. One with a fault is neither, and stays as it is."""
        columns = self._columns
        with contextlib.suppress(InputError):
            return _numbers_and_labels(columns, columns.names)
        numbers, labels = list[str](), list[str]()
        for name in columns.names:
            with contextlib.suppress(InputError):
                is_numeric, _ = _numbers_and_labels(columns, [name])
                (numbers if is_numeric else labels).append(name)
        return numbers, labels


def _numbers_and_labels(columns: Columns, names: list[str]) -> tuple[list[str], list[str]]:
    """Each column is read, so that a fault in any raises its `InputError`."""
    numbers = columns.numeric(names)
    labels = sorted(set(names) - set(numbers), key=names.index)
    columns.matrix(numbers)
    for name in labels:
        columns.labels(name)
    return numbers, labels
