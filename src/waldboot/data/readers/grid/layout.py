"""Where in a file the table starts, and what its columns are called."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from waldboot.data.account import Reading, quoted
from waldboot.data.options import ReadOptions
from waldboot.data.readers.grid.asides import Cases, is_plain_comment
from waldboot.data.readers.grid.headers import Sample
from waldboot.data.readers.grid.rows import COMMENT, Row, Rows, skip, which_numbers
from waldboot.errors import InputError

_SAMPLE_ROWS = 40
_MOST_MARKED_ROWS = 2000
_NO_DATA = "there are no data: it needs a header and at least one row below it"


@dataclass(frozen=True)
class Layout:
    """`names` has an empty name for an unnamed column. `shifted` says that the header lacks it.

    `head` has the rows below the header that were taken from the file to find all this.
    """

    names: list[str]
    shifted: bool
    cases: Cases
    head: list[Row]
    comments: list[Row]


def find_layout(
    rows: Iterator[Row], source: Rows, options: ReadOptions, reading: Reading
) -> Layout:
    """`rows` are the filled rows of `source`, of which this consumes the first."""
    taken = _first_rows(rows, options, reading)
    widths = Counter(len(row.cells) for row in taken if not COMMENT.match(row.cells[0]))
    width = max(widths, key=lambda each: (widths[each], each), default=len(taken[0].cells))
    candidates = _candidates(taken, width, source, options)
    if len(candidates) < (1 if options.header == "none" else 2):
        raise InputError(_NO_DATA)
    sample = Sample(candidates, options.missing_numbers, source.prose)

    if options.header == "none":
        first, names = 0, _numbered(candidates, width, source.padded or options.wide)
    else:
        position = 0 if options.header else sample.header(options.wide)
        first, names = (
            sample.first_case(position),
            [cell.strip() for cell in candidates[position].cells],
        )
        _note_header(sample, position, first, options, reading)
    examples = candidates[first:]
    longer = [row for row in examples if len(row.cells) == len(names) + 1]
    shifted = not (source.padded or options.wide or options.header == "none") and (
        2 * len(longer) > len(examples) and any(row.cells[-1].strip() for row in longer)
    )
    names = [""] * shifted + names
    ragged = source.padded or (options.wide and not source.spaced)
    cases = Cases(len(names), sample.numeric_columns(first), ragged, examples)
    start, known = examples[0].line, {row.line for row in candidates}
    comments = [row for row in taken if row.line < start and row.line not in known]
    return Layout(names, shifted, cases, [row for row in taken if row.line >= start], comments)


def _first_rows(rows: Iterator[Row], options: ReadOptions, reading: Reading) -> list[Row]:
    """From the header on, if its line is given."""
    above: list[Row] = []
    taken: list[Row] = []
    unmarked = 0
    for row in rows:
        if isinstance(options.header, int) and row.line < options.header:
            above.append(row)
            continue
        taken.append(row)
        unmarked += not COMMENT.match(row.cells[0])
        if unmarked == _SAMPLE_ROWS or len(taken) == _MOST_MARKED_ROWS:
            break
    if isinstance(options.header, int) and [row.line for row in taken[:1]] != [options.header]:
        raise InputError(f"line {options.header} is empty or absent, and so cannot be the header")
    if not taken:
        raise InputError(_NO_DATA)
    skip(reading, above, "asked for")
    return taken


def _candidates(taken: list[Row], width: int, source: Rows, options: ReadOptions) -> list[Row]:
    """The rows that may be the header or cases."""
    given = isinstance(options.header, int)
    if not source.spaced:
        found = [row for row in taken[given:] if not is_plain_comment(row, width)]
        if options.header == "none":
            flags = which_numbers([row.cells for row in found])
            found = [
                row
                for row, numbers in zip(found, flags, strict=True)
                if any(numbers) or not COMMENT.match(row.cells[0])
            ]
        return taken[:given] + found
    # Between spaces, a comment of any length may have as many words as the table has columns.
    found = [row for row in taken[given:] if not COMMENT.match(row.cells[0] + " ")]
    marked = (
        taken[:1] if given else [row for row in taken if found and row.line < found[0].line][-1:]
    )
    if not marked or options.header == "none":
        return found
    line, [first, *others] = marked[0]
    if mark := COMMENT.match(first + " "):  # numpy writes its header as a comment
        first = first[mark.end() :]
    header = Row(line, [first] * bool(first) + others)
    above, below = which_numbers([header.cells, found[0].cells if found else []])
    names = len(header.cells) == width and not any(above) and any(below)
    return [header, *found] if given or names else found


def _numbered(rows: list[Row], width: int, ragged: bool) -> list[str]:
    """A sheet's table need not start in its first column."""
    if ragged:
        width = max(len(row.cells) for row in rows)
    start = min(next(i for i, cell in enumerate(row.cells) if cell.strip()) for row in rows)
    if not any(cell.strip() for row in rows for cell in row.cells[width - 1 :]):
        width -= 1  # each line ends in a separator
    return [""] * start + [f"V{number + 1}" for number in range(width - start)]


def _note_header(
    sample: Sample, position: int, first: int, options: ReadOptions, reading: Reading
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
