"""From a file's rows to its named columns of text."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pyarrow as pa

from waldboot.data import limits, numerals
from waldboot.data.account import Reading
from waldboot.data.options import ReadOptions
from waldboot.data.readers.delimited import Row
from waldboot.data.readers.headers import find_header
from waldboot.errors import InputError

_SAMPLE_ROWS = 40
_CHUNK_CELLS = 500_000  # held as Python strings at one time


@dataclass(frozen=True)
class Grid:
    names: list[str]
    columns: list[pa.Array]
    lines: list[int]


def find_table(rows: Iterable[Row], options: ReadOptions, reading: Reading) -> Grid:
    """Titles above the header, empty rows and a column of row names are left out."""
    filled = (row for row in rows if any(map(str.strip, row[1])) and row[0] not in options.skip)
    first = options.header if isinstance(options.header, int) else 1
    filled = (row for row in filled if row[0] >= first)
    sample = list(itertools.islice(filled, _SAMPLE_ROWS))
    if len(sample) < 2:
        raise InputError("there are no data: it needs a header and at least one row below it")
    if options.header == "none":
        position, names = -1, [f"V{index + 1}" for index in range(len(sample[0][1]))]
    elif options.header:
        position, names = 0, [cell.strip() for cell in sample[0][1]]
    else:
        position, names = find_header(sample)
    reading.header_line = sample[position][0] if position >= 0 else None

    lines: list[int] = []
    chunks: list[list[pa.Array]] = []
    body = _fitted(itertools.chain(sample[position + 1 :], filled), len(names))
    while chunk := list(itertools.islice(body, max(100, _CHUNK_CELLS // len(names)))):
        lines += [line for line, _ in chunk]
        limits.check("or more values", len(lines) * len(names), limits.VALUES)
        cells = zip(*(cells for _, cells in chunk), strict=True)
        chunks.append([numerals.cleaned(pa.array(column, pa.string()), [""]) for column in cells])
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


def _fitted(rows: Iterable[Row], width: int) -> Iterator[Row]:
    for line, cells in rows:
        if len(cells) < width or any(map(str.strip, cells[width:])):
            raise InputError(f"line {line} has {len(cells)} cells, but the header has {width}")
        yield line, cells[:width]
