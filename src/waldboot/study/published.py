"""The printed figures in config/published."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from waldboot.locations import PUBLISHED


@dataclass(frozen=True)
class PrintedTable:
    """`runs` is the number of runs that its values fit, which is not always the stated one."""

    id: str
    family: str
    source: str
    runs: int

    @property
    def file(self) -> Path:
        return PUBLISHED / f"{self.family}.csv"

    def rows(self) -> list[dict[str, str]]:
        """Its lines, as text, so that each value keeps its printed digits."""
        return [row for row in _read(self.file) if row["table"] == self.id]


@cache
def printed_tables() -> dict[str, PrintedTable]:
    return {
        row["table"]: PrintedTable(row["table"], row["family"], row["source"], int(row["runs"]))
        for row in _read(PUBLISHED / "index.csv")
    }


@cache
def _read(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))
