"""The sheets of a workbook in the format that Excel used until 2003."""

import io
import struct
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import xlrd
import xlrd.compdoc

from waldboot.data.readers.grid.formulas import Formulas
from waldboot.data.readers.sheets.workbook import Cells, Sheet

_BEGIN, _END, _SHEET, _FORMULA = 0x809, 0x0A, 0x85, 0x06  # the kinds of record
_LAST_DATE = 2_950_000  # near the end of the year 9999


def sheets(content: bytes) -> dict[str, Callable[[], Sheet]]:
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    formulas = dict(zip(book.sheet_names(), _formula_cells(content), strict=False))
    return {name: partial(_load, book, name, formulas.get(name, ())) for name in book.sheet_names()}


def _formula_cells(content: bytes) -> list[list[tuple[int, int]]]:
    """The row and column of each formula in each sheet, which xlrd does not tell from a value."""
    document = xlrd.compdoc.CompDoc(content, logfile=io.StringIO())
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book") or b""

    def records(start: int, wanted: int, form: str) -> Iterator[tuple[int, ...]]:
        depth = 0
        while start + 4 <= len(stream):
            kind, length = struct.unpack_from("<HH", stream, start)
            if kind == wanted:
                yield struct.unpack_from(form, stream, start + 4)
            start += 4 + length
            depth += {_BEGIN: 1, _END: -1}.get(kind, 0)
            if depth <= 0:
                return

    starts = [start for start, _, kind in records(0, _SHEET, "<IBB") if kind == 0]
    return [[(row, column) for row, column in records(x, _FORMULA, "<HH")] for x in starts]


def _load(book: Any, name: str, formula_cells: Iterable[tuple[int, int]]) -> Sheet:
    sheet, formulas = book.sheet_by_name(name), Formulas()
    for row, column in formula_cells:
        formulas.add(row + 1, column, sheet.cell_value(row, column))
    return Sheet(
        rows=_rows(sheet, book.datemode),
        hidden=bool(sheet.visibility),
        merged=[(column, first + 1, end) for first, end, column, _ in sheet.merged_cells],
        hidden_lines={index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden},
        hidden_columns={index for index, column in sheet.colinfo_map.items() if column.hidden},
        formulas=formulas,
    )


def _rows(sheet: Any, date_mode: int) -> Iterator[tuple[int, Cells]]:
    for index in range(sheet.nrows):
        texts = enumerate(_text(cell, date_mode) for cell in sheet.row(index))
        if cells := {column: text for column, text in texts if text.strip()}:
            yield index + 1, cells


def _text(cell: Any, date_mode: int) -> str:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            return repr(cell.value).removesuffix(".0")
        case xlrd.XL_CELL_DATE if abs(cell.value) > _LAST_DATE:
            return "#VALUE!"
        case xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, date_mode)
            return str(moment.time() if cell.value < 1 else moment)
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
    return str(cell.value)
