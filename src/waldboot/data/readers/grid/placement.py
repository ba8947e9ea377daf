"""Where in a file the table lies, among titles, comments and notes, and its columns' names."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from waldboot.data import numerals
from waldboot.data.account import ASKED_FOR, Reading, quoted
from waldboot.data.options import ReadOptions
from waldboot.data.readers.grid.headers import FirstRows
from waldboot.data.readers.grid.rows import COMMENT, GridRow, Rows, skip, which_numbers
from waldboot.errors import InputError

_NOTE = re.compile(
    r"(?i)(foot)?notes?\b|(data )?sources?\b|(quelle|fuente|fonte|legend|key|n\.?b)\s*[:.]|[*†‡©]"
)

_SAMPLE_ROWS = 40
_MOST_MARKED_ROWS = 2000
_NO_DATA = "there are no data: it needs a header and at least one row below it"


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
    examples: Sequence[GridRow]

    def is_comment(self, row: GridRow) -> bool:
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

    def first_note(self, last: Sequence[GridRow], wide: bool) -> int:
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

    def _is_a_remark(self, row: GridRow, wide: bool) -> bool:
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

    def _fits(self, row: GridRow) -> bool:
        long = any(map(str.strip, row.cells[self.width :]))
        return not long and (self.ragged or len(row.cells) >= self.width)

    def _numbers_in(self, row: GridRow) -> int:
        [flags] = which_numbers([row.cells])
        return sum(flags[index] for index in self.numeric if index < len(flags))

    def _has_label(self, row: GridRow, above: Sequence[GridRow]) -> bool:
        """Whether its first word is one that a case has in the same column."""
        index = next(index for index, cell in enumerate(row.cells) if cell.strip())
        alike = (
            each
            for each in (*self.examples, *above)
            if each.line < row.line and each.cells[index : index + 1] == [row.cells[index]]
        )
        return any(self._fits(each) and self._numbers_in(each) for each in alike)


@dataclass(frozen=True)
class Placement:
    """`names` has an empty name for an unnamed column. `shifted` says that the header lacks it.

    `head` has the rows below the header that were taken from the file to find all this.
    """

    names: list[str]
    shifted: bool
    cases: Cases
    head: list[GridRow]
    comments: list[GridRow]


def find_placement(
    rows: Iterator[GridRow], source: Rows, options: ReadOptions, reading: Reading
) -> Placement:
    """`rows` are the filled rows of `source`, of which this consumes the first."""
    taken = _first_rows(rows, options, reading)
    widths = Counter(len(row.cells) for row in taken if not COMMENT.match(row.cells[0]))
    width = max(widths, key=lambda each: (widths[each], each), default=len(taken[0].cells))
    candidates = (_spaced_candidates if source.spaced else _candidates)(taken, width, options)
    if len(candidates) < (1 if options.header == "none" else 2):
        raise InputError(_NO_DATA)
    sample = FirstRows(candidates, options.missing_numbers, source.prose)

    if options.header == "none":
        first, names = 0, _numbered(candidates, width, source.padded or options.wide)
    else:
        position = 0 if options.header else sample.header(options.wide)
        first = sample.first_case(position)
        names = [cell.strip() for cell in candidates[position].cells]
        _note_header(sample, position, first, options, reading)
        names[0] = _without_mark(names, reading)
    examples = candidates[first:]
    longer = [row for row in examples if len(row.cells) == len(names) + 1]
    shifted = not (source.padded or options.wide or options.header == "none") and (
        2 * len(longer) > len(examples) and any(row.cells[-1].strip() for row in longer)
    )
    if shifted:
        names.insert(0, "")
    ragged = source.padded or (options.wide and not source.spaced)
    cases = Cases(len(names), sample.numeric_columns(first), ragged, examples)
    start, known = examples[0].line, {row.line for row in candidates}
    comments = [row for row in taken if row.line < start and row.line not in known]
    return Placement(names, shifted, cases, [row for row in taken if row.line >= start], comments)


def _first_rows(rows: Iterator[GridRow], options: ReadOptions, reading: Reading) -> list[GridRow]:
    """From the header on, if its line is given."""
    above: list[GridRow] = []
    taken: list[GridRow] = []
    unmarked = 0
    for row in rows:
        if isinstance(options.header, int) and row.line < options.header:
            above.append(row)
            continue
        taken.append(row)
        if not COMMENT.match(row.cells[0]):
            unmarked += 1
        if unmarked == _SAMPLE_ROWS or len(taken) == _MOST_MARKED_ROWS:
            break
    if isinstance(options.header, int) and [row.line for row in taken[:1]] != [options.header]:
        raise InputError(f"line {options.header} is empty or absent, and so cannot be the header")
    if not taken:
        raise InputError(_NO_DATA)
    skip(reading, above, ASKED_FOR)
    return taken


def _candidates(taken: list[GridRow], width: int, options: ReadOptions) -> list[GridRow]:
    """The rows that may be the header or cases. A marked row as wide as the table may be either."""
    given = taken[:1] if isinstance(options.header, int) else []
    found = [
        row
        for row in taken[len(given) :]
        if not COMMENT.match(row.cells[0]) or (len(row.filled) > 1 and len(row.cells) == width)
    ]
    if options.header == "none":
        flags = which_numbers([row.cells for row in found])
        return [
            row
            for row, numbers in zip(found, flags, strict=True)
            if any(numbers) or not COMMENT.match(row.cells[0])
        ]
    if width == 1 and not given and found and which_numbers([found[0].cells]) == [[True]]:
        above = _just_above(found[0], taken)  # numpy writes its header as a comment
        return [row for row in above if re.fullmatch(r"#\s*\w+", row.text)] + found
    return given + found


def _spaced_candidates(taken: list[GridRow], width: int, options: ReadOptions) -> list[GridRow]:
    """Between spaces, a comment of any length may have as many words as the table has columns."""
    given = taken[:1] if isinstance(options.header, int) else []
    found = [row for row in taken[len(given) :] if not COMMENT.match(row.cells[0] + " ")]
    marked = given or (_just_above(found[0], taken) if found else [])
    if not marked or options.header == "none":
        return found
    [(line, [first, *others])] = marked
    if mark := COMMENT.match(first + " "):  # numpy writes its header as a comment
        first = first[mark.end() :]
    header = GridRow(line, [first, *others] if first else others)
    above, below = which_numbers([header.cells, found[0].cells if found else []])
    is_header = len(header.cells) == width and not any(above) and any(below)
    return [header, *found] if given or is_header else found


def _just_above(row: GridRow, rows: list[GridRow]) -> list[GridRow]:
    """The one row before it, or none."""
    return [each for each in rows if each.line < row.line][-1:]


def _without_mark(names: list[str], reading: Reading) -> str:
    """The first name. numpy writes its header as a comment, but "# of eggs" is a name."""
    found = re.fullmatch(r"#\s*(?!of\b)([^\W\d].*)", names[0])
    if not found or found[1] in names or any(name.startswith("#") for name in names[1:]):
        return names[0]
    reading.notes.append(f"The header begins with #, and its first name is read as '{found[1]}'.")
    return found[1]


def _numbered(rows: list[GridRow], width: int, ragged: bool) -> list[str]:
    """A sheet's table need not start in its first column."""
    if ragged:
        width = max(len(row.cells) for row in rows)
    start = min(next(i for i, cell in enumerate(row.cells) if cell.strip()) for row in rows)
    if not any(cell.strip() for row in rows for cell in row.cells[width - 1 :]):
        width -= 1  # each line ends in a separator
    return [""] * start + [f"V{number + 1}" for number in range(width - start)]


def _note_header(
    sample: FirstRows, position: int, first: int, options: ReadOptions, reading: Reading
) -> None:
    header = sample.rows[position]
    reading.header_line = header.line
    advice = f"The header is line {header.line}; --header names another."
    skip(reading, sample.rows[:position], "a title", advice)
    advice = f"The header is line {header.line} ({quoted(header.text)}); --header names another."
    skip(reading, sample.rows[position + 1 : first], "units or descriptions", advice)
    if options.header is None and sample.looks_like_a_case(position):
        reading.warnings.append(
            f"In the file, line {header.line} holds numbers where a header should name the columns "
            f"({quoted(header.text)}), and they are taken as the names. If it is a case, pass "
            f"--header none; if not, --header {header.line}."
        )
