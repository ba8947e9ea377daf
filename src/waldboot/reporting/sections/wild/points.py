"""What both steps of the wild bootstrap study show: each procedure's rate against its ϑ."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from matplotlib.figure import Figure

from waldboot.presentation.canvas import Picture, legend, style
from waldboot.presentation.wording import counted
from waldboot.reporting.tables.rates import grouped
from waldboot.reporting.tables.results import CellRecord, TableResult
from waldboot.simulation.families.wild_size.designs import ALPHAS
from waldboot.simulation.registry import is_built_in

SURVIVORS = {"3:T:m:1:T:T:T": (0.077, 0.033, 0.050), "3:T:m:2:T:T:T": (0.067, 0.080, 0.033)}
"""Those of Section 8.3 of the paper, with their rates at the 5% level for n = 10, 20 and 30."""
PRINTED_DESIGNS = 150

_MOST_CELLS = 6


class Panel(NamedTuple):
    """`kinds` holds the points (ϑ, rate) under each label of the legend."""

    cell: CellRecord
    alpha: float
    kinds: Mapping[str, Iterable[tuple[float, float]]]


def cells_of(
    tables: Sequence[TableResult], family: str
) -> Iterator[tuple[CellRecord, dict[str, dict[str, float]]]]:
    """The first few distinct cells that have estimates, each with its columns by procedure."""
    found = {}
    for table in (each for each in tables if each.family == family and is_built_in(family)):
        for position, rows in grouped(table.rows, lambda row: row.cell).items():
            values = {
                row.scenario["procedure"]: {
                    e.statistic: e.estimate for e in row.entries if e.estimate is not None
                }
                for row in rows
            }
            if all(values.values()):
                found[table.cells[position].identity] = table.cells[position], values
    yield from list(found.values())[:_MOST_CELLS]


def scatter(name: str, caption: str, labels: tuple[str, str], panels: Sequence[Panel]) -> Picture:
    """A row of panels for each cell, with the levels side by side. `labels` name the axes."""
    rows = len(panels) // len(ALPHAS)

    def draw(figure: Figure) -> None:
        grid = figure.subplots(rows, len(ALPHAS), sharex=True, sharey=True, squeeze=False)
        for axes, (cell, alpha, kinds) in zip(grid.flat, panels, strict=True):
            for series, (label, kind) in enumerate(kinds.items()):
                points = sorted(set(kind))
                x, y = ([point[axis] for point in points] for axis in (0, 1))
                axes.plot(x, y, ls="", mfc="none", mew=0.6, label=label, **style(series))
            axes.axvline(alpha, color="#555555", lw=0.6, ls="--")
            axes.axhline(alpha, color="#555555", lw=0.6)
            axes.axhline(3 * alpha, color="#555555", lw=0.6, ls=":")
            title = f"n = {cell.parameters['n']}, α = {alpha:g}"
            axes.set(title=title, xlabel=labels[0], ylabel=labels[1])
            axes.label_outer()
        legend(figure)

    replications = min(each.cell.parameters["replications"] for each in panels)
    caption += (
        " The dashed and solid lines are at α, and the dotted at 3α. A rate rests on "
        f"{counted(replications, 'data set')}, so its standard error is at most "
        f"{0.5 / replications**0.5:.3f}."
    )
    return Picture(name, caption, 0.6 + 1.9 * rows, draw)
