"""Tells the comments among a table's rows, and the notes below them, from its cases."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from waldboot.data import numerals
from waldboot.data.readers.grid.rows import COMMENT, Row, which_numbers

_NOTE = re.compile(
    r"(?i)(foot)?notes?\b|(data )?sources?\b|(quelle|fuente|fonte|legend|key|n\.?b)\s*[:.]|[*†‡©]"
)


def is_plain_comment(row: Row, width: int) -> bool:
    """Above the data, a marked row that is as wide as they are may be their header instead."""
    return bool(COMMENT.match(row.cells[0])) and (len(row.filled) < 2 or len(row.cells) != width)


@dataclass(frozen=True)
class Cases:
    """What the rows of a table look like.

    Attributes
    ----------
    width, numeric
        The number of cells, and the positions of some that hold numbers.
    ragged
        A row may end early.
    examples
        The first rows.
    """

    width: int
    numeric: Sequence[int]
    ragged: bool
    examples: Sequence[Row]

    def is_comment(self, row: Row) -> bool:
        """A marked row with numbers in their places is a case, unless it is one put out of use."""
        if not (mark := COMMENT.match(row.cells[0])):
            return False
        rest = row.cells[0][mark.end() :]
        if not self._fits(row) or not self._numbers_in(row):
            return True
        marked = sum(bool(COMMENT.match(each.cells[0])) for each in self.examples)
        if 2 * marked > len(self.examples):
            return False
        spaced = rest[:1].isspace() or (not rest and not self.ragged)
        return spaced or any(each.cells[0].strip() == rest.strip() for each in self.examples)

    def first_note(self, last: Sequence[Row], wide: bool) -> int:
        """Where in the table's `last` rows the notes begin, or else the number of those rows."""
        first = len(last)
        for position in range(len(last) - 1, 0, -1):
            row, gap = last[position], last[position].line > last[position - 1].line + 1
            words = row.filled
            if which_numbers([words[:1]]) == [[True]] or self._has_label(row, last[:position]):
                break
            numbers, noted = self._numbers_in(row), _NOTE.match(words[0])
            if self._fits(row) and numbers and (numbers == len(self.numeric) or not noted):
                break
            if (
                noted
                or (gap and words[0] not in numerals.MISSING)
                or (not numbers and self._is_a_remark(row, wide))
            ):
                first = position
        return first

    def _is_a_remark(self, row: Row, wide: bool) -> bool:
        """Of a row with no numbers, which might also be a case whose values are all missing."""
        if not self._fits(row):
            return True
        [text, *others] = row.filled
        if others or text in (*numerals.MISSING, *numerals.DOTS):
            return False
        if ": " in text or text.count(" ") >= 3:
            return True
        firsts = [each.cells[0].strip() for each in self.examples]
        no_names = 0 in self.numeric or 2 * len(set(firsts)) <= len(firsts)
        return self.width > 1 and not wide and no_names and bool(row.cells[0].strip())

    def _fits(self, row: Row) -> bool:
        long = any(map(str.strip, row.cells[self.width :]))
        return not long and (self.ragged or len(row.cells) >= self.width)

    def _numbers_in(self, row: Row) -> int:
        [flags] = which_numbers([row.cells])
        return sum(flags[index] for index in self.numeric if index < len(flags))

    def _has_label(self, row: Row, above: Sequence[Row]) -> bool:
        """Whether its first word is one that a case has in the same column."""
        index = next(index for index, cell in enumerate(row.cells) if cell.strip())
        alike = (
            each
            for each in (*self.examples, *above)
            if each.line < row.line and each.cells[index : index + 1] == [row.cells[index]]
        )
        return any(self._fits(each) and self._numbers_in(each) for each in alike)
