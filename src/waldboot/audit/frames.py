"""Runs as pandas frames, beside the columns of their scenarios."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from waldboot.audit.holdings import Holding
from waldboot.simulation.demand import Demand
from waldboot.simulation.engine.runner import Runs
from waldboot.simulation.families.comparison import Comparison
from waldboot.simulation.storage.spans import counted_from, overlap
from waldboot.study.layouts import layout
from waldboot.study.tables import Table


class ScenarioRows(NamedTuple):
    """The rows of a table that have the same data: all of a cell's, or a comparison's of one shift.

    `other_shifts` are those of the cell's other rows.
    """

    row: int
    columns: dict[str, str]
    shift: float | None = None
    other_shifts: Sequence[float] = ()

    @classmethod
    def of(cls, row: int, columns: dict[str, str], demand: Demand) -> ScenarioRows:
        if not isinstance(demand.cell, Comparison):
            return cls(row, columns)
        shift = float(columns["shift"])
        return cls(row, columns, shift, [x for x in demand.cell.shifts if x != shift])

    def names(self, stored: Sequence[Any]) -> dict[Any, str]:
        """What each of its own outcomes is called, now that the shift is a column."""
        others = tuple(f"@{shift!r}" for shift in self.other_shifts)
        own = (name for name in stored if not name.endswith(others))
        names = {name: name.removesuffix(f"@{self.shift!r}") for name in own}
        return names | ({"row": "outcome_row"} if "row" in names else {})

    def labelled(self, stored: pd.DataFrame) -> pd.DataFrame:
        """A plugin may have given a parameter the name of an outcome."""
        names = self.names(list(stored))
        taken = {"row", *names.values()}
        labels = {f"scenario_{k}" if k in taken else k: v for k, v in self.columns.items()}
        scenario = pd.DataFrame({"row": self.row, **labels}, stored.index)
        return pd.concat([scenario, stored[list(names)].rename(columns=names)], axis=1)


def scenarios_of(table: Table) -> dict[int, list[ScenarioRows]]:
    """Those of each cell, by its position. A column in which a scenario's rows differ is left out.

    Such a column, as `method` is, only says which outcomes a row shows.
    """
    found: dict[int, dict[float | None, ScenarioRows]] = {}
    for number, row in enumerate(layout([each.cell for each in table.demands]), start=1):
        new = ScenarioRows.of(number, dict(row.scenario), table.demands[row.cell])
        first = found.setdefault(row.cell, {}).setdefault(new.shift, new)
        for name in [k for k, v in first.columns.items() if new.columns.get(k) != v]:
            del first.columns[name]
    return {place: list(own.values()) for place, own in found.items()}


def typed(texts: pd.Series[Any]) -> pd.Series[Any]:
    """A scenario's column as flags or numbers, if that is what all its values are."""
    if texts.isin(["true", "false"]).all():
        return texts == "true"
    try:
        return pd.to_numeric(texts)
    except ValueError:
        return texts


def stored_frame(holding: Holding, faults: list[str]) -> pd.DataFrame:
    """The wanted runs that every part has. Where chunks overlap, the earlier one counts."""
    pieces: dict[str, list[Runs]] = {part: [] for part in holding.folders}
    numbers: dict[str, list[int]] = {part: [] for part in holding.folders}
    for file, chunk in holding.sound(faults):
        taken = numbers[file.part]
        if span := overlap(file.span, range(taken[-1] + 1 if taken else 0, holding.wanted)):
            taken.extend(span)
            pieces[file.part].append(chunk.runs(counted_from(file.span.start, span)))
    if not all(pieces.values()):
        return pd.DataFrame()
    return outcome_frame({part: (numbers[part], Runs.join(own)) for part, own in pieces.items()})


def outcome_frame(parts: Mapping[str, tuple[Sequence[int], Runs]]) -> pd.DataFrame:
    """From each part's runs and their numbers from 0. A failed run's outcomes are missing."""
    frames = []
    for part, (numbers, found) in parts.items():
        frame = pd.DataFrame(dict(found.outcomes), pd.Index(np.add(numbers, 1), name="run"))
        if found.failed.any():  # only pandas' own types have room for a missing flag
            frame = frame.apply(lambda column: pd.Series(pd.array(column.to_numpy()), column.index))
            frame.loc[found.failed] = pd.NA
        frame = pd.concat([pd.Series(found.failed, frame.index, name="failed"), frame], axis=1)
        frames.append(frame.add_prefix(f"{part}/" if part else ""))
    return pd.concat(frames, axis=1, join="inner").copy().reset_index()
