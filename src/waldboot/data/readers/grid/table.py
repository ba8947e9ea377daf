"""From a file's rows to its table."""

import itertools
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from waldboot.data import limits
from waldboot.data.account import ASKED_FOR, Reading, quoted, quoted_names
from waldboot.data.columns import Columns
from waldboot.data.options import ReadOptions
from waldboot.data.readers.frames import note_row_names
from waldboot.data.readers.grid.numbers import Pieces, typed_frame
from waldboot.data.readers.grid.placement import Placement, find_placement
from waldboot.data.readers.grid.rows import GridRow, Rows, skip
from waldboot.errors import InputError
from waldboot.methods.arrays import Integers
from waldboot.presentation.wording import counted

_CHUNK_CELLS = 1_000_000  # held as Python strings at one time
_MOST_NOTES = 25


def build(source: Rows, options: ReadOptions, reading: Reading) -> Columns:
    """Whatever is decided on the way is entered in `reading`."""
    unwanted = _Unwanted(options)
    rows = unwanted.without(source.rows)
    placement = find_placement(rows, source, options, reading)
    body = _Body(placement, source, reading)

    pending: Iterable[GridRow] = itertools.chain(placement.head, rows)
    start = placement.head[-1].line + 1
    if source.bulk and not unwanted.lines and (bulk := source.bulk(start, len(placement.names))):
        body.add_rows(body.without_comments(placement.head))
        body.add_table(bulk.table, start)
        pending = unwanted.without(bulk.rest)
    last: deque[GridRow] = deque()
    body.add_rows(_all_but(body.without_comments(pending), last))
    first_note = placement.cases.first_note(list(last), options.wide)
    body.add_rows(list(last)[:first_note])
    unwanted.finish(reading)
    skip(reading, body.comments, "a comment")
    skip(reading, list(last)[first_note:], "a note below the table")
    if not body.count:
        raise InputError("there are no data below the header")

    lines, kept = np.concatenate(body.lines), _kept(body, reading)
    frame, written = typed_frame([body.pieces[i] for i in kept], len(lines), options, reading)
    frame.columns = pd.Index([placement.names[index] for index in kept], dtype=object)
    hidden = [placement.names[index] for index in kept if index in source.hidden_columns]
    _warn_of_hidden(source, lines, hidden, reading)
    declared = {}
    if formulas := source.formulas:
        empty = frame.isna().all().tolist()
        declared = {at: formulas.declared(index, lines, empty[at]) for at, index in enumerate(kept)}
    columns = Columns(frame, options, reading, lines=lines, written=written, declared=declared)
    if placement.shifted:
        _check_row_names(frame.iloc[:, 0], lines, placement, reading)
    elif columns.has_row_names:
        note_row_names(reading)
    return columns


class _Unwanted:
    """Leaves out the empty rows and those to skip. `lines` has the ones that are still to come."""

    def __init__(self, options: ReadOptions) -> None:
        self.lines, self._found = set(options.skip), list[GridRow]()
        self._last = 0
        for line in self.lines:
            if isinstance(line, bool) or not isinstance(line, int | np.integer) or line < 1:
                raise InputError(f"the lines to skip are counted from 1, and cannot be {line!r}")

    def without(self, rows: Iterable[GridRow]) -> Iterator[GridRow]:
        for row in rows:
            self._last = row.line
            filled = any(map(str.strip, row.cells))
            if row.line in self.lines:
                self.lines.remove(row.line)
                if filled:
                    self._found.append(row)
            elif filled:
                yield row

    def finish(self, reading: Reading) -> None:
        if self.lines and (line := min(self.lines)) > self._last and not self._found:
            raise InputError(f"there is no line {line} to skip")
        skip(reading, self._found, ASKED_FOR)


