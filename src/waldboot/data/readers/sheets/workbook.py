"""What the formats of workbooks share: choosing a sheet, and laying out its cells."""

import bisect
import itertools
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

from waldboot.data import limits
from waldboot.data.account import Reading, quoted_names
from waldboot.data.readers.grid.formulas import Formulas
from waldboot.data.readers.grid.rows import GridRow, Rows
from waldboot.errors import InputError
from waldboot.presentation.wording import counted, suggestion

MOST_COLUMNS = 16_384  # as many as Excel and LibreOffice allow

Cells = dict[int, str]
"""The filled cells of a row, by their column from 0. Empty ones cost nothing, however far away."""


@dataclass
class Sheet:
    """The other fields are complete once all the filled `rows`, each with its line, were taken.

    `merged` has the column and the first and last line of each cell that spans several rows.
    """

    rows: Iterable[tuple[int, Cells]] = ()
    hidden: bool = False
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    formulas: Formulas = field(default_factory=Formulas)


Sheets = Mapping[str, Callable[[], Sheet]]


def chosen_rows(sheets: Sheets, name: str | None, reading: Reading) -> Rows:
    """Of the named sheet, or of the first visible one with a table."""
    if not sheets:
        raise InputError("the workbook has no sheet")
    if name is None:
        name = _first_table(sheets, reading)
    elif name not in sheets:
        raise InputError(f"there is no sheet '{name}'. {suggestion(name, sheets)}")
    reading.sheet, sheet = name, sheets[name]()

    rows, count = {}, 0
    for line, cells in sheet.rows:
        rows[line], count = cells, count + max(cells) + 1
        limits.check("or more values", count, limits.VALUES)
    _unmerge(rows, sheet, reading)
    dense = (
        GridRow(line, [cells.get(column, "") for column in range(max(cells) + 1)])
        for line, cells in rows.items()
    )
    return Rows(
        dense,
        padded=True,
        hidden_lines=sheet.hidden_lines,
        hidden_columns=sheet.hidden_columns,
        formulas=sheet.formulas,
    )


def _first_table(sheets: Sheets, reading: Reading) -> str:
    loaded = {name: load() for name, load in sheets.items()}
    filled = [
        name for name, each in loaded.items() if len(list(itertools.islice(each.rows, 2))) > 1
    ]
    visible = [name for name in filled if not loaded[name].hidden]
    name = next(iter(visible or filled or sheets))
    if len(visible) > 1:
        reading.warnings.append(
            f"Read the sheet '{name}', the first of {len(visible)}. --sheet chooses another."
        )
    if filled and not visible:
        reading.warnings.append(
            f"Read the hidden sheet '{name}', since no other has a table. --sheet chooses another."
        )
    elif passed_over := [each for each in filled if each not in visible]:
        hidden = quoted_names(passed_over)
        (reading.notes if name == filled[0] else reading.warnings).append(
            f"Read the sheet '{name}', not the hidden {hidden}. --sheet chooses another."
        )
    return name


def _unmerge(rows: dict[int, Cells], sheet: Sheet, reading: Reading) -> None:
    """A cell that spans several rows gives its value to each of them."""
    lines, count = sorted(rows), 0
    for column, first, last in sheet.merged:
        spanned = lines[bisect.bisect_right(lines, first) : bisect.bisect_right(lines, last)]
        if spanned and (value := rows.get(first, {}).get(column)):
            rows |= {line: rows[line] | {column: value} for line in spanned}
            count += 1
    if count:
        reading.notes.append(
            f"The sheet has {counted(count, 'merged cell')}, read into each row spanned."
        )
