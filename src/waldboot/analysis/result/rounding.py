"""Numbers rounded for reading, but never so far that they contradict a decision."""

import math

_MOST_DIGITS = 17  # tell any two floats apart
_WRITTEN_OUT = 1e7  # a smaller whole part is easier to read than a power of ten


def rounded(value: float, digits: int, apart_from: float | None = None) -> str:
    """With so many significant digits, or as many more as tell it from `apart_from`."""
    if apart_from is not None and value != apart_from:
        while digits < _MOST_DIGITS and not _keeps_order(value, apart_from, digits):
            digits += 1
    text = f"{value:z.{digits}g}"
    return f"{value:.0f}" if "e+" in text and abs(value) < _WRITTEN_OUT else text


def interval_digits(lower: float, upper: float, least: int) -> int:
    """Enough significant digits for its ends to show two of its length."""
    if not 0 < upper - lower < math.inf:
        return least
    return max(least, math.ceil(math.log10(max(-lower, upper) / (upper - lower))) + 2)


def _keeps_order(value: float, other: float, digits: int) -> bool:
    """Whether they differ as they should, be the other rounded too or not."""
    ours, theirs = (float(f"{each:.{digits}g}") for each in (value, other))
    return ours != theirs and ours != other and (ours > other) == (value > other)
