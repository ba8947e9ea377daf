"""Numbers, lists and hints in words."""

import difflib
import math
import os
import re
from collections.abc import Collection, Iterable, Sequence


def duration(seconds: float) -> str:
    if seconds < 1:
        return f"{seconds:.1f} s"
    if seconds < 100:
        return f"{seconds:.0f} s"
    if seconds < 6000:
        return f"{seconds / 60:.0f} min"
    return f"{seconds / 3600:,.1f} h"


def number(value: float, form: str = ",") -> str:
    """In the format `form`, with a real minus sign."""
    return re.sub("^-", "−", format(value, form))


def signed(value: float, decimals: int = 1) -> str:
    return number(value, f"+z.{decimals}f")


def rounded_down(share: float, decimals: int = 1) -> str:
    """A percentage that never overstates: a share that misses a bound is not shown on it."""
    steps = 10 ** (2 + decimals)
    return f"{math.floor(round(steps * share, 9)) / steps:.{decimals}%}"


def capitalized(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the later letters as they are."""
    return text[:1].upper() + text[1:]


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


def shortened(labels: Sequence[str], most: int) -> list[str]:
    """To about so many letters. Those that begin alike lose what they share, and so differ."""
    short = {each: each if len(each) <= most else f"{each[: most - 1]}…" for each in labels}
    for head in {each[: most // 3] for each in short if len(each) > most}:
        alike = [each for each in short if len(each) > most and each.startswith(head)]
        if len({short[each] for each in alike}) < len(alike):
            shared = os.path.commonprefix(alike)  # noqa: RUF071  (these are no paths)
            start = max(len(head), shared.rfind(" ") + 1, len(shared) - 4)
            rests = shortened([each[start:] for each in alike], max(most - len(head) - 1, 6))
            short |= {each: f"{head}…{rest}" for each, rest in zip(alike, rests, strict=True)}
    return [short[each] for each in labels]


def suggestion(name: str, known: Collection[str], few: int = 15) -> str:
    """What to say about a name that is not among `known`: the nearest, then all if they are few."""
    by_folded = {each.casefold(): each for each in known}
    nearest = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.5)
    hints = [f"Did you mean '{by_folded[nearest[0]]}'?"] if nearest else []
    if len(known) <= few:
        hints.append(f"The choices are {', '.join(known)}.")
    return " ".join(hints)
