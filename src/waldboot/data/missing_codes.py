"""Numbers such as -999 that lie far from the rest of a column, and may stand for no value."""

from collections.abc import Iterator, Sequence

import numpy as np

from waldboot.methods.arrays import Array, Integers
from waldboot.presentation.wording import counted, listed

_NINES = [int("9" * digits) for digits in range(2, 10)]
_LONG = [
    *(nines - less for nines in _NINES for less in (0, 1, 2)),
    *(nines // 9 * digit for nines in _NINES for digit in (6, 7, 8)),
    *(round(nines + part, 3) for nines in _NINES for part in (0.9, 0.99, 0.999)),
    *(9.99, 9.999, 32767, 32768, 65535, 2147483647, 2147483648, 1e20, 1e30),
]
_CODES = np.array([*_LONG, *(-code for code in _LONG), 8, 9, *range(-9, 0)], dtype=float)
_FEWEST_OTHERS = 5


def suspects(names: Sequence[str], values: Array) -> Iterator[str]:
    """A warning for each column, a row of `values`, with a code like -999 far from the rest."""
    ends = np.array([values.min(axis=1), values.max(axis=1)])
    for row in np.flatnonzero(np.isin(ends, _CODES).any(axis=0)).tolist():
        if codes := _codes(values[row]):
            words = [f"{code:.12g}" for code in codes]
            count = int(np.isin(values[row], codes).sum())
            yield (
                f"The column '{names[row]}' has {listed(words)} in {counted(count, 'row')}, far "
                "from its other values. If that is a code for a missing value, pass "
                f"{' '.join(f'--missing={word}' for word in words)}."
            )


def _codes(values: Array) -> list[float]:
    distinct, counts = np.unique(values, return_counts=True)
    found: list[float] = []
    ordinary = np.flatnonzero(~np.isin(distinct, _CODES))
    if not len(ordinary):
        return found
    # Outward from the ordinary values, a code that lies near them is one of them.
    low, high = ordinary[0], ordinary[-1]
    for step, index in ((-1, low - 1), (1, high + 1)):
        while 0 <= index < len(distinct):
            beyond = slice(0, index + 1) if step < 0 else slice(index, None)
            others = slice(low, high + 1)
            if _stands_apart(distinct[index], counts[index], distinct[others], counts[others]):
                found += distinct[beyond].tolist()
                break
            low, high, index = min(low, index), max(high, index), index + step
    return found


def _stands_apart(code: float, count: int, others: Array, counts: Integers) -> bool:
    """The shorter the code, the likelier it is a count or a dose, so the farther it must be."""
    if counts.sum() < _FEWEST_OTHERS:
        return False
    gap, spread = max(others[0] - code, code - others[-1]), others[-1] - others[0]
    only_negative = code < 0 <= others[0]
    if abs(code) > 9:
        if only_negative:
            return True
        if abs(code) >= 100:
            return gap > spread / (2 if count > 1 else 1)
        if gap <= 2:
            return False
        doses = len(others) < 4 and count > counts.sum() / 4
        return gap > 3 * spread or (count > 1 and gap > spread / 2 and not doses)
    if count > counts.sum() / 3 or len(others) < 2:
        return False
    if only_negative:
        return gap > spread or (count > 1 and gap > 2 * np.diff(others[:6]).max())
    return count > 1 and gap >= 0.75 * spread and not (others % 1).any() and gap >= 3
