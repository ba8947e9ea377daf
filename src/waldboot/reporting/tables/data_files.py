"""A table as data: CSV in the printed layout, and long Parquet."""

from io import BytesIO

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from waldboot.arrow import to_arrow
from waldboot.presentation.spreadsheets import csv_text
from waldboot.reporting.tables.results import TableResult


def printed_csv(table: TableResult) -> str:
    """`row`, the scenario, and the statistics at full precision."""
    statistics, first = table.statistics, table.rows[0]
    lines: list[list[object]] = [["row", *first.scenario, *statistics, *table.counts(first)]]
    for number, row in enumerate(table.rows, start=1):
        values = map({entry.statistic: entry.estimate for entry in row.entries}.get, statistics)
        lines.append([number, *row.scenario.values(), *values, *table.counts(row).values()])
    return csv_text(lines)


def long_parquet(table: TableResult) -> bytes:
    """One row for each value. Where nothing was printed, `published` and `z` are null."""
    entries = list(table.entries())
    rows = [number for number, row in enumerate(table.rows, start=1) for _ in row.entries]
    columns = {
        "table": to_arrow(np.full(len(entries), table.id)),
        "row": to_arrow(np.array(rows)),
        "statistic": to_arrow(np.array([entry.statistic for entry in entries])),
        "estimate": _numbers([entry.estimate for entry in entries]),
        "mcse": _numbers([entry.mcse for entry in entries]),
        "runs": to_arrow(np.array([entry.runs for entry in entries])),
        "published": _numbers([entry.published for entry in entries]),
        "z": _numbers([entry.z for entry in entries]),
    }
    pq.write_table(pa.Table.from_arrays(list(columns.values()), list(columns)), file := BytesIO())
    return file.getvalue()


def _numbers(values: list[float | None]) -> pa.Array:
    array = np.array(values, dtype=float)
    return to_arrow(array, ~np.isnan(array))
