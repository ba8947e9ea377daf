"""The printed figures in config/published, and how they stand on their pages."""

import csv
from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from waldboot.locations import PUBLISHED
from waldboot.study.spec.yaml_files import read_yaml

LAYOUTS = PUBLISHED / "layouts.yaml"


class PrintedLabel(BaseModel, extra="forbid"):
    heading: str
    text: str
    length: str | None = None
    once: bool = False


class PrintedLayout(BaseModel, extra="forbid"):
    """The head of layouts.yaml explains the fields."""

    labels: list[PrintedLabel]
    words: dict[str, dict[str, str]] = {}
    headings: dict[str, str] = {}
    decimals: int
    legend: str
    note: str = ""

    def labels_of(self, scenario: Mapping[str, str]) -> list[str]:
        """The texts before the numbers of a row, with none left out."""
        values = {k: self.words.get(k, {}).get(value, value) for k, value in scenario.items()}
        of_lengths = scenario.get("measure") == "length"
        return [
            label.length if of_lengths and label.length else label.text.format_map(values)
            for label in self.labels
        ]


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
def printed_layout(table_id: str) -> PrintedLayout:
    merged: dict[str, Any] = {}
    for entry in _layouts():
        if any(fnmatchcase(table_id, pattern) for pattern in entry["tables"]):
            merged |= entry
    del merged["tables"]
    return PrintedLayout(**merged)


@cache
def _layouts() -> list[dict[str, Any]]:
    return read_yaml(LAYOUTS)


@cache
def _read(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8", newline="") as lines:
        return list(csv.DictReader(lines))
