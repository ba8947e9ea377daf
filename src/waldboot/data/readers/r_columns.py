"""One column of an R data frame, by its class. A class that is not known is never guessed at."""

import zoneinfo
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from waldboot.data.declared import Declared
from waldboot.data.options import ReadOptions
from waldboot.data.readers.frames import FileColumn, labelled, unreadable

Convert = Callable[[Any], Any]

# The classes whose stored values mean what they seem to.
PLAIN = {
    *("numeric", "double", "integer", "logical", "character", "AsIs", "matrix", "array", "table"),
    *("ts", "mts", "labelled", "avector", "units", "pillar_num", "formattable", "noquote"),
}
_NO_INTEGER64 = np.iinfo(np.int64).min
_PARTS_OF_TIME = ("year", "mon", "mday", "hour", "min", "sec")


def entries(pairs: Any) -> Iterator[tuple[str, Any]]:
    """Of one of R's linked lists, such as a workspace or an object's attributes."""
    while pairs is not None and pairs.info.type.name == "LIST":
        symbol = pairs.tag.referenced_object or pairs.tag
        value, pairs = pairs.value
        yield symbol.value.value.decode(errors="replace"), value


class Vector:
    """A parsed object, of which only the values and attributes that are asked for are converted."""

    def __init__(self, parsed: Any, convert: Convert) -> None:
        self._parsed, self._convert = parsed, convert
        self.kind: str = parsed.info.type.name
        self.attributes = {key: Vector(each, convert) for key, each in entries(parsed.attributes)}

    def values(self) -> Any:
        """As a pandas array, with what is NA missing."""
        info = replace(self._parsed.info, object=False)
        found = self._convert(replace(self._parsed, info=info, attributes=None))
        if self.kind in ("REAL", "CPLX"):
            return pd.Series(np.asarray(found)).array
        if self.kind == "STR":
            return pd.array(found, "string")
        return pd.Series(found, dtype="Int32" if self.kind == "INT" else "boolean").array

    def parts(self) -> list["Vector"]:
        return [Vector(each, self._convert) for each in self._parsed.value]

    def get(self, attribute: str) -> list[Any]:
        """Its values, with None for NA."""
        if attribute not in self.attributes:
            return []
        return [None if pd.isna(each) else each for each in self.attributes[attribute].values()]


def read_column(vector: Vector, options: ReadOptions) -> FileColumn:
    classes = vector.get("class")
    known = next((each for each in classes if each in _BY_CLASS), None)
    if vector.kind not in ("LGL", "INT", "REAL", "CPLX", "STR") and known != "POSIXlt":
        return unreadable("a list or a table", "In R, give each of its parts a column")
    if np.prod(vector.get("dim")[1:]) > 1:  # scale() gives a matrix of one column
        return unreadable("a matrix", "In R, give each of its parts a column")
    if known:
        return _BY_CLASS[known](vector, options)
    if classes and vector.kind != "STR" and not PLAIN & set(classes):
        return unreadable(
            f"values of the R class '{classes[0]}', which is not known here",
            "In R, convert it with as.numeric() or as.character()",
        )
    return FileColumn(vector.values(), Declared(_labels(vector)))


def _labels(vector: Vector) -> dict[Any, str]:
    """As haven and foreign keep them."""
    found = vector.attributes.get("labels") or vector.attributes.get("value.labels")
    if found is None or not found.get("names"):
        return {}
    pairs = zip(found.values().tolist(), found.get("names"), strict=True)
    return {code: text for code, text in pairs if text and not pd.isna(code)}


def _labelled(vector: Vector, options: ReadOptions) -> FileColumn:
    stored = pd.Series(vector.values())
    absent = stored.isin(vector.get("na_values"))
    if ends := vector.get("na_range"):
        absent |= stored.between(*ends).fillna(False).astype(bool)
    return labelled(stored, absent, _labels(vector), options)


def _factor(vector: Vector, options: ReadOptions) -> FileColumn:
    """A level that is NA itself, as addNA() makes it, is missing unless NA is kept."""
    levels = ["NA" if each is None and options.keep_na else each for each in vector.get("levels")]
    values = np.array([None, *levels], object)[vector.values().to_numpy(int, na_value=0)]
    return FileColumn(pd.Categorical(values, [x for x in dict.fromkeys(levels) if x is not None]))


def _integer64(vector: Vector, _: ReadOptions) -> FileColumn:
    """bit64 keeps the bits of each integer in a double."""
    bits = vector.values().to_numpy().view(np.int64)
    return FileColumn(pd.arrays.IntegerArray(bits.copy(), bits == _NO_INTEGER64))


def _moments(vector: Vector, seconds: int) -> pd.DatetimeIndex:
    values = vector.values().to_numpy(np.float64, na_value=np.nan) * seconds
    micro = np.where(np.abs(values) < 2e11, np.round(values * 1e6), np.nan)
    return pd.DatetimeIndex(micro.astype("datetime64[us]"))


def _dates(vector: Vector, _: ReadOptions) -> FileColumn:
    return FileColumn(_moments(vector, 86_400).array)


def _instants(vector: Vector, _: ReadOptions) -> FileColumn:
    """As the clocks of their time zone show them."""
    moments, zone = _moments(vector, 1), next(iter(vector.get("tzone")), "")
    try:
        local = moments.tz_localize("UTC").tz_convert(zoneinfo.ZoneInfo(zone or "UTC"))
    except (zoneinfo.ZoneInfoNotFoundError, ValueError):
        warning = f"has the unknown time zone '{zone}', and its times are read in UTC"
        return FileColumn(moments.array, Declared(warning=warning))
    return FileColumn(local.tz_localize(None).array)


def _clock_parts(vector: Vector, _: ReadOptions) -> FileColumn:
    parts = dict(zip(vector.get("names"), vector.parts(), strict=True))
    year, month, *others = np.broadcast_arrays(
        *(parts[name].values().to_numpy(np.float64, na_value=np.nan) for name in _PARTS_OF_TIME)
    )
    months = (12 * (year - 70) + month).astype("datetime64[M]")
    seconds = np.array([86_400, 3600, 60, 1]) @ others - 86_400
    return FileColumn(pd.DatetimeIndex(months + (seconds * 1e6).astype("timedelta64[us]")).array)


def _durations(vector: Vector, _: ReadOptions) -> FileColumn:
    [unit] = vector.get("units") or ["seconds"]
    return FileColumn(vector.values(), Declared(note=f"holds durations, which are read in {unit}"))


_BY_CLASS: dict[str, Callable[[Vector, ReadOptions], FileColumn]] = {
    "factor": _factor,
    "haven_labelled": _labelled,
    "integer64": _integer64,
    "Date": _dates,
    "POSIXct": _instants,
    "POSIXlt": _clock_parts,
    "difftime": _durations,
    "Duration": _durations,
    "ITime": _durations,
}
