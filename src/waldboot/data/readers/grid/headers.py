"""Tells a file's header from the titles above it, and from the units and data below."""

import itertools
import re
from collections import Counter
from collections.abc import Collection, Sequence

import pyarrow as pa

from waldboot.data import numerals
from waldboot.data.readers.grid.rows import COMMENT, SEEN_COLUMNS, GridRow, which_numbers

_MOST_TITLES = 12
_MOST_SECOND_HEADERS = 3
_UNIT = re.compile(
    r"(in )?([kdcmµμunp]?(g|m|l|L|s|mol|M|Pa|Hz|J|W|V|A|N|bar|cal)|MPa|GPa|MJ|MW|pp[mbt]|bpm|mmHg"
    r"|deg\w*|lbs?|oz|ft|in|ha|h|hrs?|min|secs?|yrs?|K|USD|EUR|GBP|counts?|units?|n|pct|percent"
    r"|(second|minute|hour|day|week|month|year|gram|kilogram|metre|meter|point)s)\^?[23²³]?"
)
_NOT_A_NAME = re.compile(
    r"(?i)[(\[{<].*[)\]}>]|.*\?|\W+|[°º].*|\w{1,5}/\w{1,5}|n\.?[ad]\.?|bdl|lod|lost|missing|none|null"
)


