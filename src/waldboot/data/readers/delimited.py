"""The rows of a CSV or TSV file, whatever its encoding and separator."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from waldboot.errors import InputError
from waldboot.files import text_encoding

Row = tuple[int, list[str]]
"""A row's line in the file, and its cells."""

_SEPARATORS = "\t;|,"  # a tie goes to the earlier, since a comma may also be a decimal mark
_SAMPLE_LINES = 50
_DECLARATION = re.compile(r'\s*"?sep=(.)"?[,;\t]*\s*', re.IGNORECASE)
_SIGN_OF_UTF8 = re.compile(
    rb"^\xef\xbb\xbf|\xc3[\xa0-\xbf]"
)  # its mark, or a small accented letter
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}")
_COMMA_NUMBER = re.compile(r"\s*([-+]?\d+(,\d+)?|NA|NaN|)\s*")


def read_delimited(content: bytes, encoding: str | None) -> tuple[Iterator[Row], str, list[str]]:
    """The rows, the separator that was found, and any doubt about the encoding."""
    found = _checked(content, encoding)
    doubtful = found != encoding and found == "cp1252" and _NOT_WESTERN.search(content)
    remark = "Read as Windows-1252, but its text looks like another script. --encoding names one."
    lines = io.TextIOWrapper(io.BytesIO(content), found, newline="")
    sample = list(itertools.islice(lines, _SAMPLE_LINES))
    if sample:
        sample[0] = sample[0].removeprefix("\ufeff")
    if any("\0" in line for line in sample):
        raise InputError("this is not a CSV, TSV, xlsx or Parquet file")
    if declared := _DECLARATION.fullmatch(sample[0] if sample else ""):
        sample[0], separator = "\n", declared[1]
    else:
        separator = _separator([line for line in sample if line.strip()])
    return _rows(itertools.chain(sample, lines), separator), separator, [remark] * bool(doubtful)


def _checked(content: bytes, encoding: str | None) -> str:
    """The encoding that was asked for, or else Unicode, or else Windows-1252."""
    marked = text_encoding(content)
    unmarked = marked == "utf-8-sig" and not _SIGN_OF_UTF8.search(content)
    for candidate in [encoding] if encoding else [marked, *["cp1252"] * unmarked]:
        try:
            content.decode(candidate)
        except LookupError:
            raise InputError(f"there is no text encoding '{candidate}'") from None
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
        else:
            return candidate
    expected = encoding or "UTF-8, UTF-16 or Windows-1252"
    raise InputError(f"line {line} is not {expected} text. Name the encoding with --encoding")


def _separator(lines: list[str]) -> str:
    if all(_COMMA_NUMBER.fullmatch(line) for line in lines[1:]) and "," not in "".join(lines[:1]):
        return next((each for each in _SEPARATORS if each in "".join(lines[:1])), ";")

    def agreeing_rows(separator: str) -> int:
        unquoted = (re.sub('"[^"]*"', "", line) for line in lines)
        counts = Counter(line.count(separator) for line in unquoted)
        return max((rows for count, rows in counts.items() if count), default=0)

    return max(_SEPARATORS, key=agreeing_rows)


def _rows(lines: Iterator[str], separator: str) -> Iterator[Row]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    first_line = 1
    try:
        for cells in reader:
            yield first_line, cells
            if reader.line_num > first_line and _swallows_rows(cells, separator):
                raise InputError(f"line {first_line} opens a quotation that runs over other rows")
            first_line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {first_line} cannot be read: {error}") from None


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a later line of some cell has as many separators as a whole row."""
    later = (line for cell in cells for line in cell.splitlines()[1:])
    return any(line.count(separator) >= max(len(cells) - 1, 1) for line in later)
