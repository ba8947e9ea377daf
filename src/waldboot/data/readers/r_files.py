"""R's .rds and .rda files. They are only parsed: nothing in them is run."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from waldboot.data import limits
from waldboot.data.account import Reading
from waldboot.data.columns import Columns
from waldboot.data.options import ReadOptions
from waldboot.data.readers.frames import FileColumn, from_columns, unreadable
from waldboot.data.readers.r_columns import PLAIN, Vector, entries, read_column
from waldboot.errors import InputError
from waldboot.presentation.wording import listed, suggestion

_NO_TABLE = "this R object is not a data frame, a matrix or a vector"
_Named = list[tuple[str, FileColumn]]


def read_r(content: bytes, options: ReadOptions, reading: Reading) -> Columns:
    import rdata

    sequences = dict(rdata.parser.DEFAULT_ALTREP_MAP)
    for name in (b"compact_intseq", b"compact_realseq"):
        sequences[name] = partial(_sequence, sequences[name], [])
    parsed = rdata.parser.parse_data(
        content, altrep_constructor_dict=sequences, extension=f".{reading.format}"
    )

    def convert(each: Any) -> Any:
        whole = replace(parsed, object=each)
        return rdata.conversion.convert(whole, default_encoding=options.encoding)

    found = parsed.object
    if reading.format == "rda":
        found = _chosen(dict(entries(found)), options.sheet, reading)
    table = Vector(found, convert)
    if table.kind == "VEC" and "POSIXlt" not in table.get("class"):
        columns, row_names = _of_list(table, options), table.get("row.names")
    elif len(table.get("dim")) == 2:
        columns, row_names = _of_matrix(table)
    else:
        columns, row_names = [("V1", read_column(table, options))], table.get("names")
    lengths = {len(column.values) for _, column in columns if column.values is not None}
    if not lengths:
        raise InputError(f"{_NO_TABLE}: it holds {columns[0][1].declared.unreadable}")
    if len(lengths) > 1 and not options.wide:
        raise InputError(f"{_NO_TABLE}. If each part of the list is a group, pass --wide")
    rows = max(lengths)
    if len(lengths) > 1:
        columns = [(name, _padded(column, rows)) for name, column in columns]
    if any(isinstance(name, str) for name in row_names):
        columns.insert(0, ("", FileColumn(row_names)))
    return from_columns(columns, rows, options, reading)


def _chosen(objects: Mapping[str, Any], name: str | None, reading: Reading) -> Any:
    """The named object, or the only table. Nothing else in the workspace is converted."""
    if name is None:
        attributes = {key: dict(entries(each.attributes)) for key, each in objects.items()}
        frames = [key for key in objects if "row.names" in attributes[key]]
        matrices = [key for key in objects if "dim" in attributes[key]]
        names = frames or matrices or list(objects)
        if len(names) != 1:
            held = listed(names or ["no data"])
            raise InputError(f"this R file holds {held}. Name one table with --sheet")
        [name] = names
    elif name not in objects:
        raise InputError(f"there is no object '{name}'. {suggestion(name, objects)}")
    reading.sheet = name
    return objects[name]


def _of_list(table: Vector, options: ReadOptions) -> _Named:
    """A data frame is such a list. Its other attributes, such as dplyr's groups, are not read."""
    if not (names := table.get("names")):
        raise InputError(_NO_TABLE)
    columns = []
    for name, part in zip(names, table.parts(), strict=True):
        try:
            columns.append((str(name), read_column(part, options)))
        except (ValueError, TypeError, LookupError, OverflowError) as error:
            columns.append((str(name), unreadable(f"values that cannot be decoded ({error})")))
    return columns


def _of_matrix(table: Vector) -> tuple[_Named, list[Any]]:
    if (classes := table.get("class")) and not set(classes) <= PLAIN | {"xtabs"}:
        raise InputError(f"this matrix has the R class '{classes[0]}'. Save it as a data frame")
    (rows, width), values = table.get("dim"), table.values()
    margins = table.attributes["dimnames"].parts() if "dimnames" in table.attributes else []
    row_names, names = [list(x.values()) if x.kind == "STR" else [] for x in margins] or ([], [])
    names = names or [f"V{number + 1}" for number in range(width)]
    columns = [FileColumn(values[place * rows : (place + 1) * rows]) for place in range(width)]
    return list(zip(names, columns, strict=True)), row_names


def _padded(column: FileColumn, rows: int) -> FileColumn:
    """With missing values below its own, and with all that the file says of those."""
    if column.values is None:
        return column
    declared, written, lacking = column.declared, column.written, rows - len(column.values)
    if declared.codes is not None:
        declared = replace(declared, codes=np.append(declared.codes, np.full(lacking, np.nan)))
    if written is not None:
        written = pa.concat_arrays([written, pa.nulls(lacking, written.type)])
    return FileColumn(pd.Series(column.values).reindex(np.arange(rows)).array, declared, written)


def _sequence(expand: Any, lengths: list[float], state: Any) -> Any:
    """R stores 1:n as its ends, so a few bytes can stand for any number of values."""
    lengths.append(float(state.value[0]))
    limits.check("or more values", sum(lengths), limits.VALUES)
    return expand(state)
