"""The rows of a sheet in an xlsx workbook."""

import io
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from waldboot.data import limits
from waldboot.data.readers.delimited import Row
from waldboot.errors import InputError
from waldboot.presentation.wording import suggestion


def read_workbook(content: bytes, sheet: str | None) -> tuple[list[Row], list[str]]:
    """The rows of the named sheet, or of the first with a table, and any remark on that choice."""
    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).filelist)
        limits.check("bytes in the unpacked workbook", unpacked, limits.FILE_BYTES)
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not needed
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            names = [each.title for each in values.worksheets]
            if sheet is not None and sheet not in names:
                raise InputError(f"there is no sheet '{sheet}'. {suggestion(sheet, names)}")
            filled = [name for name in names if _has_two_rows(formulas[name])] or names[:1]
            chosen = sheet or filled[0]
            rows = list(_rows(values[chosen], formulas[chosen]))
    except InputError:
        raise
    except (zipfile.BadZipFile, KeyError, ValueError, SyntaxError, OSError) as error:
        raise InputError(f"this is not a readable xlsx workbook ({error})") from None
    width = max((len(cells) for _, cells in rows), default=0)
    remark = f"Read the sheet '{chosen}', the first of {len(filled)}. --sheet chooses another."
    return (
        [(line, cells + [""] * (width - len(cells))) for line, cells in rows],
        [remark] if sheet is None and len(filled) > 1 else [],
    )


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs record them wrongly
    return sheet.iter_rows(values_only=True)


def _has_two_rows(sheet: Any) -> bool:
    filled = (row for row in _cells(sheet) if any(cell is not None for cell in row))
    return len(list(itertools.islice(filled, 2))) == 2


def _rows(values: Any, formulas: Any) -> Iterator[Row]:
    """A formula saved without its value is kept as text, and so is never taken as missing."""
    both = zip(_cells(values), _cells(formulas), strict=True)
    for line, (computed, written) in enumerate(both, start=1):
        cells = (
            next((x for x in pair if x is not None), "")
            for pair in zip(computed, written, strict=True)
        )
        yield line, list(map(str, cells))
