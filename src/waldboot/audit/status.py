"""How far the tables are: their runs stored and wanted, and the time that the rest will take."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field
from typing import Self

from waldboot.audit.holdings import Holding, Key, as_built, holdings, settings_of
from waldboot.presentation.tables import Column, Row, ShownTable, as_text
from waldboot.presentation.wording import duration, listed
from waldboot.simulation.storage.spans import merged, uncovered
from waldboot.study import trial
from waldboot.study.tables import Table


@dataclass(frozen=True)
class Count:
    """Runs are those of the tables' own cells. The time, on one core, is that of all stages."""

    runs_stored: int
    runs_wanted: int
    seconds_left: float


@dataclass(frozen=True)
class Status:
    """In the `total`, a cell that several tables share counts once."""

    tables: dict[str, Count]
    total: Count
    notes: list[str]

    @classmethod
    def of(cls, tables: Sequence[Table]) -> Self:
        ledger = _Ledger(holdings(tables))
        counts = {table.id: ledger.count([table]) for table in tables}
        notes = [f"{fault} Its runs count as missing." for fault in ledger.faults]
        unfinished = (table for table in tables if counts[table.id].seconds_left)
        return cls(counts, ledger.count(tables), notes + other_settings(unfinished))

    def json(self) -> str:
        tables = [{"table": name, **asdict(count)} for name, count in self.tables.items()]
        return json.dumps({"tables": tables, **asdict(self.total), "notes": self.notes}, indent=2)

    def text(self) -> str:
        numbers = ("Runs stored", "Runs wanted", "Done", "Time left")
        columns = [Column("Table"), *(Column(each, numeric=True) for each in numbers)]
        counts = self.tables | ({"In all": self.total} if len(self.tables) > 1 else {})
        rows = [Row([name, *_in_words(count)]) for name, count in counts.items()]
        notes = ["Times are estimates for one core."] if self.total.seconds_left else []
        return as_text(ShownTable(columns, rows, notes=notes + self.notes))


def other_settings(tables: Iterable[Table]) -> list[str]:
    """A sentence for each set of tables that were last built with other settings than theirs."""
    found = defaultdict(list)
    for table in tables:
        if (built := as_built(table)) != table:
            found[" ".join(f"{k}={v}" for k, v in settings_of(built).items())].append(table.id)
    return [f"Last built with --config {words}: {listed(ids)}." for words, ids in found.items()]


@dataclass
class _Stored:
    """Each part's sound runs, with the time that they took and that the cell says they take."""

    spans: dict[str, list[range]] = field(default_factory=lambda: defaultdict(list))
    seconds: float = 0.0
    stated_seconds: float = 0.0


class _Ledger:
    """Reads every chunk once."""

    def __init__(self, held: Sequence[Holding]) -> None:
        self.faults: list[str] = []
        self._stored = {each.key: self._read(each) for each in held}
        self._slowness = self._measured(held)

    def count(self, tables: Sequence[Table]) -> Count:
        own = {Holding(each).key for table in tables for each in table.demands}
        stored, wanted, seconds = 0, 0, 0.0
        for each in holdings(tables):
            spans = self._stored.get(each.key, _Stored()).spans
            gaps = [
                gap for part in each.folders for gap in uncovered(range(each.wanted), spans[part])
            ]
            if each.key in own:  # a run is stored once every part has it
                stored += each.wanted - sum(map(len, merged(gaps)))
                wanted += each.wanted
            missing = sum(map(len, gaps)) / len(each.folders)
            seconds += missing * each.demand.seconds_per_run() * self._slowness.get(each.key, 1)
        return Count(stored, wanted, float(f"{seconds:.3g}"))

    def _read(self, holding: Holding) -> _Stored:
        stored, stated = _Stored(), holding.demand.seconds_per_run() / len(holding.folders)
        for file, chunk in holding.sound(self.faults):
            stored.spans[file.part].append(file.span)
            stored.seconds += chunk.metadata["cpu_seconds"]
            stored.stated_seconds += stated * len(file.span)
        return stored

    def _measured(self, held: Sequence[Holding]) -> dict[Key, float]:
        """How much slower each cell is than it says: by its chunks, its family's, or a trial."""
        families: dict[str, list[_Stored]] = defaultdict(list)
        for each in held:
            families[each.demand.cell.family].append(self._stored[each.key])
        of_family = {name: _slowness(stored) for name, stored in families.items()}
        unknown = [each.demand for each in held if not of_family[each.demand.cell.family]]
        timed = {each.series: each.slowness for each in trial.timed(unknown)}
        return {
            each.key: _slowness([self._stored[each.key]])
            or of_family[each.demand.cell.family]
            or timed[each.demand.series]
            for each in held
        }


def _slowness(stored: Sequence[_Stored]) -> float | None:
    stated = sum(each.stated_seconds for each in stored)
    return sum(each.seconds for each in stored) / stated if stated else None


def _in_words(count: Count) -> list[str]:
    done = 100 * count.runs_stored // count.runs_wanted
    left = duration(max(count.seconds_left, 0.1)) if count.seconds_left else "none"
    return [f"{count.runs_stored:,}", f"{count.runs_wanted:,}", f"{done}%", left]
