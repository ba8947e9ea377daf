"""The sheets of an xlsx workbook.

openpyxl's public readers either hold every cell as an object, or pad each row out to its last
formatted cell and tell nothing of merged or hidden ones. So its parser is used directly. That is
private, and so pyproject.toml allows only the versions of openpyxl that were tried.
"""

import io
import re
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import openpyxl
from openpyxl.worksheet import _reader

from waldboot.data import limits
from waldboot.data.readers.grid.formulas import Formulas
from waldboot.data.readers.sheets.workbook import MOST_COLUMNS, Cells, Sheet

_LEAST_CELL_BYTES = len("<c><v>1</v></c>")
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
_ESCAPE = re.compile(r"_x((?![Dd][89A-Fa-f])[0-9A-Fa-f]{4})_")  # such as _x000D_, a line's end


def sheets(content: bytes) -> dict[str, Callable[[], Sheet]]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    _check_size(archive)
    main = b"".join(archive.read(x) for x in archive.namelist() if x.endswith("/workbook.xml"))
    if b"purl.oclc.org/ooxml" in main:
        content = _transitional(archive)
    stale = bool(re.search(rb"fullCalcOnLoad=.(1|true)", main))
    book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
    return {each.title: partial(_load, each, stale) for each in book.worksheets}


def _transitional(archive: zipfile.ZipFile) -> bytes:
    """A Strict Open XML workbook, under the usual namespaces, which are all that openpyxl knows."""
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for name in archive.namelist():
            copy.writestr(name, _STRICT.sub(_USUAL, archive.read(name)))
    return buffer.getvalue()


def _check_size(archive: zipfile.ZipFile) -> None:
    for part in archive.filelist:
        if part.file_size > _LEAST_CELL_BYTES * limits.VALUES:
            with archive.open(part) as file:
                count = sum(each.count(b"<v>") for each in iter(partial(file.read, 1 << 24), b""))
            limits.check("values", count, limits.VALUES)


class _Parser(_reader.WorkSheetParser):
    formulas: Formulas

    def parse_cell(self, element: Any) -> Any:
        """A formula saved without its value is kept as text, and so is never taken as missing."""
        cell: Any = super().parse_cell(element)
        if isinstance(cell["value"], str):
            cell["value"] = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), cell["value"])
        if (formula := element.find(_reader.FORMULA_TAG)) is not None:
            saved = element.findtext(_reader.VALUE_TAG) or cell["value"]
            if saved is None and element.get("t") == "str":
                saved = ""
            self.formulas.add(cell["row"], cell["column"] - 1, saved)
            if saved is None:
                cell["value"] = f"={formula.text or ''}"
        return cell


def _load(worksheet: Any, stale: bool) -> Sheet:
    sheet = Sheet(hidden=worksheet.sheet_state != "visible", formulas=Formulas(stale))
    sheet.rows = _rows(worksheet, sheet)
    return sheet


def _rows(worksheet: Any, sheet: Sheet) -> Iterator[tuple[int, Cells]]:
    book = worksheet.parent
    with worksheet._get_source() as source:
        parser: Any = _Parser(
            source,
            worksheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            timedelta_formats=book._timedelta_formats,
        )
        parser.formulas = sheet.formulas
        for line, found in parser.parse():
            texts = ((each["column"] - 1, each["value"]) for each in found)
            if cells := {at: str(x) for at, x in texts if x is not None and str(x).strip()}:
                yield line, cells
    for each in parser.merged_cells.mergeCell if parser.merged_cells else ():
        sheet.merged.append((each.min_col - 1, each.min_row, each.max_row))
    sheet.hidden_lines |= {
        int(line) for line, each in parser.row_dimensions.items() if _hidden(each)
    }
    for each in filter(_hidden, parser.column_dimensions.values()):
        last = min(int(each.get("max", each["min"])), MOST_COLUMNS)
        sheet.hidden_columns.update(range(int(each["min"]) - 1, last))


def _hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true")
