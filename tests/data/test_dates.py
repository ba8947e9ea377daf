"""Dates and times are told from labels, in any of the scripts that files use."""

import pyarrow as pa
import pytest

from waldboot.data import dates

CELLS = {
    "dates": [
        "1jan",
        "3 DÉCEMBRE 2021",
        "Mié, 3/3/2021",
        "Пнд, 2021-03-01",
        "月曜日, 2021年3月1日",
    ],
    "times": ["9am", "8:30", "1h30"],
    None: ["g1", "week 12", "march", "3 mar€", "×××, 2021-03-01"],
}


@pytest.mark.parametrize(("cell", "kind"), [(x, kind) for kind in CELLS for x in CELLS[kind]])
def test_a_column_is_of_the_kind_of_four_in_five_of_its_cells(cell, kind):
    assert dates.kind(pa.array([*[cell] * 4, "unknown", None])) == kind
    assert dates.kind(pa.array([*[cell] * 3, "unknown"])) is None
