"""Turns the columns of text that hold numbers into numbers, many columns at a time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from waldboot.data import limits, numerals
from waldboot.data.account import Reading
from waldboot.data.options import ReadOptions
from waldboot.methods.arrays import Array, Flags

Pieces = list[pa.Array]
"""The cells of one column."""

_BLOCK_CELLS = 50_000
_GLANCE = 64  # cells that are tried before a whole block is
_SHORT = 1000  # rows, whose text costs little to keep


@dataclass
class _Notation:
    """The columns of a block with one decimal mark: `values` (k, n), and which are `whole`.

    A column is whole if each of its cells is missing or a number in this notation.
    """

    values: Array
    whole: Flags


class _Block:
    """Neighbouring columns as one array, so that a wide table costs no more than a tall one."""

    def __init__(self, columns: list[Pieces], n: int, options: ReadOptions) -> None:
        self.cells = pa.chunked_array([each for pieces in columns for each in pieces], pa.string())
        if len(columns) > 1:
            self.cells = self.cells.combine_chunks()
        self._shape, self._missing = (len(columns), n), (*options.missing_numbers, *numerals.DOTS)
        self._none = _Notation(np.broadcast_to(np.nan, self._shape), np.zeros(len(columns), bool))
        plain = None if options.missing or options.decimal == "," else self._cast(self.cells)
        self.is_plain = plain is not None
        self.has_comma = self._none.whole
        if not self.is_plain:
            commas = pc.match_substring(self.cells, ",").to_numpy(zero_copy_only=False)
            self.has_comma = commas.reshape(self._shape).any(axis=1)
        self.point = self._none if options.decimal == "," else plain or self.read(".")
        wanted = options.decimal == "," or (not options.decimal and self.has_comma.any())
        self.comma = self.read(",") if wanted else None

    def read(self, decimal: str) -> _Notation:
        first = numerals.cleaned(self.cells[:_GLANCE], self._missing)
        if self._shape[0] == 1 and len(first.drop_null()) and numerals.read(first, decimal) is None:
            return self._none
        cells = numerals.cleaned(self.cells, self._missing)
        if decimal == "." and (plain := self._cast(cells)):
            return plain
        values = numerals.read_each(cells, decimal)
        faults = pc.and_(values.is_null(), cells.is_valid()).to_numpy(zero_copy_only=False)
        return _Notation(self._matrix(values), ~faults.reshape(self._shape).any(axis=1))

    def _cast(self, cells: pa.Array) -> _Notation | None:
        if numerals.cast(cells[:_GLANCE]) is None or (values := numerals.cast(cells)) is None:
            return None
        return _Notation(self._matrix(values), np.ones(self._shape[0], bool))

    def _matrix(self, values: pa.Array) -> Array:
        return values.to_numpy(zero_copy_only=False).reshape(self._shape)


def typed_frame(
    columns: list[Pieces], n: int, options: ReadOptions, reading: Reading
) -> tuple[pd.DataFrame, dict[int, pa.Array]]:
    """The frame, with its columns numbered, and the text of those numbers that may need it.

    A column such as 1,234 can be read in two ways. The rest of the file decides between them if it
    can; otherwise the column stays text, and is refused when an analysis uses it.
    """
    step = max(1, _BLOCK_CELLS // n)
    blocks = [_Block(columns[at : at + step], n, options) for at in range(0, len(columns), step)]
    commas = not options.decimal and any(
        (each.comma.whole & each.has_comma & (~each.point.whole | (reading.separator == ";"))).any()
        for each in blocks
        if each.comma
    )
    if commas:  # among decimal commas, a point may set off thousands
        for block in blocks:
            block.comma = block.comma or block.read(",")
    points = any((each.point.whole & ~each.comma.whole).any() for each in blocks if each.comma)

    numbers, numeric, text, written = [], [], {}, {}
    for start, block in zip(range(0, len(columns), step), blocks, strict=True):
        values, whole = _settled(block, commas, points, given=bool(options.decimal))
        numbers.append(values if whole.all() else values[whole])
        for offset, is_numeric in enumerate(whole.tolist()):
            cells = block.cells.slice(offset * n, n)
            if not is_numeric:
                text[start + offset] = numerals.cleaned(cells, [""]).to_pandas()
                continue
            numeric.append(start + offset)
            if n <= _SHORT or not block.is_plain or _may_be_labels(values[offset]):
                written[start + offset] = cells
    frame = pd.DataFrame(np.concatenate(numbers).T, columns=pd.Index(numeric, int), copy=False)
    if text:
        frame = pd.concat([frame, pd.DataFrame(text)], axis=1).sort_index(axis=1)
    frame.index = pd.RangeIndex(1, n + 1)
    return frame, written


def _settled(block: _Block, commas: bool, points: bool, given: bool) -> tuple[Array, Flags]:
    """The values, and which columns have them.

    `commas` and `points` say that some column of the file shows that decimal mark, and `given`
    that the user named the mark.
    """
    point, comma = block.point, block.comma
    if comma is None:
        return point.values, point.whole
    with_comma = comma.whole & (block.has_comma | commas | given)
    differ = ((point.values != comma.values) & ~np.isnan(point.values)).any(axis=1)
    doubtful = point.whole & with_comma & differ
    decided = doubtful & block.has_comma & (commas and not points)
    by_comma = decided | (with_comma & ~point.whole)
    values = np.where(by_comma[:, None], comma.values, point.values)
    return values, by_comma | (point.whole & ~doubtful)


def _may_be_labels(values: Array) -> bool:
    """Those of groups, or identifiers that are too long for floating point."""
    few = len(np.unique(values[:_SHORT])) <= limits.GROUPS
    return few or bool((np.abs(values) >= numerals.EXACT).any())
