"""A user's table, whose columns are checked only when an analysis asks for them."""

import itertools
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from waldboot.data import limits, numerals
from waldboot.data.account import Reading, refusal
from waldboot.data.declared import Declared
from waldboot.data.options import ReadOptions
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.presentation.wording import listed, suggestion

_ROW_NAMES = re.compile(r"|Unnamed: 0")  # the second is what pandas calls a column with no name
_WORD = re.compile(
    r"(?:(?<![^\W_])[-−])?\d+(?:\.\d+)?|[A-Z]+(?![^\W\d_A-Z])|[A-Z]?[^\W\d_A-Z]+|[A-Z]"
)


def tidy_name(name: object) -> str:
    return unicodedata.normalize("NFC", " ".join(str(name).split()))


def in_formula(name: str) -> str:
    """A column's name as a formula takes it: in backquotes, unless it is one plain word."""
    return name if re.fullmatch(r"[^\W\d]\w*", name) else f"`{name}`"


def words(name: str) -> list[str]:
    """Those of bdiFU_day-2 are bdi, fu, day and 2. A minus that follows no word is a sign."""
    return [word.casefold().replace("−", "-") for word in _WORD.findall(name)]


class Columns:
    """Neither the frame nor this object is ever changed, so one serves many analyses.

    Parameters
    ----------
    frame, options, reading
        The table, how its values are to be taken, and what was decided in reading it.
    lines
        For a file, each row's line.
    written
        By a numeric column's position, its cells as the file has them. They show what was taken
        as missing, and whether labels write one number in two ways.
    declared
        By position, what the file says about a column's values.
    """

    def __init__(
        self,
        frame: pd.DataFrame,
        options: ReadOptions | None = None,
        reading: Reading | None = None,
        *,
        lines: Any = None,
        written: Mapping[int, pa.Array] | None = None,
        declared: Mapping[int, Declared] | None = None,
    ) -> None:
        limits.check("values", frame.size, limits.VALUES)
        self.frame, self.lines = frame, lines
        self.options, self.reading = options or ReadOptions(), reading or Reading()
        self._written, self._declared = written or {}, declared or {}
        self._kinds = [dtype.kind for dtype in frame.dtypes]
        self._holds_numbers: dict[str, bool] = {}
        found = (numerals.read(pa.array([text]), ".") for text in self.options.missing if text)
        self._missing_codes = [code[0].as_py() for code in found if code is not None]
        self._places: dict[str, list[int]] = defaultdict(list)
        for place, name in enumerate(map(tidy_name, frame.columns.tolist())):
            if place > 0 or not _ROW_NAMES.fullmatch(name):
                self._places[name].append(place)
        self.names = list(self._places)
        self.has_row_names = sum(map(len, self._places.values())) < frame.shape[1]

    def __len__(self) -> int:
        return len(self.frame)

    def __contains__(self, name: str) -> bool:
        return self.resolve(name) in self._places

    def beside(self, more: pd.DataFrame) -> "Columns":
        """This table with further columns, whose rows are paired with its own by position."""
        frame = pd.concat([self.frame, more.set_axis(self.frame.index)], axis=1)
        return Columns(
            frame,
            self.options,
            self.reading,
            lines=self.lines,
            written=self._written,
            declared=self._declared,
        )

    def resolve(self, name: object) -> str:
        """The column's own name, which may differ in letter case if only one column matches."""
        if (tidy := tidy_name(name)) in self._places:
            return tidy
        alike = [each for each in self.names if each.casefold() == tidy.casefold()]
        if not alike and tidy.startswith("#"):  # as a header that is written as a comment has it
            alike = [each for each in self.names[:1] if each == tidy[1:].strip()]
        return alike[0] if len(alike) == 1 else tidy

    def row_label(self, position: int) -> Any:
        """A frame's own index, or a file's rows of data counted from 1."""
        [label] = self.frame.index[position : position + 1].tolist()
        return label if isinstance(label, int | str) else str(label)

    def row_place(self, position: int) -> str:
        line = "" if self.lines is None else f" (line {self.lines[position]})"
        return f"row {self.row_label(position)}{line}"

    def place(self, name: str, position: int) -> str:
        return f"Column '{name}', {self.row_place(position)}"

    def require(self, names: Iterable[str]) -> None:
        for name in names:
            self._position(name)

    def declared(self, name: str) -> Declared:
        return self._declared.get(self._position(name)) or Declared()

    def unreadable(self) -> list[str]:
        """A sentence on each column that no analysis can use."""
        return [
            each.refusal(tidy_name(self.frame.columns[place]))
            for place, each in self._declared.items()
            if each.unreadable
        ]

    def holds_times(self, name: str) -> bool:
        return self._kinds[self._position(name)] in "mM"

    def is_categorical(self, name: str) -> bool:
        return isinstance(self._column(name).dtype, pd.CategoricalDtype)

    def is_numeric(self, name: str) -> bool:
        return bool(self.numeric([name]))

    def has_numbers(self, name: str) -> bool:
        """Whether it is numeric, or has numbers behind its value labels."""
        return self.declared(name).codes is not None or self.is_numeric(name)

    def numeric(self, names: Sequence[str]) -> list[str]:
        """Those of the columns in which at least half the values are numbers."""
        known = self._holds_numbers
        kinds = {name: self._kinds[self._position(name)] for name in names if name not in known}
        if stored := [name for name, kind in kinds.items() if kind in "iuf"]:
            counts = np.count_nonzero(~np.isnan(self._stored(stored)), axis=1)
            known.update(zip(stored, map(bool, counts), strict=True))
        for name, kind in kinds.items():
            if name not in known:
                labelled = kind in "bmM" or self.is_categorical(name)
                known[name] = not labelled and (
                    kind == "c" or numerals.mostly_numeric(self.text(name))
                )
        return [name for name in names if known[name]]

    def numbers(self, name: str) -> Array:
        """With NaN where a value is missing."""
        return self.matrix([name])[0]

    def matrix(self, names: Sequence[str]) -> Array:
        """The numbers of many columns at once, (columns, rows)."""
        self._refuse_unreadable(names)
        stored = np.array([self._kinds[self._position(name)] in "iufb" for name in names], bool)
        values = np.empty((len(names), len(self)))
        values[stored] = self._stored(list(itertools.compress(names, stored)))
        for row in np.flatnonzero(~stored).tolist():
            name = names[row]
            if (codes := self.declared(name).codes) is not None:
                values[row] = codes
            else:
                place = partial(self.place, name)
                values[row] = numerals.as_numbers(self.text(name), self.options.decimal, place)
            values[row, np.isin(values[row], self._missing_codes)] = np.nan
        if (infinite := np.isinf(values)).any():
            row, position = np.argwhere(infinite)[0]
            raise InputError(f"{self.place(names[row], position)}: the value is infinite.")
        return values

    def text(self, name: str) -> pa.Array:
        """The cells, with null for what would be missing among numbers."""
        return as_text(self._column(name), (*self.options.missing_numbers, *numerals.DOTS))

    def labels(self, name: str) -> "pd.Categorical[str]":
        """The levels that occur, as text. They are sorted, by value if all are numbers."""
        self._refuse_unreadable([name])
        codes, found = pd.factorize(self._label_text(name).to_pandas())
        texts = [tidy_name(each) for each in found]
        levels = sorted(set(texts))
        keys: list[Any] = [level.casefold() for level in levels]
        if (values := numerals.read(pa.array(levels, pa.string()), ".")) is not None:
            pairs = sorted(zip(values.to_pylist(), levels, strict=True))
            keys = [value if abs(value) < numerals.EXACT else level for value, level in pairs]
            levels = [level for _, level in pairs]
        if not (self.options.exact_labels or self.is_categorical(name)):
            _refuse_variants(name, levels, keys)
        position = {level: index for index, level in enumerate(levels)}
        recoded = np.array([*map(position.get, texts), -1])[codes]
        return pd.Categorical.from_codes(recoded, pd.Index(levels, dtype=object))

    def levels(self, name: str) -> "pd.Categorical[str]":
        """The labels of a factor. A categorical column keeps its order, and so its baseline."""
        labels = self.labels(name)
        if not self.is_categorical(name):
            return labels
        in_order = labels[np.argsort(self._column(name).cat.codes.to_numpy())].dropna()
        return labels.reorder_categories(list(in_order.unique()))

    def spellings(self, name: str, rows: Any) -> Counter[str]:
        """How often the column has each text in these rows. An empty cell has the empty text."""
        return Counter(self._as_written(name).take(rows).fill_null("").to_pylist())

    def has_value(self, text: str) -> bool:
        """Whether any cell is written so, or holds the number that this spells."""
        numeric = [place for place, kind in enumerate(self._kinds) if kind in "iuf"]
        code = numerals.read(pa.array([text]), ".")
        if code is not None and self.frame.iloc[:, numeric].isin(code.to_pylist()).any(axis=None):
            return True
        others = (as_text(x) for _, x in self.frame.items() if x.dtype.kind not in "iuf")
        return any(
            pc.any(pc.equal(pc.utf8_trim_whitespace(cells), text)).as_py()
            for cells in itertools.chain(self._written.values(), others)
        )

    def _refuse_unreadable(self, names: Sequence[str]) -> None:
        if not self._declared:
            return
        for name in names:
            if (found := self.declared(name)).unreadable:
                raise InputError(found.refusal(name))

    def _position(self, name: str) -> int:
        places = self._places.get(name) or self._places.get(self.resolve(name))
        if not places:
            hint = (
                suggestion(name, self.names) or f"The columns are {listed(self.names or ['none'])}."
            )
            raise refusal(f"There is no column '{name}'. {hint}", self.reading)
        if len(places) > 1:
            raise InputError(f"{len(places)} columns are named '{name}'. Give each its own name.")
        return places[0]

    def _column(self, name: str) -> "pd.Series[Any]":
        column = self.frame.iloc[:, self._position(name)]
        return column.mask(column.isin(self._missing_codes)) if self._missing_codes else column

    def _stored(self, names: Sequence[str]) -> Array:
        """Of columns whose type is numeric."""
        part = self.frame.iloc[:, list(map(self._position, names))]
        values = part.to_numpy(np.float64, na_value=np.nan).T
        if self._missing_codes:
            return np.where(np.isin(values, self._missing_codes), np.nan, values)
        return values

    def _as_written(self, name: str) -> pa.Array:
        place = self._position(name)
        if place in self._written:
            return numerals.cleaned(self._written[place], [""])
        return as_text(self.frame.iloc[:, place])

    def _label_text(self, name: str) -> pa.Array:
        """A category is a label whatever it spells, and a dot is missing only among numbers."""
        column, missing = self._column(name), self.options.missing_labels
        if self.is_categorical(name):
            return as_text(column, ("", *self.options.missing))
        if column.dtype.kind != "f":
            numeric = self.is_numeric(name) and numerals.read(self.text(name), ".") is not None
            return as_text(column, (*missing, *numerals.DOTS) if numeric else missing)
        codes, found = pd.factorize(column)
        texts = [f"{x:.17g}" if float(x).is_integer() else repr(float(x)) for x in found]
        cells = pa.array(texts, pa.string()).take(pa.array(codes, mask=codes < 0))
        if self._position(name) not in self._written:
            return cells
        written = numerals.cleaned(self._as_written(name), missing).cast(pa.string())
        # As numbers, 1.1 and 1.10 would be one label, and so might two long identifiers.
        merged = len(pc.unique(written.filter(cells.is_valid()))) > len(found)
        digits = pc.all(pc.utf8_is_decimal(written)).as_py()
        if merged or (digits and (np.abs(found) >= numerals.EXACT).any()):
            cells = pc.if_else(cells.is_valid(), written, None)
        kept_na = pc.is_in(written, pa.array(numerals.MISSING))
        return pc.if_else(kept_na, written, cells)


def as_text(column: "pd.Series[Any]", missing: Collection[str] = ("",)) -> pa.Array:
    """Any column as trimmed text, with null for what is missing."""
    try:
        cells = pa.array(column.astype(str), pa.string(), from_pandas=True)
    except UnicodeError:  # bytes that are no text
        cells = pa.array(map(ascii, column), pa.string())
    absent = pa.array(column.isna().to_numpy())
    return numerals.cleaned(pc.if_else(absent, None, cells), missing)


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
