"""Tells a file's header from the titles above it and the data below, by its first filled rows."""

import itertools
from collections import Counter
from collections.abc import Sequence

import pyarrow as pa

from waldboot.data import numerals
from waldboot.data.readers.delimited import Row
from waldboot.errors import InputError

_MOST_WIDE_TITLES = 2
Cells = list[str]


def find_header(sample: Sequence[Row]) -> tuple[int, Cells]:
    """Its position, and the name of each column. One that holds row names has an empty name."""
    rows = [[cell.strip() for cell in cells] for _, cells in sample]
    position = _position(rows)
    header, below = rows[position], rows[position + 1 :]
    if _is_data(header, below):
        raise InputError(
            f"line {sample[position][0]} holds numbers where a header should name the columns"
        )
    # R's write.table leaves the row names without a header cell.
    longer = all(len(row) == len(header) + 1 for row in below) and any(row[-1] for row in below)
    return position, ["", *header] if longer and len({row[0] for row in below}) == len(
        below
    ) else header


def _position(rows: list[Cells]) -> int:
    """The first row that names the columns in use. The first of those may lack a name."""
    counts = Counter(index for row in rows for index, cell in enumerate(row) if cell)
    used = sorted(index for index, count in counts.items() if 2 * count >= len(rows))
    for position, (row, below) in enumerate(itertools.pairwise(rows)):
        if position < _MOST_WIDE_TITLES and _is_surely_a_header(below, rows[position + 2 :]):
            continue
        unnamed = [index for index in used if not any(row[index : index + 1])]
        if not unnamed or (unnamed == used[:1] and len(used) > 1):
            return position
        if 2 * len(unnamed) < len(used) and any(_numbers(below)):
            return position
    return 0


def _is_surely_a_header(row: Cells, below: list[Cells]) -> bool:
    """All words, none of them a label that recurs, above two or more numbers."""
    if not below or len(below[0]) != len(row) or set(row) & set(numerals.MISSING):
        return False
    return not any(_numbers(row)) and sum(_numbers(below[0])) >= 2 and not _has_label(row, below)


def _is_data(row: Cells, below: list[Cells]) -> bool:
    filled = [cell for cell in row if cell]
    if all(_numbers(filled)):
        return bool(row[0]) and not _counts_up(filled)
    return any(_numbers(row)) and _has_label(row, below)


def _has_label(row: Cells, below: list[Cells]) -> bool:
    """Whether a word of the row turns up again in its column."""
    words = [index for index, number in enumerate(_numbers(row)) if row[index] and not number]
    return any(other[index : index + 1] == [row[index]] for index in words for other in below)


def _counts_up(names: Cells) -> bool:
    """As the default names of pandas do, and years."""
    if len(names) < 2 or not all(map(str.isdecimal, names)):
        return False
    return all(int(after) == int(name) + 1 for name, after in itertools.pairwise(names))


def _numbers(cells: Cells) -> list[bool]:
    return numerals.looks_numeric(pa.array(cells, pa.string())).to_pylist()
