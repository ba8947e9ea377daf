"""The rows that a text file or a sheet offers, and what a single row can be seen to be."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from waldboot.data import numerals
from waldboot.data.account import ASKED_FOR, Reading, quoted
from waldboot.data.readers.grid.formulas import Formulas
from waldboot.presentation.wording import listed

COMMENT = re.compile(r"\s*(#(?!\d|N/A|[A-Z/0]+[!?])|//|%\s)")  # but not #1, or Excel's #DIV/0!
SEEN_COLUMNS = 300  # enough to tell what kind of row it is


class GridRow(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [text for cell in self.cells if (text := cell.strip())]

    @property
    def text(self) -> str:
        return ", ".join(self.filled)


class Bulk(NamedTuple):
    """Consecutive lines that were parsed at once, and the rows that follow them."""

    table: pa.Table
    rest: Iterator[GridRow]


@dataclass(frozen=True)
class Rows:
    """What a reader found.

    Attributes
    ----------
    padded
        A short row has empty cells at its end, as in a sheet, and lacks none.
    spaced
        Spaces separate the cells, so none can be empty.
    prose
        The first lines that are punctuated as sentences are, with a space after each comma.
    bulk
        Given a first line and a width, parses most of the remaining lines if they are regular.
    """

    rows: Iterable[GridRow]
    padded: bool = False
    spaced: bool = False
    prose: Collection[int] = ()
    hidden_lines: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    formulas: Formulas | None = None
    bulk: Callable[[int, int], Bulk | None] | None = None


def which_numbers(rows: Sequence[Sequence[str]]) -> list[list[bool]]:
    """For the first cells of each row, whether they are numbers, perhaps with a sign such as %."""
    rows = [row[:SEEN_COLUMNS] for row in rows]
    cells = pa.array([cell.strip() for row in rows for cell in row], pa.string())
    flags = iter(numerals.nearly_numeric(cells).to_pylist())
    return [[next(flags) for _ in row] for row in rows]


def skip(reading: Reading, rows: Sequence[GridRow], reason: str, advice: str = "") -> None:
    """Enter rows in the account. `reason` completes "Skipped line 3 as"."""
    if not rows:
        return
    reading.skipped_rows += [{"line": row.line, "text": row.text, "reason": reason} for row in rows]
    reading.skipped_rows.sort(key=lambda each: each["line"])
    lines = listed((f"{row.line} ({quoted(row.text)})" for row in rows), 4)
    said = f"Skipped {'line' if len(rows) == 1 else 'lines'} {lines} as {reason}. {advice}".strip()
    (reading.notes if reason == ASKED_FOR else reading.warnings).append(said)
