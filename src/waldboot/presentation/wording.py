"""Numbers, lists and hints in words."""

import difflib
from collections.abc import Collection, Iterable


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.{int(seconds < 1)}f} s"
    if seconds < 6000:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:,.1f} h"


def signed(value: float, decimals: int = 1) -> str:
    return f"{value:+z.{decimals}f}".replace("-", "−")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def span(values: Iterable[float], form: str) -> str:
    """The least and the greatest, or one value if they print alike."""
    values = list(values)
    return " to ".join(dict.fromkeys(format(end(values), form) for end in (min, max)))


def listed(words: Iterable[str], most: int = 8, conjunction: str = "and") -> str:
    *first, last = words = list(words)
    if len(words) > most:
        first, last = words[: most - 1], f"{len(words) - most + 1} others"
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def suggestion(name: str, known: Collection[str], few: int = 15) -> str:
    """What to say about a name that is not among `known`: the nearest, then all if they are few."""
    by_folded = {each.casefold(): each for each in known}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.5)
    hints = [f"Did you mean '{by_folded[nearest[0]]}'?"] if nearest else []
    if len(known) <= few:
        hints.append(f"The choices are {', '.join(known)}.")
    return " ".join(hints)
