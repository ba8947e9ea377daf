"""A user's table, whose columns are checked only when an analysis asks for them."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from waldboot.data import limits, numerals
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.presentation.wording import listed, suggestion

_ROW_NAMES = re.compile(r"|Unnamed: 0")  # the second is what pandas calls a column with no name


def tidy_name(name: object) -> str:
    return unicodedata.normalize("NFC", " ".join(str(name).split()))


class Columns:
    """The frame is never changed.

    For a file, `lines` gives each row's line, and `spellings` the text of numeric columns that
    write one number in two ways, which matters if they hold labels.
    """

    def __init__(
        self,
        frame: pd.DataFrame,
        *,
        lines: Sequence[int] = (),
        remarks: Sequence[str] = (),
        missing: Collection[str] = numerals.MISSING,
        spellings: Mapping[str, pa.Array] | None = None,
        exact_labels: bool = False,
    ) -> None:
        limits.check("values", frame.size, limits.VALUES)
        self.remarks = list(remarks)
        self._frame, self._lines = frame, lines
        self._missing, self._spellings, self._exact = missing, spellings or {}, exact_labels
        codes = (numerals.read(pa.array([text]), ".") for text in missing if text)
        self._missing_codes = [code[0].as_py() for code in codes if code is not None]
        self._places: dict[str, list[int]] = defaultdict(list)
        for place, name in enumerate(map(tidy_name, frame.columns)):
            if place > 0 or not _ROW_NAMES.fullmatch(name):
                self._places[name].append(place)
        self.names = list(self._places)

    def __len__(self) -> int:
        return len(self._frame)

    def __contains__(self, name: str) -> bool:
        return tidy_name(name) in self._places

    def row_label(self, position: int) -> Any:
        """A frame's own index, or a file's rows of data counted from 1."""
        [label] = self._frame.index[position : position + 1].tolist()
        return label if isinstance(label, int | str) else str(label)

    def place(self, name: str, position: int) -> str:
        line = f" (line {self._lines[position]})" if self._lines else ""
        return f"Column '{name}', row {self.row_label(position)}{line}"

    def require(self, names: Iterable[str]) -> None:
        for name in names:
            self._column(name)

    def holds_times(self, name: str) -> bool:
        return self._column(name).dtype.kind in "mM"

    def is_numeric(self, name: str) -> bool:
        column = self._column(name)
        if isinstance(column.dtype, pd.CategoricalDtype) or column.dtype.kind in "bmM":
            return False
        if column.dtype.kind in "iufc":
            return bool(column.notna().any())
        return numerals.mostly_numeric(self._text(column))

    def numbers(self, name: str) -> Array:
        """With NaN where a value is missing."""
        column = self._column(name)
        if column.dtype.kind in "iufb":
            values = column.to_numpy(np.float64, na_value=np.nan)
        else:
            values = self._parsed(name, self._text(column))
        if np.isinf(values).any():
            place = self.place(name, int(np.isinf(values).argmax()))
            raise InputError(f"{place}: the value is infinite.")
        return values

    def labels(self, name: str) -> "pd.Categorical[str]":
        """The levels that occur, as text. They are sorted, by value if all are numbers."""
        column = self._column(name)
        if tidy_name(name) in self._spellings:
            column = self._spellings[tidy_name(name)].to_pandas()
        elif column.dtype.kind == "f":
            column = column.map(lambda x: f"{x:.17g}" if x % 1 == 0 else repr(float(x)), "ignore")
        codes, found = pd.factorize(self._text(column).to_pandas())
        texts = [tidy_name(each) for each in found]
        levels = sorted(set(texts))
        keys: list[Any] = [level.casefold() for level in levels]
        if (values := numerals.read(pa.array(levels, pa.string()), ".")) is not None:
            keys = sorted(values.to_pylist())
            levels = [level for _, level in sorted(zip(values.to_pylist(), levels, strict=True))]
        if not (self._exact or isinstance(column.dtype, pd.CategoricalDtype)):
            _refuse_variants(name, levels, keys)
        position = {level: index for index, level in enumerate(levels)}
        recoded = np.array([*map(position.get, texts), -1])[codes]
        return pd.Categorical.from_codes(recoded, pd.Index(levels, dtype=object))

    def levels(self, name: str) -> "pd.Categorical[str]":
        """The labels of a factor. A categorical column keeps its order, and so its baseline."""
        labels, column = self.labels(name), self._column(name)
        if not isinstance(column.dtype, pd.CategoricalDtype):
            return labels
        in_order = labels[np.argsort(column.cat.codes.to_numpy())].dropna()
        return labels.reorder_categories(list(in_order.unique()))

    def _column(self, name: str) -> "pd.Series[Any]":
        places = self._places.get(tidy_name(name))
        if not places:
            hint = suggestion(name, self.names) or f"The columns are {listed(self.names)}."
            raise InputError(f"There is no column '{name}'. {hint}")
        if len(places) > 1:
            raise InputError(f"{len(places)} columns are named '{name}'. Give each its own name.")
        column = self._frame.iloc[:, places[0]]
        return column.mask(column.isin(self._missing_codes)) if self._missing_codes else column

    def _text(self, column: "pd.Series[Any]") -> pa.Array:
        cells = pa.array(column.astype(str), pa.string(), from_pandas=True)
        absent = pa.array(column.isna().to_numpy())
        return numerals.cleaned(pc.if_else(absent, None, cells), self._missing)

    def _parsed(self, name: str, cells: pa.Array) -> Array:
        numbers = numerals.read(cells, ".")
        if numbers is not None and not numerals.is_ambiguous(cells):
            return numbers.to_numpy(zero_copy_only=False)
        if pc.all(
            pc.is_in(truth := pc.utf8_lower(cells), pa.array(["true", "false", None]))
        ).as_py():
            return pc.equal(truth, "true").cast(pa.float64()).to_numpy(zero_copy_only=False)
        words = ~numerals.looks_numeric(cells).fill_null(True).to_numpy(zero_copy_only=False)
        if words.any():
            row, more = int(words.argmax()), int(words.sum()) - 1
            raise InputError(
                f"{self.place(name, row)}: '{cells[row]}' is not a "
                f"number{f' ({more:,} more are not)' * bool(more)}. Correct it; or if it means a "
                "missing value, blank it or name it with --missing. In a formula, C() makes a "
                "factor."
            )
        commas, points = (pc.match_substring(cells, mark) for mark in ",.")
        marked = commas if pc.any(commas).as_py() else points
        row = pc.index(marked, True).as_py()
        raise InputError(
            f"{self.place(name, row)}: '{cells[row]}' is ambiguous, since the mark in it may be a "
            "decimal mark or set off thousands. Write the column's numbers in one notation, and "
            "name it with --decimal . or --decimal ,"
        )


def _refuse_variants(name: str, levels: Sequence[str], keys: Sequence[Any]) -> None:
    """Levels with one key differ only in case, or in how they write a number."""
    seen: dict[Any, str] = {}
    for level, key in zip(levels, keys, strict=True):
        if (other := seen.setdefault(key, level)) != level:
            raise InputError(
                f"Column '{name}' has the labels '{other}' and '{level}'. If they mean the same, "
                "spell them alike. If not, pass --exact-labels, or in Python make the column "
                "categorical."
            )
