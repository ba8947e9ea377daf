"""Finds what separates the cells of a text file, by the agreement of its first lines."""

import re
from collections import Counter
from collections.abc import Callable

import pyarrow as pa

from waldboot.data import numerals

SPACE, GAP = " ", "  "
"""Any run of spaces and tabs; and a longer run or a tab, where text has single spaces in it."""

GAP_PATTERN = re.compile(r"\s{2,}|\t")
_MARKS = "\t;|,"  # a tie goes to the earlier, since a comma may also be a decimal mark
_COMMA_NUMBER = re.compile(r"\s*([-+]?\d+(,\d+)?|NA|NaN|)\s*")
_INNER_COMMA = re.compile(r"(?<=\d),(?=\d)")


def find_separator(lines: list[str]) -> str:
    """`lines` are neither empty nor comments."""
    first = "".join(lines[:1])
    if all(_COMMA_NUMBER.fullmatch(line) for line in lines[1:]) and "," not in first:
        return next((each for each in _MARKS if each in first), ";")
    bare = [re.sub('"[^"]*"', "q", line.rstrip("\r\n")) for line in lines]
    mark = max(_MARKS, key=lambda each: _agreement(bare, lambda line: line.count(each))[0])
    spaces = _spaces(bare)
    return spaces if spaces and not _separates(mark, bare) else mark


def _agreement(lines: list[str], count: Callable[[str], int]) -> tuple[int, int]:
    """The most lines that have one number of separators, other than none, and that number."""
    tally = Counter(map(count, lines))
    return max(((rows, number) for number, rows in tally.items() if number), default=(0, 0))


def _spaces(lines: list[str]) -> str | None:
    """The kind of space that gives most lines one number of cells, if there is one."""
    by_space, cells = _agreement(lines, lambda line: len(line.split()) - 1)
    by_gap, _ = _agreement(lines, lambda line: len(GAP_PATTERN.findall(line.strip())))
    if 2 * max(by_space, by_gap) < len(lines) or _is_one_column(lines):
        return None
    named = len(lines[0].split()) - 1 == cells
    return GAP if by_gap > by_space or (by_gap == by_space and not named) else SPACE


def _is_one_column(lines: list[str]) -> bool:
    """Of numbers such as 1 234 or 9 %, under a name."""
    cells = pa.array([line.strip() for line in lines], pa.string())
    [first, *others] = numerals.nearly_numeric(cells).to_pylist()
    filled = [line for line in lines[1:] if line.strip() not in numerals.MISSING]
    one_name = len(lines[0].split()) == 1 or any(len(line.split()) == 1 for line in filled)
    return not first and one_name and sum(others) == len(filled)


def _separates(mark: str, lines: list[str]) -> bool:
    """Whether the mark does, in a file in which spaces also might."""
    rows, number = _agreement(lines, lambda line: line.count(mark))
    if 2 * rows < len(lines):
        return False
    even = _agreement(lines, lambda line: len(line.split()) - 1)[0] == len(lines)
    if mark == "\t":  # tabs that only align the columns are uneven, or mixed with spaces
        return not (even and rows < 0.8 * len(lines))
    if even and mark not in lines[0] and not any(f"{mark} " in line for line in lines):
        return False
    if mark == ",":  # decimal commas lie between digits, and the header has none
        outer = [line for line in lines if "," in _INNER_COMMA.sub("", line)]
        return any(line.count(",") == number for line in outer) or 2 * len(outer) >= len(lines)
    return True