class FirstRows:
    """The first rows of a file that are neither empty nor plainly comments."""

    def __init__(self, rows: Sequence[GridRow], missing: Collection[str], prose: Collection[int]):
        self.rows, self._prose = rows, prose
        self._missing = {*missing, *numerals.DOTS}
        self._cells = [[cell.strip() for cell in row.cells[:SEEN_COLUMNS]] for row in rows]
        self._numbers = which_numbers(self._cells)

    def header(self, wide: bool) -> int:
        """The position of the first row that names the columns in use, but perhaps the first."""
        counts = Counter(index for row in self._cells for index, cell in enumerate(row) if cell)
        least = 2 if wide else len(self.rows) / 2
        used = sorted(index for index, count in counts.items() if count >= least)
        for position in range(self._after_preamble(), len(self.rows) - 1):
            if self._is_title(position):
                continue
            row, below = self._cells[position : position + 2]
            unnamed = [index for index in used if not any(row[index : index + 1])]
            if not unnamed or (unnamed == used[:1] and len(used) > 1):
                return position
            wide_below = len(below) > used[-1] or sum(self._numbers[position + 1]) > 1
            if 2 * len(unnamed) < len(used) and any(self._numbers[position + 1]) and wide_below:
                return position
        return 0

    def first_case(self, header: int) -> int:
        """The position of the first row below the header and any rows of units or questions."""
        first = header + 1
        while first <= header + _MOST_SECOND_HEADERS and self._is_second_header(first):
            first += 1
        return first

    def numeric_columns(self, first: int) -> list[int]:
        """Those in which at least half the values from this row on are numbers."""
        balance: Counter[int] = Counter()
        for cells, numbers in zip(self._cells[first:], self._numbers[first:], strict=True):
            for index, (cell, number) in enumerate(zip(cells, numbers, strict=True)):
                if cell not in self._missing:
                    balance[index] += 1 if number else -1
        return sorted(index for index, lead in balance.items() if lead >= 0)

    def looks_like_a_case(self, position: int) -> bool:
        """Whether the row has numbers above most numeric columns, or a label that recurs."""
        row, numbers = self._cells[position], self._numbers[position]
        above = [
            index
            for index in self.numeric_columns(position + 1)
            if index < len(row) and row[index] not in self._missing
        ]
        names = [index for index in above if numbers[index]]
        if 2 * len(names) > len(above):
            return not self._numbers_the_columns(position, names)
        return bool(names) and self._has_label(position)

    def _after_preamble(self) -> int:
        """A plain header after an empty line ends a block of titles, or of keys and values."""
        with_numbers = 0
        for position in range(1, min(len(self.rows), _MOST_TITLES)):
            with_numbers += sum(self._numbers[position - 1])
            if with_numbers > 1:
                break
            if self._follows_a_gap(position) and self._is_plain_header(position):
                return position
        return 0

    def _is_title(self, position: int) -> bool:
        """A row as wide as the table is a title if it reads as one and a plain header follows."""
        if position >= _MOST_TITLES or sum(map(sum, self._numbers[:position])) > 4:
            return False
        row, line = self.rows[position], self.rows[position].line
        filled, below = row.filled[:SEEN_COLUMNS], self.rows[position + 1]
        corner = row.cells[0].strip()  # which is empty above row names
        names_needed = len(below.filled[:SEEN_COLUMNS]) - (0 if corner else 1)
        reads_as_one = (
            any(self._numbers[position])
            or (corner != "#" and COMMENT.match(filled[0]))
            or (line in self._prose and below.line not in self._prose)
            or any(cell.endswith(":") or ": " in cell for cell in filled)
            or len(set(filled)) < names_needed
            or (_words_per_cell(filled) >= 2.5 and _words_per_cell(below.filled) < 1.5)
        )
        if not reads_as_one:
            return False
        if self._is_plain_header(position + 1):
            return True
        return (
            position + 2 < len(self.rows) and line in self._prose and self._is_title(position + 1)
        )

    def _is_plain_header(self, position: int) -> bool:
        """All words, mostly unlike units and none a label that recurs, above a row with numbers."""
        if position + 1 >= len(self.rows) or any(self._numbers[position]):
            return False
        row, below = self._cells[position], self._cells[position + 1]
        start = next((index for index, cell in enumerate(below) if cell), 0)
        names = row[start : len(below)]
        if len(row) < len(below) or any(row[len(below) :]) or not names:
            return False
        if any(cell in self._missing for cell in names if cell or below[-1]) or not names[0]:
            return False
        units = [cell for cell in names if _is_unit(cell) and (len(cell) > 1 or not cell.isalpha())]
        named = len(set(names)) == len(names) and 2 * len(units) < len(names)
        return named and any(self._numbers[position + 1]) and not self._has_label(position)

    def _is_second_header(self, position: int) -> bool:
        """Words above all the numbers. One word in a row that is like a case is a slip instead."""
        if position + 1 >= len(self.rows) or any(self._numbers[position]):
            return False
        row, numeric = self._cells[position], self.numeric_columns(position + 1)
        words = [row[i] for i in numeric if i < len(row) and row[i] not in self._missing]
        if len(row) < len(self._cells[position + 1]) and not words:
            words = [cell for cell in row if _is_unit(cell)]
        if not words or self._has_label(position):
            return bool(words) and all(_UNIT.fullmatch(word.strip("()[]")) for word in words)
        unlabelled = any(
            not cell and index not in numeric and any(self._cells[position + 1][index : index + 1])
            for index, cell in enumerate(row)
        )
        return len(words) > 1 or unlabelled or _is_unit(words[0]) or _words_per_cell(words) > 2

    def _follows_a_gap(self, position: int) -> bool:
        return self.rows[position].line > self.rows[position - 1].line + 1

    def _has_label(self, position: int) -> bool:
        """Whether a word of the row turns up again in its column, in a row with numbers."""
        row, numbers = self._cells[position], self._numbers[position]
        words = [i for i, cell in enumerate(row) if cell not in self._missing and not numbers[i]]
        return any(
            other[index : index + 1] == [row[index]]
            for other, flags in zip(
                self._cells[position + 1 :], self._numbers[position + 1 :], strict=True
            )
            if any(flags)
            for index in words
        )

    def _numbers_the_columns(self, position: int, indexes: list[int]) -> bool:
        """As years do, and the default names of pandas: they count up, unlike the values below."""
        names = [self._cells[position][index] for index in indexes]
        if len(names) < 2 or not all(name.isdecimal() and len(name) < 9 for name in names):
            return False
        if any(int(after) != int(name) + 1 for name, after in itertools.pairwise(names)):
            return False
        below = [
            cell
            for row in self._cells[position + 1 :]
            for index in indexes
            for cell in row[index : index + 1]
            if cell not in self._missing
        ]
        values = numerals.read(pa.array(below, pa.string()), ".")
        if values is None or not all(map(str.isdecimal, below)):
            return True
        return not min(values.to_pylist()) - 1 <= int(names[0]) <= max(values.to_pylist())


def _is_unit(cell: str) -> bool:
    return bool(_UNIT.fullmatch(cell) or _NOT_A_NAME.fullmatch(cell))


def _words_per_cell(cells: Sequence[str]) -> float:
    return sum(len(cell.split()) for cell in cells) / len(cells)
