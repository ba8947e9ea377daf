"""What `waldboot.read` returns."""

import contextlib
from functools import cached_property

import numpy as np
import pandas as pd

from waldboot.data import numerals
from waldboot.data.account import Reading
from waldboot.data.columns import Columns, tidy_name
from waldboot.data.review import review
from waldboot.errors import InputError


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
        return review(self._columns, np.arange(0), numbers=numbers, labels=labels)

    def to_frame(self) -> pd.DataFrame:
        """A copy of the values.

        Returns
        -------
        pandas.DataFrame
            It has NaN for what is missing, and any row names as its index.

        Examples
        --------
        >>> import waldboot
        >>> waldboot.read({"gain": [4, -999]}, missing=-999).to_frame()["gain"].tolist()
        [4.0, nan]
        """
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
            return frame.iloc[:, 1:].set_axis(
                pd.Index(frame.iloc[:, 0].convert_dtypes()).rename(None)
            )
        return frame

    def __len__(self) -> int:
        return len(self._columns)

    def __repr__(self) -> str:
        said = [*self.reading.notes, *(f"Warning: {each}" for each in self.reading.warnings)]
        return "\n".join([repr(self.to_frame()), *said])

    @cached_property
    def _kinds(self) -> tuple[list[str], list[str]]:
        """The columns of numbers and of labels. One with a fault is neither, and stays as it is."""
        columns = self._columns
        with contextlib.suppress(InputError):
            return _sorted(columns, columns.names)
        numbers, labels = [], []
        for name in columns.names:
            with contextlib.suppress(InputError):
                found = _sorted(columns, [name])
                numbers += found[0]
                labels += found[1]
        return numbers, labels


def _sorted(columns: Columns, names: list[str]) -> tuple[list[str], list[str]]:
    numbers = columns.numeric(names)
    labels = sorted(set(names) - set(numbers), key=names.index)
    columns.matrix(numbers)
    for name in labels:
        columns.labels(name)
    return numbers, labels