@dataclass
class _Body:
    """The cells of the cases, gathered by column."""

    placement: Placement
    source: Rows
    reading: Reading
    count: int = 0
    lines: list[Integers] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.comments = list(self.placement.comments)
        self.pieces: list[Pieces] = [[] for _ in self.placement.names]
        self.beyond = Counter[int]()  # the filled cells of a sheet to the right of its header

    def without_comments(self, rows: Iterable[GridRow]) -> Iterator[GridRow]:
        for row in rows:
            if self.placement.cases.is_comment(row):
                self.comments.append(row)
            else:
                yield row

    def add_rows(self, rows: Iterable[GridRow]) -> None:
        width, rows = len(self.pieces), iter(rows)
        while chunk := list(itertools.islice(rows, max(100, _CHUNK_CELLS // width))):
            self._add_lines(np.array([row.line for row in chunk]))
            cells = pa.array(list(itertools.chain(*map(self._fitted, chunk))), pa.string())
            by_column = cells.take(np.arange(len(cells)).reshape(-1, width).T.ravel())
            for index, pieces in enumerate(self.pieces):
                pieces.append(by_column.slice(index * len(chunk), len(chunk)))

    def add_table(self, table: pa.Table, first_line: int) -> None:
        self._add_lines(first_line + np.arange(len(table)))
        for pieces, column in zip(self.pieces, table.columns, strict=True):
            pieces += column.chunks

    def _add_lines(self, lines: Integers) -> None:
        self.lines.append(lines)
        self.count += len(lines)
        limits.check("or more values", self.count * len(self.pieces), limits.VALUES)

    def _fitted(self, row: GridRow) -> list[str]:
        width, count = len(self.pieces), len(row.cells)
        if count == width:
            return row.cells
        extra = [index for index in range(width, count) if row.cells[index].strip()]
        if self.source.padded or (not extra and (count > width or self.placement.cases.ragged)):
            self.beyond.update(extra)
            return row.cells[:width] + [""] * (width - count)
        header = "other lines have" if self.placement.shifted else "header has"
        spaces = " Between spaces, write NA for an empty cell and quote text that has spaces."
        raise InputError(
            f"line {row.line} has {count} cells, but the {header} {width}: {quoted(row.text)}."
            f"{spaces if self.source.spaced else ''} If it is no case, pass --skip {row.line}; "
            "--header names the header's line, and --wide allows columns of unequal length"
        )


def _all_but(rows: Iterable[GridRow], last: deque[GridRow]) -> Iterator[GridRow]:
    """The rows but for the last few, which are left in `last`."""
    for row in rows:
        last.append(row)
        if len(last) > _MOST_NOTES:
            yield last.popleft()


def _kept(body: _Body, reading: Reading) -> list[int]:
    """The named columns, and before them one that holds row names."""
    names, filled = body.placement.names, body.beyond.copy()
    named = [index for index, name in enumerate(names) if name]
    for index in set(range(len(names))) - set(named):
        flags = (pc.match_substring_regex(each, r"\S") for each in body.pieces[index])
        filled[index] = sum(pc.sum(each).as_py() or 0 for each in flags)
    unnamed = sorted(index for index, count in filled.items() if count)
    row_names = [index for index in unnamed[:1] if named and index < named[0]]
    for index in unnamed[len(row_names) :]:
        # If a full column follows the last name, any of the names may be above the wrong one.
        if not named or (index == named[-1] + 1 and 2 * filled[index] > body.count):
            raise InputError(
                f"column {index + 1} has values but no name in line {reading.header_line or 1}. "
                "Name it or delete it, or name the header's line with --header"
            )
        reading.left_out_columns.append({"column": "", "reason": "it has no name"})
        reading.warnings.append(f"Left out column {index + 1}, which has values but no name.")
    return row_names + named


def _check_row_names(
    names: "pd.Series[str]", lines: Integers, placement: Placement, reading: Reading
) -> None:
    short = f"line {reading.header_line} has one name fewer than the rows have cells"
    if (faulty := (names.duplicated() | names.isna()).to_numpy()).any():
        raise InputError(
            f"{short}. The first column cannot be row names, since its value in line "
            f"{lines[faulty.argmax()]} is repeated or missing. Add the name that the header lacks"
        )
    reading.left_out_columns.append({"column": "", "reason": "it holds row names"})
    reading.warnings.append(
        f"The header in {short}, so the first column ({quoted(placement.head[0].cells[0])} and so "
        f"on) is taken as row names, and '{placement.names[1]}' names the second. If another name "
        "is the one that is lacking, add it, or pass --header none with --skip "
        f"{reading.header_line}."
    )


def _warn_of_hidden(source: Rows, lines: Integers, columns: list[str], reading: Reading) -> None:
    if len(hidden := lines[np.isin(lines, list(source.hidden_lines))]):
        runs = np.split(hidden, np.flatnonzero(np.diff(hidden) > 1) + 1)
        spans = ",".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)
        way_out = (
            f"--skip {spans}" if len(runs) <= 50 else "Copying the visible rows to a new sheet"
        )
        reading.warnings.append(
            f"The sheet has {counted(len(hidden), 'hidden row')}, which the table includes. "
            f"{way_out} leaves them out."
        )
    if columns:
        names = quoted_names(columns)
        reading.warnings.append(f"The table includes the sheet's hidden columns: {names}.")
