"""A computed table. It holds all that its files and the reports show, so they need no runs."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, Literal

from pydantic import BaseModel

from waldboot.presentation.wording import capitalized
from waldboot.simulation.registry import is_built_in
from waldboot.streams import RELEASED
from waldboot.study.forms import form_of
from waldboot.study.forms.form import Form
from waldboot.study.published import PrintedLayout, printed_layout
from waldboot.study.tables import Reading


class Entry(BaseModel):
    """One value. It has no estimate if fewer than two of its runs succeeded."""

    statistic: str
    kind: Literal["coverage", "rejection", "mean", "ratio"]
    runs: int
    estimate: float | None = None
    mcse: float | None = None
    nominal: float | None = None
    null_holds: bool = False
    limit: float | None = None
    printed: str | None = None
    z: float | None = None

    @property
    def is_rate(self) -> bool:
        return self.kind in ("coverage", "rejection")

    @property
    def published(self) -> float | None:
        return None if self.printed is None else float(self.printed)


class ResultRow(BaseModel):
    """A printed line. `cell` is its cell's position in the table."""

    cell: int
    scenario: dict[str, str]
    entries: list[Entry]


class CellRecord(BaseModel):
    """Where a cell's numbers came from. `runs` includes the `failed` ones."""

    identity: str
    parameters: dict[str, Any]
    fingerprint: str
    runs: int
    failed: int
    failure_causes: list[str]
    tallies: dict[str, int]
    cpu_seconds: float
    libraries: list[str]
    streams: list[str] = [RELEASED]


class Performance(BaseModel):
    """One test in one scenario. Each list of powers follows the scenario's `shifts`."""

    level: float
    power: list[float]
    adjusted: list[float]
    null_shares: list[float]
    """The share of null p-values up to each of the comparison's `points`."""


class ScenarioRecord(BaseModel):
    """A test has a performance unless it did not run, or gave fewer than two p-values."""

    data: str
    """Scenarios that agree in this were given the same data sets."""
    shifts: list[float]
    """All but zero."""
    performances: dict[str, Performance]
    failed: dict[str, int]
    not_run: dict[str, str]


class Compared(BaseModel):
    """What a table of the family `comparison` holds beyond its rows.

    `gap_errors` has the standard error of each test's gap in power to the reference test.
    """

    tests: list[str]
    points: list[float]
    scenarios: list[ScenarioRecord]
    gap_errors: dict[str, float] = {}


class TableResult(BaseModel):
    id: str
    title: str
    family: str
    reading: Reading
    note: str
    headers: dict[str, str] = {}
    about: str
    seed: int
    target_mcse: float | None
    printed_id: str | None
    printed_runs: int | None
    source: str | None
    rows: list[ResultRow]
    cells: list[CellRecord]
    compared: Compared | None = None

    def entries(self) -> Iterator[Entry]:
        return (entry for row in self.rows for entry in row.entries)

    @property
    def statistics(self) -> list[str]:
        return list(dict.fromkeys(entry.statistic for entry in self.entries()))

    @cached_property
    def form(self) -> Form:
        return form_of(self.family, self.headers)

    @property
    def layout(self) -> PrintedLayout | None:
        return printed_layout(self.printed_id) if self.printed_id else None

    @property
    def family_name(self) -> str:
        return capitalized(self.form.name.replace("_", " "))

    @property
    def caption(self) -> str:
        return self.title or self.family_name

    def is_of(self, *families: str) -> bool:
        """Whether it is of one of these built-in families, whose names a plugin may have taken."""
        return self.family in families and is_built_in(self.family)

    @property
    def stands_for_print(self) -> bool:
        """Whether it is our version of a printed table, and not that table's as-stated twin."""
        return self.printed_id is not None and self.reading != "as-stated"

    @property
    def is_misprinted(self) -> bool:
        return self.printed_id is not None and self.reading in ("corrected", "unexplained")

    @property
    def fewest_runs(self) -> int:
        return min(cell.runs - cell.failed for cell in self.cells)

    @cached_property
    def varying(self) -> list[str]:
        """The scenario columns that are not the same in every row."""
        first = self.rows[0].scenario
        return [key for key in first if any(row.scenario[key] != first[key] for row in self.rows)]

    @cached_property
    def failed(self) -> int:
        return sum(cell.failed for cell in self.cells)

    @cached_property
    def streams(self) -> list[str]:
        """The names of the random streams that its runs came from."""
        return sorted({name for cell in self.cells for name in cell.streams})

    @property
    def failed_tests(self) -> int:
        """How often one of several tests gave no p-value. The run counts for the other tests."""
        if self.compared:
            return sum(sum(each.failed.values()) for each in self.compared.scenarios)
        rows = {row.cell: row for row in self.rows}.values()
        return sum(self.lost_runs(row, each.statistic) for row in rows for each in row.entries)

    def lost_runs(self, row: ResultRow, statistic: str) -> int:
        """Those in which one test alone failed, in the families whose tests can."""
        if not self.is_of("effects", "follow_up"):
            return 0
        cell = self.cells[row.cell]
        own = (each for each in row.entries if each.statistic == statistic)
        return sum(cell.runs - cell.failed - each.runs for each in own)

    def counts(self, row: ResultRow) -> dict[str, int]:
        """The extra columns of a table whose rows need not rest on the same number of runs."""
        cell = self.cells[row.cell]
        if self.failed:
            return {"runs": cell.runs - cell.failed, "failed": cell.failed}
        return {"runs": cell.runs} if self.target_mcse else {}
