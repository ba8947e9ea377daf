"""Writes R objects with any attributes, by the section on serialization in R Internals."""

import struct
from dataclasses import dataclass

import numpy as np

NA = -(2**31)
_SYMBOL, _PAIRS, _CHARS, _INTEGER, _REAL, _STRINGS, _LIST, _NIL = 1, 2, 9, 13, 14, 16, 19, 254


@dataclass
class R:
    values: list
    attributes: dict


def vector(values, *classes, **attributes):
    attributes = {name.replace("__", "."): each for name, each in attributes.items()}
    return R(list(values), attributes | ({"class": list(classes)} if classes else {}))


def data_frame(columns, rows, *classes, **attributes):
    named = {"names": list(columns), "row__names": [NA, -rows]}
    return vector(columns.values(), *classes, "data.frame", **named, **attributes)


def integer64(values):
    bits = np.array([-(2**63) if each is None else each for each in values], np.int64)
    return vector(bits.view(np.float64), "integer64")


def rds(value):
    return b"X\n" + _whole(2, 0x40300, 0x20300) + _written(value)


def _whole(*numbers):
    return struct.pack(f">{len(numbers)}i", *numbers)


def _chars(text):
    if text is None:
        return _whole(_CHARS, -1)
    return _whole(_CHARS | 8 << 12, len(text.encode())) + text.encode()


def _written(value):
    value = value if isinstance(value, R) else vector(value)
    first = next(each for each in value.values if each is not None)
    if isinstance(first, R | list):
        kind, body = _LIST, b"".join(map(_written, value.values))
    elif isinstance(first, str):
        kind, body = _STRINGS, b"".join(map(_chars, value.values))
    elif isinstance(first, float):
        kind, body = _REAL, np.array(value.values, ">f8").tobytes()
    else:
        kind, body = _INTEGER, _whole(*value.values)
    for name, each in value.attributes.items():
        body += _whole(_PAIRS | 1 << 10, _SYMBOL) + _chars(name) + _written(each)
    flags = kind | ("class" in value.attributes) << 8 | bool(value.attributes) << 9
    return _whole(flags, len(value.values)) + body + _whole(_NIL) * bool(value.attributes)
