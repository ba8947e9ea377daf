"""CSV whose texts a spreadsheet shows and does not run."""

import csv
import io
import re
from collections.abc import Iterable

_NUMBER = r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)(e[-+]?[0-9]+)?"
_NUMBERS = re.compile(rf"{_NUMBER}( {_NUMBER})*")


def csv_text(lines: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    safe = ([inert(each) if isinstance(each, str) else each for each in line] for line in lines)
    csv.writer(text, lineterminator="\n").writerows(safe)
    return text.getvalue()


def inert(text: str) -> str:
    risky = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if risky and not _NUMBERS.fullmatch(text) else text
