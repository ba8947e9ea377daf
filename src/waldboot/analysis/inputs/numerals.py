"""Numbers written as text, with a decimal point or comma and perhaps with thousands marked."""

from collections.abc import Collection, Sequence
from typing import Literal

import pyarrow as pa
import pyarrow.compute as pc

MISSING = ("", "NA", "NaN", "#N/A")
Decimal = Literal[".", ","]
_THOUSANDS = {".": ",", ",": "."}
_SPACES = r"'\x{a0}\x{202f} "  # these mark thousands in either notation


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
    """Such a column holds numbers, and any word in it is a slip."""
    return (pc.mean(looks_numeric(cells)).as_py() or 0) >= 0.5


def read(cells: pa.Array, decimal: str) -> pa.Array | None:
    """The cells as numbers, if all of them are such in this notation."""
    if decimal == "." and (plain := _cast(cells)) is not None:
        return plain
    if not pc.all(pc.match_substring_regex(cells, _pattern(decimal))).as_py():
        return None
    cells = pc.replace_substring_regex(cells, f"[{_THOUSANDS[decimal]}{_SPACES}]", "")
    return _cast(pc.replace_substring(pc.replace_substring(cells, "−", "-"), ",", "."))


def convert(
    columns: Sequence[pa.Array], decimal: Decimal | None, semicolons: bool
) -> list[pa.Array]:
    """Turn the columns that hold numbers into numbers.

    A column such as 1,234 can be read in two ways. The rest of the file decides between them if it
    can; otherwise the column stays text, and is refused when an analysis uses it.
    """
    if decimal:
        return [_first(read(column, decimal), column) for column in columns]
    with_points = [read(column, ".") for column in columns]
    with_commas = [read(column, ",") if _has(column, ",") else None for column in columns]
    file_has_commas = any(
        comma is not None and (point is None or semicolons)
        for point, comma in zip(with_points, with_commas, strict=True)
    )
    if not file_has_commas:
        return [
            _first(point if comma is None else None, column)
            for column, point, comma in zip(columns, with_points, with_commas, strict=True)
        ]
    dotted = [
        point is not None and _has(column, ".")
        for column, point in zip(columns, with_points, strict=True)
    ]
    certain = [
        has and read(column, ",") is None for column, has in zip(columns, dotted, strict=True)
    ]
    converted = []
    for index, (column, point, comma) in enumerate(
        zip(columns, with_points, with_commas, strict=True)
    ):
        in_doubt = (dotted[index] and not certain[index]) or (
            point is not None and comma is not None and any(certain)
        )
        converted.append(column if in_doubt else _first(comma, point, column))
    return converted


def is_ambiguous(cells: pa.Array) -> bool:
    point, comma = read(cells, "."), read(cells, ",")
    return point is not None and comma is not None and not point.equals(comma)


def _has(cells: pa.Array, mark: str) -> bool:
    return bool(pc.any(pc.match_substring(cells, mark)).as_py())


def _first(*choices: pa.Array | None) -> pa.Array:
    return next(choice for choice in choices if choice is not None)


def _cast(cells: pa.Array) -> pa.Array | None:
    try:
        numbers = pc.cast(cells, pa.float64())
    except pa.ArrowInvalid:
        return None
    return None if pc.any(pc.is_nan(numbers)).as_py() else numbers
