"""R's .rds and .rda files. They are only parsed: nothing in them is run."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from waldboot.data import limits
from waldboot.data.account import Reading
from waldboot.data.columns import Columns
from waldboot.data.options import ReadOptions
from waldboot.data.readers.frames import from_frame
from waldboot.data.readers.packages import with_labels
from waldboot.errors import InputError
from waldboot.presentation.wording import listed, suggestion


def read_r(content: bytes, options: ReadOptions, reading: Reading) -> Columns:
    import rdata

    sequences = dict(rdata.parser.DEFAULT_ALTREP_MAP)
    for name in (b"compact_intseq", b"compact_realseq"):
        sequences[name] = partial(_sequence, sequences[name], [])
    parsed = rdata.parser.parse_data(
        content, altrep_constructor_dict=sequences, extension=f".{reading.format}"
    )
    classes: Any = {**rdata.conversion.DEFAULT_CLASS_MAP, **_CLASSES}
    classes["data.frame"] = partial(_frame, rdata.conversion.dataframe_constructor)

    def convert(each: Any) -> Any:
        whole = replace(parsed, object=each)
        return rdata.conversion.convert(whole, classes, default_encoding=options.encoding)

    if reading.format == "rda":
        found = _chosen(dict(_entries(parsed.object)), convert, options.sheet, reading)
    else:
        found = convert(parsed.object)
    frame = _as_table(found, options.wide)
    if frame is None:
        raise InputError("this R object is not a data frame, a matrix or a vector")
    frame.columns = pd.Index(map(str, frame.columns))
    if frame.index.dtype.kind not in "iu":
        frame.insert(0, "", frame.index, allow_duplicates=True)
    frame.index = pd.RangeIndex(1, len(frame) + 1)
    return from_frame(frame, options, reading)


def _entries(pairs: Any) -> Iterator[tuple[str, Any]]:
    """Of one of R's linked lists, such as a workspace or an object's attributes."""
    while pairs is not None and pairs.info.type.name == "LIST":
        symbol = pairs.tag.referenced_object or pairs.tag
        value, pairs = pairs.value
        yield symbol.value.value.decode(errors="replace"), value


def _chosen(
    objects: Mapping[str, Any], convert: Callable[[Any], Any], name: str | None, reading: Reading
) -> Any:
    """The named object, or the only table. Nothing else in the workspace is converted."""
    if name is None:
        names = (
            [key for key, each in objects.items() if "row.names" in dict(_entries(each.attributes))]
            or [key for key, each in objects.items() if "dim" in dict(_entries(each.attributes))]
            or list(objects)
        )
        if len(names) != 1:
            held = listed(names or ["no data"])
            raise InputError(f"this R file holds {held}. Name one table with --sheet")
        [name] = names
    elif name not in objects:
        raise InputError(f"there is no object '{name}'. {suggestion(name, objects)}")
    reading.sheet = name
    return convert(objects[name])


def _as_table(found: Any, wide: bool) -> pd.DataFrame | None:
    if isinstance(found, Mapping) and found and all(np.ndim(each) == 1 for each in found.values()):
        even = len(set(map(len, found.values()))) == 1
        return pd.DataFrame({k: pd.Series(v) for k, v in found.items()}) if even or wide else None
    if hasattr(found, "to_pandas") and found.ndim <= 2:  # a matrix or vector with names
        found = found.to_pandas()
    if isinstance(found, pd.DataFrame) and found.columns.dtype.kind not in "iu":
        return found
    if isinstance(found, np.ndarray | pd.Series | pd.DataFrame) and found.ndim in (1, 2):
        frame = pd.DataFrame(found)
        return frame.set_axis([f"V{index + 1}" for index in range(frame.shape[1])], axis=1)
    return None


def _sequence(expand: Any, lengths: list[float], state: Any) -> Any:
    """R stores 1:n as its ends, so a few bytes can stand for any number of values."""
    lengths.append(float(state.value[0]))
    limits.check("or more values", sum(lengths), limits.VALUES)
    return expand(state)


def _frame(construct: Any, columns: Any, attributes: Mapping[str, Any]) -> pd.DataFrame:
    if len(columns) < len(attributes.get("names", ())):
        raise InputError("two columns of the data frame have one name. Give each its own")
    flat = {}
    for name, column in columns.items():
        if np.ndim(column) > 1 and np.size(column) != len(column):
            raise InputError(f"the column '{name}' of the data frame is itself a table")
        flat[name] = np.ravel(column) if np.ndim(column) > 1 else column  # as scale() gives
    return construct(flat, attributes)


def _moments(unit: Any, values: Any, _: Mapping[str, Any]) -> Any:
    return pd.to_datetime(np.ma.filled(np.ma.asarray(values, float), np.nan), unit=unit).array


def _labelled(values: Any, attributes: Mapping[str, Any]) -> Any:
    """A column that haven brought from SPSS or Stata."""
    column = pd.Series(values)
    low, high = attributes.get("na_range", (np.inf, -np.inf))
    column = column.mask(column.isin(np.asarray(attributes.get("na_values", []))))
    if column.dtype.kind in "iuf":
        column = column.mask(column.between(low, high))
    labels: Any = attributes.get("labels")
    if not hasattr(labels, "to_pandas"):
        return column.array
    categories = with_labels(column, {code: str(text) for text, code in labels.to_pandas().items()})
    return column.array if categories is None else categories


_CLASSES = {
    "Date": partial(_moments, "D"),
    "POSIXct": partial(_moments, "s"),
    "haven_labelled": _labelled,
}
