"""The files of SPSS, Stata and SAS, with their value labels, missing values and weights."""

import io
import math
import re
import struct
from collections.abc import Callable
from typing import Any

import pandas as pd

from waldboot.data import limits
from waldboot.data.account import Reading
from waldboot.data.columns import Columns
from waldboot.data.options import ReadOptions
from waldboot.data.readers.frames import FileColumn, from_columns, labelled, unreadable

_SAV_HEADER, _SAV_VARIABLE = 176, 32  # bytes


def read_package(suffix: str, content: bytes, options: ReadOptions, reading: Reading) -> Columns:
    """`suffix` names a reader of pyreadstat, such as "sav"."""
    import pyreadstat

    given: dict[str, Any] = {}
    if options.encoding and suffix != "por":
        given["encoding"] = options.encoding

    def load(**keywords: Any) -> Any:
        return getattr(pyreadstat, f"read_{suffix}")(io.BytesIO(content), **given, **keywords)

    missing_ranges = {"user_missing": True} if suffix == "sav" else {}
    _, about = load(metadataonly=True, **missing_ranges)
    rows, width = max(about.number_rows or 0, 0), max(about.number_columns, 1)
    limits.check("values", rows * width, limits.VALUES)
    if not rows:  # some files do not give their number
        given["row_limit"] = limits.VALUES // width + 1
    frame, labels = _readable(load, about.column_names)
    with_codes = [name for name in about.missing_ranges if name in frame]
    stored = load(user_missing=True, usecols=with_codes)[0] if with_codes else {}

    def column(name: str) -> FileColumn:
        if name not in frame:
            return unreadable("values that cannot be decoded, such as a date out of range")
        if name not in stored and name not in labels:
            return FileColumn(frame[name].array)
        values = stored.get(name, frame[name])
        return labelled(values, frame[name].isna() & values.notna(), labels.get(name, {}), options)

    weight = _WEIGHTS[suffix](content, about) if suffix in _WEIGHTS else None
    if weight in frame and (frame[weight] != 1).any():
        reading.warnings.append(
            f"The file weights its cases by '{weight}', but waldboot uses no weights and counts "
            "each row once. If the weight is a number of cases, repeat each row so often first."
        )
    columns = [(name, column(name)) for name in about.column_names]
    return from_columns(columns, len(frame), options, reading)


def _readable(load: Callable[..., Any], names: list[str]) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The columns that can be decoded, and their value labels. The others are found by halving."""
    try:
        frame, about = load(usecols=names)
    except (OverflowError, ValueError):  # a damaged file has an error of pyreadstat's own
        if len(names) < 2:
            return pd.DataFrame(), {}
        halves = names[: len(names) // 2], names[len(names) // 2 :]
        (first, labels), (second, more) = (_readable(load, half) for half in halves)
        return pd.concat([first, second], axis=1), labels | more
    return frame, about.variable_value_labels


def _sav_weight(content: bytes, about: Any) -> str | None:
    """The header gives the number of the weight's record. A column of text may take several."""
    order = "<" if content[64] else ">"
    [record] = struct.unpack_from(f"{order}i", content, 76)
    start, numeric = _SAV_HEADER, 0
    for _ in range(record):
        kind, width, has_label, missing = struct.unpack_from(f"{order}4i", content, start)
        if kind != 2:
            return None
        start += _SAV_VARIABLE
        if width == 0:
            numeric += 1
        if has_label:
            [length] = struct.unpack_from(f"{order}i", content, start)
            start += 4 + 4 * math.ceil(length / 4)
        start += 8 * abs(missing)
    names = [name for name, kind in about.readstat_variable_types.items() if kind != "string"]
    return names[numeric - 1] if numeric else None


def _por_weight(content: bytes, _: Any) -> str | None:
    """The weight's record has the tag 6 and a length in base 30, after the tags 4 and 5."""
    start = re.sub(rb"[\r\n]", b"", content[:2000]).decode("latin-1")
    found = re.search(r"4[0-9A-T]+/(?:5[0-9A-T]+/)?6([0-9A-T])/", start)
    return start[found.end() :][: int(found[1], 30)] if found else None


def _dta_weight(content: bytes, _: Any) -> str | None:
    """svyset keeps it as a characteristic, whose name takes 33 bytes or, since Stata 14, 129."""
    width = 129 if re.search(rb"<release>(11[89]|12)", content[:60]) else 33
    if (start := content.find(b"_svy_wvar\0")) < 0:
        return None
    return content[start + width :][:width].partition(b"\0")[0].decode(errors="replace")


_WEIGHTS = {"sav": _sav_weight, "por": _por_weight, "dta": _dta_weight}
