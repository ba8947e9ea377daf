"""Arrow columns to and from numpy, through their buffers.

pyarrow's own conversions import pandas, which takes about as long as a small job's work.
"""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray


def to_arrow(values: NDArray[Any], valid: NDArray[np.bool_] | None = None) -> pa.Array:
    """Flags, numbers or text. An entry that is not `valid` becomes null."""
    if values.dtype.kind == "U":
        encoded = [text.encode() for text in values]
        offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int32)
        kind, data = pa.string(), [offsets, b"".join(encoded)]
    else:
        kind = pa.from_numpy_dtype(values.dtype)
        data = [_bits(values) if values.dtype == bool else np.ascontiguousarray(values)]
    nulls = None if valid is None else pa.py_buffer(_bits(valid))
    return pa.Array.from_buffers(kind, len(values), [nulls, *map(pa.py_buffer, data)])


def to_numpy(column: pa.ChunkedArray) -> NDArray[Any]:
    """Flags or numbers. What stands in place of a null is arbitrary."""
    array = pa.concat_arrays(column.chunks)
    data = np.frombuffer(array.buffers()[1], np.uint8)
    if array.type == pa.bool_():
        return np.unpackbits(data, count=len(array), bitorder="little").astype(bool)
    letter = "f" if pa.types.is_floating(array.type) else str(array.type)[0]
    return np.frombuffer(data, f"{letter}{array.type.byte_width}", len(array))


def _bits(flags: NDArray[np.bool_]) -> NDArray[np.uint8]:
    return np.packbits(flags, bitorder="little")
