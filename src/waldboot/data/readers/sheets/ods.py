"""The sheets of an OpenDocument workbook.

The format writes a run of equal rows or cells once, with a count that is often a million. The
libraries that read it expand the runs before a limit can be checked, or drop hidden rows' flags and
errors such as #DIV/0!, so its few elements are read here.
"""

import io
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from xml.etree.ElementTree import Element, iterparse

from waldboot.data import limits
from waldboot.data.readers.sheets.workbook import MOST_COLUMNS, Cells, Sheet

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_VALUES = ("value", "date-value", "boolean-value")
Run = tuple[int, int, Cells]
"""The first line of some equal rows, their number, and their cells."""


def sheets(content: bytes) -> dict[str, Callable[[], Sheet]]:
    found: dict[str, Callable[[], Sheet]] = {}
    reader = _Reader()
    with zipfile.ZipFile(io.BytesIO(content)).open("content.xml") as file:
        for _, element in iterparse(file):
            if element.tag == _TABLE + "table-column":
                reader.add_columns(element)
            elif element.tag == _TABLE + "table-row":
                reader.add_rows(element)
                element.clear()
            elif element.tag == _TABLE + "table":
                found[element.get(_TABLE + "name", "")] = partial(_Reader.load, reader)
                reader = _Reader()
    return found


class _Reader:
    """Gathers one sheet."""

    def __init__(self) -> None:
        self._sheet, self._runs = Sheet(), list[Run]()
        self._line, self._column, self._values = 1, 0, 0

    def load(self) -> Sheet:
        self._sheet.rows = (
            (line + offset, cells) for line, count, cells in self._runs for offset in range(count)
        )
        return self._sheet

    def add_columns(self, element: Element) -> None:
        end = self._column + _count(element, "columns-repeated")
        if _hidden(element):
            self._sheet.hidden_columns.update(range(self._column, min(end, MOST_COLUMNS)))
        self._column = end

    def add_rows(self, element: Element) -> None:
        count = _count(element, "rows-repeated")
        if cells := dict(self._cells(element, count)):
            self._values += count * (max(cells) + 1)
            self._runs.append((self._line, count, cells))
            if _hidden(element):
                self._sheet.hidden_lines.update(range(self._line, self._line + count))
        self._line += count

    def _cells(self, row: Element, rows: int) -> Iterator[tuple[int, str]]:
        column = 0
        for cell in row:
            end = column + _count(cell, "columns-repeated")
            if cell.tag == _TABLE + "table-cell" and (text := _text(cell)).strip():
                limits.check("or more values", self._values + rows * end, limits.VALUES)
                limits.check("columns", end, MOST_COLUMNS)
                yield from ((each, text) for each in range(column, end))
                if (span := _count(cell, "rows-spanned")) > 1:
                    self._sheet.merged.append((column, self._line, self._line + span - 1))
            column = end


def _count(element: Element, what: str) -> int:
    return max(1, int(element.get(f"{_TABLE}number-{what}", 1)))


def _hidden(element: Element) -> bool:
    return element.get(_TABLE + "visibility", "visible") != "visible"


def _text(cell: Element) -> str:
    """A formula saved without its value is kept as text, and so is never taken as missing."""
    paragraphs = cell.findall(_TEXT + "p")
    shown = "\n".join(map(_shown, paragraphs))
    if cell.get(_OFFICE + "value-type") == "string" or shown.startswith(("#N/A", "#DIV", "Err:")):
        return shown
    value = next(filter(None, (cell.get(_OFFICE + name) for name in _VALUES)), None)
    return value or (shown if paragraphs else cell.get(_TABLE + "formula", ""))


def _shown(element: Element) -> str:
    space = " " * (element.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"))
    inner = "".join(_shown(child) + (child.tail or "") for child in element)
    return space + (element.text or "") + inner
