"""The rows of a text file. Python parses its first and last lines, and Arrow the bulk between."""

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from waldboot.data import limits, numerals
from waldboot.data.account import Reading
from waldboot.data.readers.grid.rows import COMMENT, Bulk, GridRow, Rows
from waldboot.errors import InputError
from waldboot.files import text_encoding

_SAMPLE_LINES, _MOST_SAMPLED = 50, 2000
_LONG_LINE = 20_000  # characters
_LAST_LINES = 30  # which may be notes
_WIDEST_BULK = 2000  # with more columns Arrow is the slower
_BULK_BYTES = 4 << 20  # parsed at one time
_DECLARATION = re.compile(r'\s*"?sep=([^\r\n"])"?[,;\t]*\s*', re.IGNORECASE)
_SIGN_OF_UTF8 = re.compile(rb"^\xef\xbb\xbf|\xc3[\xa0-\xbf]")  # its mark, or an accented letter
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}")

SPACE, GAP = " ", "  "
"""Any run of spaces and tabs; and a longer run or a tab, where text has single spaces in it."""

_GAP_PATTERN = re.compile(r"\s{2,}|\t")
_MARKS = "\t;|,"  # a tie goes to the earlier, since a comma may also be a decimal mark
_COMMA_NUMBER = re.compile(r"\s*([-+]?\d+(,\d+)?|NA|NaN|)\s*")
_INNER_COMMA = re.compile(r"(?<=\d),(?=\d)")


def read_text(content: bytes, encoding: str | None, reading: Reading) -> Rows:
    content = _as_utf8(content, encoding, reading)
    lines, sample, plain = _lines(content), list[str](), list[str]()
    for line in itertools.islice(lines, _MOST_SAMPLED):
        sample.append(line)
        if line.strip() and not COMMENT.match(line):
            plain.append(line)
        if len(plain) >= (_SAMPLE_LINES if len(line) < _LONG_LINE else _SAMPLE_LINES // 5):
            break
    if any("\0" in line for line in sample):
        raise InputError(
            "this is not a CSV or other text file, a workbook, or a Parquet, SPSS, Stata, SAS or R "
            "file"
        )
    if declared := _DECLARATION.fullmatch(sample[0] if sample else ""):
        sample[0], separator = "\n", declared[1]
    else:
        separator = _find_separator(plain if len(plain) > 1 else list(filter(str.strip, sample)))
    reading.separator, spaced = separator, separator in (SPACE, GAP)
    _check_size(content, plain or sample, separator)
    return Rows(
        _rows(itertools.chain(sample, lines), separator, 1),
        spaced=spaced,
        prose={
            number
            for number, line in enumerate(sample, start=1)
            if 0 < line.count(separator) == line.count(separator + " ")
        },
        bulk=None if spaced or not separator.isascii() else partial(_bulk, content, separator),
    )


def _as_utf8(content: bytes, encoding: str | None, reading: Reading) -> bytes:
    """From the encoding that was asked for, or else Unicode, or else Windows-1252."""
    marked = text_encoding(content)
    if not encoding and marked == "utf-8-sig" and content.isascii():
        reading.encoding = "utf-8"
        return content
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        marked = "utf-32"
    candidates, line = [encoding or marked], 1
    if not encoding and marked == "utf-8-sig" and not _SIGN_OF_UTF8.search(content):
        candidates.append("cp1252")
    for candidate in candidates:
        try:
            converted = content.decode(candidate).removeprefix("\ufeff").encode()
        except LookupError:
            raise InputError(f"there is no text encoding '{candidate}'") from None
        except UnicodeError as error:
            line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            continue
        reading.encoding = candidate.removesuffix("-sig")
        if not encoding and candidate == "cp1252" and _NOT_WESTERN.search(content):
            reading.warnings.append(
                "Read as Windows-1252, but its text looks like another script. --encoding names "
                "one."
            )
        return converted
    if not encoding and marked == "utf-8-sig" and b"\0" in content[:4096]:
        return b"\0"  # no encoding is to blame, and the caller refuses this as no text at all
    expected = encoding or "UTF-8, UTF-16 or Windows-1252"
    raise InputError(f"line {line} is not {expected} text. Name the encoding with --encoding")


def _lines(content: bytes) -> Iterator[str]:
    return io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="")


def _check_size(content: bytes, sample: list[str], separator: str) -> None:
    """By the lines and the width of the first of them, before any other is parsed."""
    if len(content) <= limits.VALUES:
        return
    bare = [re.sub('"[^"]*"', "q", line) for line in sample[-5:]]
    spaced = separator in (SPACE, GAP)
    width = min(len(line.split()) if spaced else line.count(separator) + 1 for line in bare)
    limits.check("values", width, limits.VALUES)
    if len(content) * width > limits.VALUES * min(map(len, sample[-5:])) / 4:
        lines = (content.count(b"\n") or content.count(b"\r")) - _MOST_SAMPLED // width
        limits.check("or more values", lines * width, limits.VALUES)


def _rows(lines: Iterable[str], separator: str, start: int) -> Iterator[GridRow]:
    if separator == GAP:
        lines, separator = (_GAP_PATTERN.sub("\t", line.strip()) for line in lines), "\t"
    elif separator == SPACE:
        lines = (line.strip().replace("\t", " ").replace("\xa0", " ") for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = start
    try:
        for cells in reader:
            yield GridRow(line, cells)
            if start + reader.line_num > line + 1 and _swallows_rows(cells, separator):
                raise InputError(f"line {line} opens a quotation that runs over other rows")
            line = start + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {line} cannot be read: {error}") from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a later line of some cell has as many separators as a whole row."""
    later = (line for cell in cells for line in cell.splitlines()[1:])
    return separator == SPACE or any(
        line.count(separator) >= max(len(cells) - 1, 1) for line in later
    )


def _bulk(content: bytes, separator: str, first_line: int, width: int) -> Bulk | None:
    """None unless each line is one case, which Python would read in the same way."""
    start, end = 0, len(content)
    for _ in range(first_line - 1):
        start = content.find(b"\n", start) + 1 or end
    for _ in range(_LAST_LINES):
        end = max(content.rfind(b"\n", 0, end), 0)
    head, end = content[:start], end + 1
    if end <= start or width > _WIDEST_BULK or head.count(b"\r") != head.count(b"\r\n"):
        return None
    quotes = content.find(b'"', start, end) >= 0
    if quotes and (content.count(b'"', 0, start) % 2 or content.count(b'"', start, end) % 2):
        return None
    names = list(map(str, range(width)))
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(content).slice(start, end - start)),
            pyarrow.csv.ReadOptions(column_names=names, block_size=_BULK_BYTES),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except pa.ArrowInvalid:
        return None
    if quotes and (
        len(table) != content.count(b"\n", start, end) or content.find(b' "', start, end) >= 0
    ):
        return None
    if not _all_cases(table):
        return None
    return Bulk(table, _rows(_lines(content[end:]), separator, first_line + len(table)))


def _all_cases(table: pa.Table) -> bool:
    """Whether no row is empty or may be a comment."""
    if pc.any(pc.match_substring_regex(table[0], r"^\s*(#|//|%)")).as_py():
        return False
    for index in range(table.num_columns):
        table = table.filter(pc.equal(pc.utf8_trim_whitespace(table[index]), ""))
        if not len(table):
            return True
    return False


def _find_separator(lines: list[str]) -> str:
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
    by_gap, _ = _agreement(lines, lambda line: len(_GAP_PATTERN.findall(line.strip())))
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
