"""Numbers written as text, with a decimal point or comma and perhaps with thousands marked."""

import re
import string
from collections.abc import Callable, Collection
from typing import Literal

import pyarrow as pa
import pyarrow.compute as pc

from waldboot.data.account import quoted
from waldboot.errors import InputError
from waldboot.methods.arrays import Array

MISSING = ("", "NA", "NaN", "#N/A")
DOTS = (".", *(f".{letter}" for letter in string.ascii_lowercase))  # missing, in SAS and Stata
EXACT = 2**53  # from here on, floating point no longer tells whole numbers apart
Decimal = Literal[".", ","]
_THOUSANDS = {".": ",", ",": "."}
_SPACES = r"'\x{a0}\x{202f} "  # these mark thousands in either notation
_MARK = r"%|‰|[A-Z]{0,2}\p{Sc}"
_WITH_A_POINT = ("$", "US$", "£", "¥", "₹")  # where these are used, a comma sets off thousands
_GAP = r"[\x{a0}\x{202f} ]?"


def _pattern(decimal: str) -> str:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{_THOUSANDS[decimal]}{_SPACES}]\d{{3}})+)"
    return rf"^[-+−]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][-+−]?\d+)?$"


def cleaned(cells: pa.Array, missing: Collection[str] = MISSING) -> pa.Array:
    """Without the spaces around each cell, and with null for what is missing."""
    cells = pc.utf8_trim_whitespace(cells)
    absent = pc.is_in(cells, pa.array(missing, cells.type))
    return pc.if_else(absent, pa.scalar(None, cells.type), cells)


def looks_numeric(cells: pa.Array) -> pa.Array:
    """Which cells are numbers in either notation."""
    return pc.match_substring_regex(cells, f"{_pattern('.')}|{_pattern(',')}")


def mostly_numeric(cells: pa.Array) -> bool:
    """Such a column holds numbers, and any word in it is a slip. So is a sign, as in <1 or 5%."""
    return (pc.mean(nearly_numeric(cells)).as_py() or 0) >= 0.5


def nearly_numeric(cells: pa.Array) -> pa.Array:
    """Which cells are numbers but for a sign, as in <1, 5% or $3."""
    return looks_numeric(pc.utf8_trim(_bare(cells), "<>≤≥ "))


def _marks(cells: pa.Array) -> pa.Array:
    """The per cent or currency sign of each cell, or null."""
    return pc.struct_field(pc.extract_regex(cells, f"(?P<mark>{_MARK})"), "mark")


def unmarked(cells: pa.Array) -> tuple[pa.Array, str | None]:
    """Without a sign that the whole column shares, and that sign. Only money may lack its own."""
    found = _marks(cells)
    distinct = pc.unique(found.drop_null()).to_pylist()
    if len(distinct) != 1:
        return cells, None
    plain = pc.filter(cells, found.is_null()).drop_null()
    if distinct[0] in "%‰" and any(re.search("[1-9]", cell) for cell in plain.to_pylist()):
        return cells, None
    return _bare(cells), distinct[0]


def _bare(cells: pa.Array) -> pa.Array:
    """Accountants write a negative sum in brackets."""
    if not pc.any(pc.match_substring_regex(cells, _MARK)).as_py():
        return cells
    debt = rf"^\((({_MARK}).*)\)$|^({_MARK}){_GAP}\((.*)\)$"
    cells = pc.replace_substring_regex(cells, debt, r"-\1\3\4")
    sign = rf"^([-+−]?)({_MARK}){_GAP}([^%]+)$|^(.+?){_GAP}({_MARK})$"
    return pc.replace_substring_regex(cells, sign, r"\1\3\4")


def read(cells: pa.Array, decimal: str) -> pa.Array | None:
    """The cells as numbers, if all of them are such in this notation."""
    if decimal == "." and (plain := cast(cells)) is not None:
        return plain
    numbers = read_each(cells, decimal)
    return numbers if numbers.null_count == cells.null_count else None


def read_each(cells: pa.Array, decimal: str) -> pa.Array:
    """With null for a cell that is no number in this notation."""
    cells = pc.if_else(pc.match_substring_regex(cells, _pattern(decimal)), cells, None)
    cells = pc.replace_substring_regex(cells, f"[{_THOUSANDS[decimal]}{_SPACES}]", "")
    return pc.replace_substring(pc.replace_substring(cells, "−", "-"), ",", ".").cast(pa.float64())


def cast(cells: pa.Array) -> pa.Array | None:
    """The cells as numbers, if all of them are written as a program would write them."""
    try:
        numbers = pc.cast(cells, pa.float64())
    except pa.ArrowInvalid:
        return None
    return None if pc.any(pc.is_nan(numbers)).as_py() else numbers


def as_numbers(cells: pa.Array, decimal: Decimal | None, place: Callable[[int], str]) -> Array:
    """`decimal` is the table's mark, if that is known. `place` names a row in an error."""
    bare, mark = unmarked(cells)
    decimal = decimal or ("." if mark in _WITH_A_POINT else None)
    point, comma = read(bare, "."), read(bare, ",")
    if point is not None and comma is not None and not point.equals(comma):
        if decimal is None:
            raise _ambiguous(cells, place)
        point = point if decimal == "." else None
    if (numbers := comma if point is None else point) is not None:
        return numbers.to_numpy(zero_copy_only=False)
    if pc.all(pc.is_in(truth := pc.utf8_lower(cells), pa.array(["true", "false", None]))).as_py():
        return pc.equal(truth, "true").cast(pa.float64()).to_numpy(zero_copy_only=False)
    if pc.all(looks_numeric(bare)).as_py():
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
    words = ~looks_numeric(bare).fill_null(True).to_numpy(zero_copy_only=False)
    slips = ~nearly_numeric(cells).fill_null(True).to_numpy(zero_copy_only=False)
    words = slips if slips.any() else words
    row, more = int(words.argmax()), int(words.sum()) - 1
    if not slips.any() and bare is cells and _marks(cells)[row].is_valid:
        return InputError(
            f"{place(row)}: {quoted(cells[row])} is not a number like the others in its column, "
            "which have another sign or none. Write them all in one unit."
        )
    others = f" ({more:,} more are not)" if more else ""
    return InputError(
        f"{place(row)}: {quoted(cells[row])} is not a number{others}. Correct it; or if it means a "
        "missing value, blank it or name it with --missing. --skip leaves out a row that is no "
        "case. In a formula, C() makes a factor."
    )
