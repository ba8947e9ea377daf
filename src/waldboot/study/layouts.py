"""Lays cells out in rows and columns, as their family's tables are printed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from waldboot.simulation.engine.cell import Cell
from waldboot.study.forms import form_of
from waldboot.study.forms.form import Form, as_text


@dataclass(frozen=True)
class LayoutRow:
    """A printed line: the cell's position, its scenario columns, and each statistic's measure."""

    cell: int
    scenario: dict[str, str]
    statistics: dict[str, str]


def layout(cells: Sequence[Cell]) -> list[LayoutRow]:
    """The printed columns, and after them any other parameter that a cell moves off its default."""
    form, fields = form_of(cells[0].family), type(cells[0]).model_fields
    names = form.parameters.split() or [name for name in fields if name not in Cell.model_fields]
    changed = {name for cell in cells for name in cell.parameters()} - set(form.hidden)
    changed -= {name for name in form.unprinted if len({getattr(c, name) for c in cells}) == 1}
    names += [name for name in _fields(cells[0]) if name in changed and name not in names]
    columns = [column for name in names for column in _columns(name, cells, form)]
    rows = []
    for index, cell in enumerate(cells):
        scenario = {label: values[index] for label, values in columns}
        lines = form.lines(cell) if callable(form.lines) else form.lines
        rows += [LayoutRow(index, scenario | extra, statistics) for extra, statistics in lines]
    return rows


def _fields(cell: Cell) -> list[str]:
    """Lists first, since they continue the printed columns of the groups."""
    return sorted(
        type(cell).model_fields, key=lambda name: not isinstance(getattr(cell, name), tuple)
    )


def _columns(name: str, cells: Sequence[Cell], form: Form) -> Iterable[tuple[str, list[str]]]:
    """A parameter's label and values. A list with one entry a group gets one column a group."""
    values = [form.instead(cell).get(name, getattr(cell, name)) for cell in cells]
    label = form.labels.get(name, name)
    if not label.endswith("#"):
        return [(label, list(map(as_text, values)))]
    # The papers measure each sigma against the first group's, and print no column for that.
    first = 1 if name == "sigmas" and all(each[0] == 1 for each in values) else 0
    return [
        (f"{label[:-1]}{i + 1}", [as_text(each[i]) if i < len(each) else "" for each in values])
        for i in range(first, max(map(len, values)))
    ]
