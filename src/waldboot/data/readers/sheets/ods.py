"""The sheets of an OpenDocument workbook.

The format writes a run of equal rows or cells once, with a count that is often a million. The
libraries that read it expand the runs before a limit can be checked, or drop hidden rows' flags and
errors such as #DIV/0!, so its few elements are read here.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from xml.etree.ElementTree import Element, iterparse

from waldboot.data import limits
from waldboot.data.declared import SHEET_ERROR
from waldboot.data.readers.sheets.workbook import MOST_COLUMNS, Cells, Sheet

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_VALUES = ("value", "date-value", "boolean-value")
Run = tuple[int, int, Cells]
"""The first line of some equal rows, their number, and their cells."""


def sheets(content: bytes) -> dict[str, Callable[[], Sheet]]:
    found: dict[str, Callable[[], Sheet]] = {}
    reader, hiding = _Reader(), set()
    with zipfile.ZipFile(io.BytesIO(content)).open("content.xml") as file:
        for _, element in iterparse(file):
            if element.tag == _TABLE + "table-column":
                reader.add_columns(element)
            elif element.tag == _TABLE + "table-row":
                reader.add_rows(element)
                element.clear()
            elif element.tag == _STYLE + "style":
                if any(each.get(_TABLE + "display") == "false" for each in element):
                    hiding.add(element.get(_STYLE + "name"))
            elif element.tag == _TABLE + "table":
                hidden = element.get(_TABLE + "style-name") in hiding
                found[element.get(_TABLE + "name", "")] = partial(reader.load, hidden)
                reader = _Reader()
    return found


class _Reader:
    """Gathers one sheet."""

    def __init__(self) -> None:
        self._sheet, self._runs = Sheet(), list[Run]()
        self._line, self._column, self._values = 1, 0, 0

    def load(self, hidden: bool) -> Sheet:
        self._sheet.hidden = hidden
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
                if (formula := cell.get(_TABLE + "formula")) is not None:
                    saved = None if text == formula else text
                    for each in range(column, end):
                        self._sheet.formulas.add(self._line, each, saved)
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
    if cell.get(_CALC_TYPE) == "error" or re.fullmatch(SHEET_ERROR, shown.strip()):
        return shown or "#VALUE!"
    if cell.get(_OFFICE + "value-type") == "string":
        return cell.get(_OFFICE + "string-value") or shown
    if value := next(filter(None, (cell.get(_OFFICE + name) for name in _VALUES)), None):
        return value
    if not shown and (time := cell.get(_OFFICE + "time-value")):
        return _clock(time)
    unshown = cell.get(_OFFICE + "string-value") or cell.get(_TABLE + "formula", "")
    return shown if paragraphs else unshown


def _clock(duration: str) -> str:
    """PT1H30M as 01:30:00."""
    if not (found := _DURATION.fullmatch(duration)):
        return duration
    days, hours, minutes, seconds = map(float, found.groups("0"))
    return f"{24 * days + hours:02.0f}:{minutes:02.0f}:{'0' if seconds < 10 else ''}{seconds:g}"


def _shown(element: Element) -> str:
    space = " " if element.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break") else ""
    inner = "".join(_shown(child) + (child.tail or "") for child in element)
    return space + (element.text or "") + inner
