"""A column of text as numbers, or the cell that prevents it."""

from collections.abc import Callable

import pyarrow as pa
import pyarrow.compute as pc

from waldboot.data import numerals
from waldboot.data.account import quoted
from waldboot.errors import InputError
from waldboot.methods.arrays import Array

_WITH_A_POINT = ("$", "US$", "£", "¥", "₹")  # where these are used, a comma sets off thousands


def as_numbers(
    cells: pa.Array, decimal: numerals.Decimal | None, place: Callable[[int], str]
) -> Array:
    """`decimal` is the table's mark, if that is known. `place` names a row in an error."""
    bare, mark = numerals.unmarked(cells)
    decimal = decimal or ("." if mark in _WITH_A_POINT else None)
    point, comma = numerals.read(bare, "."), numerals.read(bare, ",")
    if point is not None and comma is not None and not point.equals(comma):
        if decimal is None:
            raise _ambiguous(cells, place)
        point = point if decimal == "." else None
    if (numbers := comma if point is None else point) is not None:
        return numbers.to_numpy(zero_copy_only=False)
    if pc.all(pc.is_in(truth := pc.utf8_lower(cells), pa.array(["true", "false", None]))).as_py():
        return pc.equal(truth, "true").cast(pa.float64()).to_numpy(zero_copy_only=False)
    if pc.all(numerals.looks_numeric(bare)).as_py():
        raise _ambiguous(cells, place)
    raise _not_a_number(cells, bare, place)


def _ambiguous(cells: pa.Array, place: Callable[[int], str]) -> InputError:
    commas, points = (pc.match_substring(cells, mark) for mark in ",.")
    row = pc.index(commas if pc.any(commas).as_py() else points, True).as_py()
    return InputError(
        f"{place(row)}: {quoted(cells[row])} is ambiguous, since the mark in it may be a decimal "
        "mark or set off thousands. Write the column's numbers in one notation, and name it with "
        "--decimal . or --decimal ,"
    )


def _not_a_number(cells: pa.Array, bare: pa.Array, place: Callable[[int], str]) -> InputError:
    words = ~numerals.looks_numeric(bare).fill_null(True).to_numpy(zero_copy_only=False)
    slips = ~numerals.nearly_numeric(cells).fill_null(True).to_numpy(zero_copy_only=False)
    words = slips if slips.any() else words
    row, more = int(words.argmax()), int(words.sum()) - 1
    if not slips.any() and bare is cells and numerals.marks(cells)[row].is_valid:
        return InputError(
            f"{place(row)}: {quoted(cells[row])} is not a number like the others in its column, "
            "which have another sign or none. Write them all in one unit."
        )
    return InputError(
        f"{place(row)}: {quoted(cells[row])} is not a "
        f"number{f' ({more:,} more are not)' * bool(more)}. Correct it; or if it means a missing "
        "value, blank it or name it with --missing. --skip leaves out a row that is no case. In a "
        "formula, C() makes a factor."
    )
