"""The account of how a table was read."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypedDict

from waldboot.errors import InputError
from waldboot.presentation.wording import listed

ASKED_FOR = "asked for"  # the reason of a row that the user's options skip
_LONGEST_QUOTE = 60


class SkippedRow(TypedDict):
    line: int | str
    text: str
    reason: str


class LeftOutColumn(TypedDict):
    column: str
    reason: str


class MissingValues(TypedDict):
    column: str
    text: str
    count: int


class VisitColumn(TypedDict):
    column: str
    response: str
    visit: str


@dataclass
class Reading:
    """What was decided in reading a table. A field that does not apply is None.

    Attributes
    ----------
    format, compression
        Such as "text", "xlsx", "dta" or "frame", and "gzip" or "zip".
    encoding, separator
        Those of a text file.
    sheet
        The sheet of a workbook, or the name of the table in an R or zip file.
    header_line
        The line that names the columns, counted from 1.
    skipped_rows
        The `line`, `text` and `reason` of each row that is neither the header nor a case. Empty
        rows are not listed.
    left_out_columns
        The `column` and `reason` of each column that was passed over.
    missing_values
        The `column`, `text` and `count` of the values that were taken as missing. In a result
        these are of the columns that it used.
    notes, warnings
        The same in words. A warning is about a guess, or a sign that the data are not as meant.
    visit_columns
        For repeated measures in wide form, the `response` and `visit` that each `column` became.

    Examples
    --------
    >>> import waldboot
    >>> reading = waldboot.read("examples/seedlings.csv").reading
    >>> reading.format, reading.separator, reading.header_line
    ('text', ',', 1)
    """

    format: str = "frame"
    compression: str | None = None
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
    header_line: int | None = None
    skipped_rows: list[SkippedRow] = field(default_factory=list)
    left_out_columns: list[LeftOutColumn] = field(default_factory=list)
    missing_values: list[MissingValues] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    visit_columns: list[VisitColumn] = field(default_factory=list)


def refusal(cause: str, reading: Reading) -> InputError:
    """An error that also says what was dropped or assumed before it, which may be its cause."""
    context = []
    if reading.visit_columns:
        names = quoted_names(each["column"] for each in reading.visit_columns)
        context.append(f"The table was read in wide form, with the visits in {names}.")
    if reading.missing_values:
        context.append(f"Rows with a missing value are left out: {missing_counts(reading)}.")
    if asked := [str(row["line"]) for row in reading.skipped_rows if row["reason"] == ASKED_FOR]:
        context.append(f"Skipped as asked: {listed(asked)}.")
    unsaid = (each for each in [*context, *reading.warnings] if each not in cause)
    return InputError(" ".join([cause.strip(), *unsaid]))


@contextlib.contextmanager
def explained(reading: Reading) -> Iterator[None]:
    """Makes a `refusal` of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise refusal(str(error), reading) from None


def missing_counts(reading: Reading) -> str:
    return listed(
        f"{each['count']:,} in '{each['column']}' ({each['text'] or 'empty'})"
        for each in reading.missing_values
    )


def quoted_names(names: Iterable[str], most: int = 8) -> str:
    return listed((f"'{name}'" for name in names), most)


def quoted(text: object) -> str:
    """A piece of the data, short enough for a message."""
    words = " ".join(str(text).split())
    return f"'{words if len(words) <= _LONGEST_QUOTE else words[: _LONGEST_QUOTE - 1] + '…'}'"
