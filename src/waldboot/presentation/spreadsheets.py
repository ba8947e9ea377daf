"""Any text as a CSV field that a spreadsheet shows and does not run."""

import re

_NUMBERS = re.compile(r"[-+0-9.e ]+")


def inert(text: str) -> str:
    risky = text.startswith(("=", "+", "-", "@", "\t", "\r")) and not _NUMBERS.fullmatch(text)
    return f"'{text}" if risky else text
