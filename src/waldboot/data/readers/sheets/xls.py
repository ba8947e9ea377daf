"""The sheets of a workbook in the format that Excel used until 2003."""

import io
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import xlrd

from waldboot.data.readers.sheets.workbook import Cells, Sheet


def sheets(content: bytes) -> dict[str, Callable[[], Sheet]]:
    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    return {name: partial(_load, book, name) for name in book.sheet_names()}


def _load(book: Any, name: str) -> Sheet:
    sheet = book.sheet_by_name(name)
    return Sheet(
        _rows(sheet, book.datemode),
        [(column, first + 1, end) for first, end, column, _ in sheet.merged_cells],
        {index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden},
        {index for index, column in sheet.colinfo_map.items() if column.hidden},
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
        case xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, date_mode)
            return str(moment.time() if cell.value < 1 else moment)
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
    return str(cell.value)
