"""A table as data: CSV in the printed layout, and long Parquet."""

import csv
import io
import re
from pathlib import Path

from waldboot.files import replacing
from waldboot.reporting.results import TableResult

_NUMBERS = re.compile(r"[-+0-9.e ]+")
_LONG_TYPES = {
    "table": "str",
    "row": "int64",
    "statistic": "str",
    "estimate": "float64",
    "mcse": "float64",
    "runs": "int64",
    "published": "float64",
    "z": "float64",
}


def printed_csv(table: TableResult) -> str:
    """`row`, the scenario, and the statistics at full precision."""
    counts = table.counts(table.rows[0])
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    statistics = table.statistics
    writer.writerow(map(_inert, ["row", *table.rows[0].scenario, *statistics, *counts]))
    for number, row in enumerate(table.rows, start=1):
        estimates = {entry.statistic: entry.estimate for entry in row.entries}
        scenario = map(_inert, row.scenario.values())
        values = map(estimates.get, statistics)
        writer.writerow([number, *scenario, *values, *table.counts(row).values()])
    return text.getvalue()


def write_long_parquet(table: TableResult, path: Path) -> None:
    """One row for each value. Where nothing was printed, `published` and `z` are null."""
    import pandas as pd  # slow to import, and needed only here

    records = [
        (table.id, number, e.statistic, e.estimate, e.mcse, e.runs, e.published, e.z)
        for number, row in enumerate(table.rows, start=1)
        for e in row.entries
    ]
    frame = pd.DataFrame(records, columns=list(_LONG_TYPES)).astype(_LONG_TYPES)
    with replacing(path) as scratch:
        frame.to_parquet(scratch, index=False)


def _inert(text: str) -> str:
    """Keep a spreadsheet from taking text for a formula."""
    risky = text.startswith(("=", "+", "-", "@", "\t", "\r")) and not _NUMBERS.fullmatch(text)
    return f"'{text}" if risky else text
