"""The trials of other readings of the papers, which scripts/try_choices.py makes."""

import csv

from pydantic import BaseModel

from waldboot.locations import TEMPLATES


class ChoiceTrial(BaseModel):
    """Some `values` of a printed `table`, simulated with our reading and with another.

    `change` is the most that any of them moved. `ours` and `other` are the root mean squares of
    their z, which is near 1 for a reading that fits the print.
    """

    table: str
    values: int
    runs: int
    change: float
    ours: float
    other: float


def trials() -> dict[str, ChoiceTrial]:
    """By the name of the choice."""
    with (TEMPLATES / "article" / "trials.csv").open(encoding="utf-8", newline="") as lines:
        return {line["choice"]: ChoiceTrial.model_validate(line) for line in csv.DictReader(lines)}
