"""Words for an error in a cell's code: which cell, which runs, and which line of a plugin."""

import json
import traceback
from collections.abc import Sequence
from pathlib import Path

from waldboot.errors import UserError
from waldboot.presentation.wording import listed
from waldboot.simulation.designs.groups.population import Population
from waldboot.simulation.engine.cell import Cell


def name_cell(cell: Cell, tables: Sequence[str] = ()) -> str:
    """Such as: table 'means', cell gamma_mean(n = 10)."""
    given = cell.model_dump(mode="json", include=_shown(cell))
    given |= {key: str(value) for key, value in cell if isinstance(value, Population)}
    values = ", ".join(
        f"{k} = {json.dumps(value, ensure_ascii=False)}" for k, value in given.items()
    )
    name = f"cell {cell.family}({values})"
    if not tables:
        return name
    noun = "table" if len(tables) == 1 else "tables"
    return f"{noun} {listed(map(repr, tables))}, {name}"


def describe(error: BaseException, plugins: Sequence[Path]) -> str:
    """The error in one line, after the runs that the store noted on it."""
    notes = "".join(f"{note}: " for note in getattr(error, "__notes__", ()))
    if isinstance(error, UserError):
        return f"{notes}{error}"
    frames = [f for f in traceback.extract_tb(error.__traceback__) if Path(f.filename) in plugins]
    place = f"{frames[-1].filename}, line {frames[-1].lineno}: " if frames else ""
    return f"{notes}{place}{type(error).__name__}: {error}"


def _shown(cell: Cell) -> set[str]:
    """The parameters that are not at their defaults, or else all of the family's own."""
    return set(cell.parameters() or type(cell).model_fields.keys() - Cell.model_fields.keys())
