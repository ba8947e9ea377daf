"""Finds the table among a file's rows: its header, and its columns of text."""

import itertools
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import pyarrow as pa

from waldboot.analysis import limits
from waldboot.analysis.inputs import numerals
from waldboot.analysis.inputs.delimited import Row
from waldboot.errors import InputError

_SAMPLE_ROWS = 40
_CHUNK_CELLS = 500_000  # held as Python strings at one time


@dataclass(frozen=True)
class Grid:
    names: list[str]
    columns: list[pa.Array]
    lines: list[int]


def find_table(rows: Iterable[Row], missing: Collection[str]) -> Grid:
    """Titles above the header, empty rows and a column of row names are left out."""
    filled = (row for row in rows if any(map(str.strip, row[1])))
    sample = list(itertools.islice(filled, _SAMPLE_ROWS))
    if len(sample) < 2:
        raise InputError("there are no data: it needs a header and at least one row below it")
    stripped = [[cell.strip() for cell in cells] for _, cells in sample]
    position = _header_position(stripped)
    names = _names(sample[position][0], stripped[position], stripped[position + 1 :])

    lines: list[int] = []
    chunks: list[list[pa.Array]] = []
    body = _fitted(itertools.chain(sample[position + 1 :], filled), len(names))
    while chunk := list(itertools.islice(body, max(100, _CHUNK_CELLS // len(names)))):
        lines += [line for line, _ in chunk]
        limits.check("or more values", len(lines) * len(names), limits.VALUES)
        cells = zip(*(cells for _, cells in chunk), strict=True)
        chunks.append(
            [numerals.cleaned(pa.array(column, pa.string()), missing) for column in cells]
        )
    if not lines:
        raise InputError("there are no data below the header")

    kept = {}
    for index, parts in enumerate(zip(*chunks, strict=True)):
        column = pa.chunked_array(parts)
        if names[index]:
            kept[index] = names[index], column
        elif index > 0 and column.null_count < len(column) and any(names[:index]):
            raise InputError(
                f"column {index + 1} has values but no name in line {sample[position][0]}"
            )
    return Grid([name for name, _ in kept.values()], [cells for _, cells in kept.values()], lines)


def _numbers(cells: list[str]) -> list[bool]:
    return numerals.looks_numeric(pa.array(cells, pa.string())).to_pylist()


def _header_position(rows: list[list[str]]) -> int:
    """The first row that names the columns in use. The first of those may lack a name."""
    counts = Counter(index for row in rows for index, cell in enumerate(row) if cell)
    used = sorted(index for index, count in counts.items() if 2 * count >= len(rows))
    for position, (row, below) in enumerate(itertools.pairwise(rows)):
        named = {index for index, cell in enumerate(row) if cell}
        missing = [index for index in used if index not in named]
        if _only_names(rows, position + 1):
            continue
        if not missing or (missing == used[:1] and len(used) > 1):
            return position
        if 2 * len(missing) < len(used) and any(_numbers(below)):
            return position
    return 0


def _only_names(rows: list[list[str]], position: int) -> bool:
    """Whether a row is all words, above two or more numbers: a header, whatever precedes it."""
    row, below = rows[position], rows[position + 1 : position + 2]
    words = not any(_numbers(row)) and not set(row) & set(numerals.MISSING)
    return (
        words
        and position < 3
        and any(sum(_numbers(each)) >= 2 and len(each) == len(row) for each in below)
        and not any(each[0] == row[0] for each in rows[position + 1 :])
    )


def _names(line: int, header: list[str], below: list[list[str]]) -> list[str]:
    given = [name for name in header if name]
    numeric = _numbers(header)
    is_a_label = (
        not numeric[i] and [name] == row[i : i + 1]
        for i, name in enumerate(header)
        if name
        for row in below
    )
    if (all(_numbers(given)) and header[0] and not _counts_up(given)) or (
        any(numeric) and any(is_a_label)
    ):
        raise InputError(f"line {line} holds numbers where a header should name the columns")
    # R's write.table leaves the row names without a header cell.
    longer = all(len(row) == len(header) + 1 for row in below) and any(row[-1] for row in below)
    return ["", *header] if longer and len({row[0] for row in below}) == len(below) else header


def _counts_up(names: list[str]) -> bool:
    """As the default names of pandas do, and years."""
    if len(names) < 2 or not all(map(str.isdecimal, names)):
        return False
    return all(int(after) == int(name) + 1 for name, after in itertools.pairwise(names))


def _fitted(rows: Iterable[Row], width: int) -> Iterator[Row]:
    for line, cells in rows:
        if len(cells) < width or any(map(str.strip, cells[width:])):
            raise InputError(f"line {line} has {len(cells)} cells, but the header has {width}")
        yield line, cells[:width]
