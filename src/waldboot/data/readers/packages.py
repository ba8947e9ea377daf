"""The files of SPSS, Stata and SAS, with their value labels and declared missing values."""

import io
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from waldboot.data import limits
from waldboot.data.account import Reading
from waldboot.data.columns import Columns
from waldboot.data.options import ReadOptions
from waldboot.data.readers.frames import from_frame


def read_package(suffix: str, content: bytes, options: ReadOptions, reading: Reading) -> Columns:
    """`suffix` names a reader of pyreadstat, such as "sav"."""
    import pyreadstat

    def load(**keywords: Any) -> Any:
        if options.encoding and suffix != "por":
            keywords["encoding"] = options.encoding
        return getattr(pyreadstat, f"read_{suffix}")(io.BytesIO(content), **keywords)

    _, about = load(metadataonly=True, **{"user_missing": True} if suffix == "sav" else {})
    width = max(about.number_columns, 1)
    limits.check("values", max(about.number_rows or 0, 0) * width, limits.VALUES)
    most = {} if (about.number_rows or 0) > 0 else {"row_limit": limits.VALUES // width + 1}
    frame, labelled = load(**most)

    written = {}
    if about.missing_ranges:  # the codes that were declared missing, for the account
        declared, _ = load(user_missing=True, usecols=list(about.missing_ranges), **most)
        for name, column in declared.items():
            cells = pa.array(column, from_pandas=True).cast(pa.string())
            written[frame.columns.get_loc(name)] = cells
    codes = {}
    for name, labels in labelled.variable_value_labels.items():
        if name in frame and (categories := with_labels(frame[name], labels)) is not None:
            if frame[name].dtype.kind in "iuf":
                codes[frame.columns.get_loc(name)] = frame[name].to_numpy(np.float64)
            frame[name] = categories
    frame.index = pd.RangeIndex(1, len(frame) + 1)
    return from_frame(frame, options, reading, written, codes)


def with_labels(
    column: "pd.Series[Any]", labels: Mapping[Any, str]
) -> "pd.Categorical[str] | None":
    """The column as categories in the order of their codes, if every value has a label.

    Otherwise it is a measurement of which only some values are described.
    """
    values = sorted(value for value in column.dropna().unique() if value != "")
    if not values or not all(labels.get(value, "").strip() for value in values):
        return None
    uses = Counter(labels[value] for value in values)
    names = {
        value: labels[value] if uses[labels[value]] == 1 else f"{labels[value]} ({value})"
        for value in values
    }
    return pd.Categorical(column.map(names), list(names.values()))
