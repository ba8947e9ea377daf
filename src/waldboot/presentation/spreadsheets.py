"""Any text as a CSV field that a spreadsheet shows and does not run."""

import re

_NUMBER = r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)(e[-+]?[0-9]+)?"
_NUMBERS = re.compile(rf"{_NUMBER}( {_NUMBER})*")


def inert(text: str) -> str:
    risky = text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{text}" if risky and not _NUMBERS.fullmatch(text) else text
