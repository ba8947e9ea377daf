"""The numbers that a factor's labels stand for, and the order in which to show the labels."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from waldboot.data import dates, numerals

_NUMBER = r"(?:\d+(?:[.,]\d+)*|[.,]\d+)(?:e[-+]?\d+)?"
_AMOUNT = re.compile(rf"(?P<before>\D*?)(?P<sign>[-+−]?)(?P<number>{_NUMBER})(?P<after>\D*)", re.I)
_RANGE = re.compile(rf"(?P<below><|≤|under )?[>≥]?=? ?(?P<start>{_NUMBER})(\+| ?(-|–|to) ?\d.*|$)")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):(\d\d)(?::(\d\d(?:\.\d+)?))?")
_AROUND_WORDS = " _.:=()"

_PREFIXES = {"k": 1e3, "": 1, "d": 0.1, "c": 0.01, "m": 1e-3, "[μu]|mc": 1e-6, "n": 1e-9}
_DAY = 86_400
# For each kind of quantity, the sizes of its units by their spellings in folded case.
_UNITS: list[dict[str, float]] = [
    {
        "ms": 1e-3,
        "s|secs?|seconds?": 1,
        "mins?|minutes?": 60,
        "h|hrs?|hours?": 3600,
        "d|days?": _DAY,
        "w|wks?|weeks?": 7 * _DAY,
        "mos?|months?": 365.25 / 12 * _DAY,
        "y|yrs?|years?": 365.25 * _DAY,
    },
    *(
        {f"({prefix}){base}": size for prefix, size in _PREFIXES.items()}
        for base in ("g", "l", "m", "mol", "g/kg", "g/l", "g/ml")
    ),
]


@dataclass(frozen=True)
class Scale:
    """The number that each level stands for, in a `unit` such as "mg" or "day", or in none."""

    values: Mapping[str, float]
    unit: str = ""


def scale_of(levels: Sequence[str]) -> Scale | None:
    """For labels such as 3, day -7, 0.25 mg, 30 min beside 2 h, 08:30 or 28/3/2021.

    It is None unless each label has one clear number, and the numbers differ.
    """
    if dates.kind(cells := pa.array(levels, pa.string())) == "dates":
        readings = dates.readings_in_days(cells)
        found = (readings[0] - readings[0].min(), "day") if len(readings) == 1 else None
    else:
        found = _clock_times(levels) or _amounts(levels)
    if found is None:
        return None
    values, unit = found
    if len(set(values)) < len(levels) or not np.isfinite(values).all():
        return None
    return Scale(dict(zip(levels, map(float, values), strict=True)), unit)


def in_order(levels: Sequence[str]) -> list[str]:
    """By their values, if they have any. Otherwise they stay as they are given."""
    if scale := scale_of(levels):
        return sorted(levels, key=scale.values.__getitem__)
    if dates.kind(cells := pa.array(levels, pa.string())) == "dates":
        orders = {tuple(np.argsort(days)) for days in dates.readings_in_days(cells)}
        return [levels[place] for place in orders.pop()] if len(orders) == 1 else list(levels)
    ranges = [found for level in levels if (found := _RANGE.match(level.casefold()))]
    if len(ranges) == len(levels) and (starts := _numbers([each["start"] for each in ranges])):
        keys = [(start, not each["below"]) for start, each in zip(starts, ranges, strict=True)]
        return [level for _, level in sorted(zip(keys, levels, strict=True))]
    if len({re.sub(r"\d+", "0", level.casefold()) for level in levels}) == 1:
        return sorted(levels, key=naturally)
    return list(levels)


def naturally(label: str) -> list[tuple[str, int, str]]:
    """A key by which week2 comes before week10."""
    parts = re.findall(r"([^0-9]*)0*([0-9]*)", label.casefold())
    return [(text, len(digits), digits) for text, digits in parts]


def _clock_times(levels: Sequence[str]) -> tuple[list[float], str] | None:
    clocks = [found for level in levels if (found := _CLOCK.fullmatch(level))]
    if len(clocks) < len(levels):
        return None
    parts = np.array([each.groups("0") for each in clocks], dtype=float).reshape(-1, 4)
    return (parts @ [24, 1, 1 / 60, 1 / 3600]).tolist(), "h"


def _amounts(levels: Sequence[str]) -> tuple[list[float], str] | None:
    """The words around the numbers must be the same in all, or be units of one kind."""
    parts = [found for level in levels if (found := _AMOUNT.fullmatch(level))]
    if len(parts) < len(levels) or not (numbers := _numbers([each["number"] for each in parts])):
        return None
    hyphens = all(each["sign"] == "-" and each["before"][-1:].isalpha() for each in parts)
    if not hyphens:  # those of dose-1 and dose-2 are no signs
        signs = (-1 if each["sign"] in ("-", "−") else 1 for each in parts)
        numbers = [sign * number for sign, number in zip(signs, numbers, strict=True)]
    before = [each["before"].strip(_AROUND_WORDS) for each in parts]
    after = [each["after"].strip(_AROUND_WORDS) for each in parts]
    for shared, units in ((before, after), (after, before)):
        if len({word.casefold() for word in shared}) > 1:
            continue
        needed = [unit for unit, number in zip(units, numbers, strict=True) if number or unit]
        if len({unit.casefold().removesuffix("s") for unit in needed}) == 1:
            leading_unit = shared[0].lower() if _sizes(shared[:1]) and len(shared[0]) > 1 else ""
            return numbers, needed[0] or leading_unit  # as in 7 mg, or else as in day 7
        if needed and (sizes := _sizes(needed)):
            least = min(sizes, key=sizes.__getitem__)
            ratios = (sizes.get(unit, 0) / sizes[least] for unit in units)
            return [float(f"{a * b:.12g}") for a, b in zip(numbers, ratios, strict=True)], least
    return None


def _sizes(units: Sequence[str]) -> dict[str, float] | None:
    """Of these units, if all are of one kind."""
    for kind in _UNITS:
        found = {
            unit: size
            for unit in units
            for spelling, size in kind.items()
            if re.fullmatch(spelling, unit.casefold())
        }
        if len(found) == len(set(units)):
            return found
    return None


def _numbers(texts: Sequence[str]) -> list[float] | None:
    for decimal in ".,":
        if (found := numerals.read(pa.array(texts, pa.string()), decimal)) is not None:
            return list(found.to_pylist())
    return None
