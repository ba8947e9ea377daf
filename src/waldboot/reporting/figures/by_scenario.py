"""Any table's rates against nominal, across whatever parameters vary in it."""

import textwrap
from collections.abc import Sequence
from functools import partial

from matplotlib.figure import Figure

from waldboot.reporting.figures.canvas import (
    BAND,
    Picture,
    curve,
    legend,
    nominal_band,
    panels,
    rate_label,
    style,
)
from waldboot.reporting.rates import Rate, grouped, rates_of
from waldboot.reporting.results import TableResult

_MAX_PANELS = 9
_MAX_LABELLED_CELLS = 24


def by_scenario(table: TableResult, name: str) -> Picture:
    """Curves if a number takes three or more values, and otherwise a line of dots for each cell."""
    rates = list(rates_of(table))
    cells = list({row.cell: row.scenario for row in table.rows}.values())
    varying = [key for key in table.varying if len({cell[key] for cell in cells}) > 1]
    caption = f"Table {table.id}. {table.caption.rstrip('.')}. "
    if table.id.startswith("figure-"):
        caption = f"After Figure {table.id.removeprefix('figure-')} of Rajapaksha (2021). {caption}"
    caption += (
        f"Bands and bars are {BAND} standard errors; the grey band is about the nominal rate."
    )
    if not all(rate.entry.null_holds for rate in rates):
        caption += " Where the null is false, distance from it is power."

    numbers = [key for key in varying if all(_is_number(cell[key]) for cell in cells)]
    axis = max(numbers, key=lambda key: len({cell[key] for cell in cells}), default=None)
    if axis and len(steps := grouped(cells, lambda cell: cell[axis])) >= 3:
        # A parameter that moves in step with the axis, as δ₃ may with δ₂, needs no panels.
        others = [k for k in varying if any(len({c[k] for c in s}) > 1 for s in steps.values())]
        facets = grouped(rates, lambda rate: _label(rate, others))
        if len(facets) <= min(_MAX_PANELS, len(cells) / 2):
            height = 0.7 + 2.0 * -(-len(facets) // 3)
            return Picture(name, caption, height, partial(_curves, facets, axis))
    height = 1.3 + 0.45 * len(cells) if len(cells) <= _MAX_LABELLED_CELLS else 5
    return Picture(name, caption, min(height, 8.5), partial(_dots, rates, varying))


def _curves(facets: dict[str, list[Rate]], axis: str, figure: Figure) -> None:
    grid = panels(figure, len(facets), 2 if len(facets) == 4 else min(3, len(facets)), sharey=True)
    for axes, (title, rates) in zip(grid, facets.items(), strict=True):
        for series, (method, own) in enumerate(grouped(rates, lambda rate: rate.method).items()):
            for line in grouped(own, lambda rate: rate.entry.statistic).values():
                curve(axes, ((float(r.row.scenario[axis]), r) for r in line), series, method)
        nominal_band(axes, rates)
        axes.set(title=textwrap.fill(title, 36), xlabel=axis, ylabel=rate_label(rates))
    legend(figure)


def _dots(rates: Sequence[Rate], varying: Sequence[str], figure: Figure) -> None:
    [axes] = panels(figure, 1, 1)
    methods, cells = grouped(rates, lambda r: r.method), grouped(rates, lambda r: r.row.cell)
    for series, (method, own) in enumerate(methods.items()):
        offset = 0.7 * ((series + 0.5) / len(methods) - 0.5)
        x, y, error = zip(
            *((r.value, r.row.cell + 1 + offset, BAND * r.mcse) for r in own), strict=True
        )
        axes.errorbar(
            x,
            y,
            xerr=error,
            ls="",
            elinewidth=0.7,
            label=method,
            rasterized=len(own) > 200,
            **style(series),
        )
    nominal_band(axes, rates, vertical=True)
    if len(cells) <= _MAX_LABELLED_CELLS:
        labels = [textwrap.fill(_label(own[0], varying), 44, max_lines=3) for own in cells.values()]
        axes.set_yticks([cell + 1 for cell in cells], labels)
        axes.hlines(
            [cell + 1.5 for cell in cells],
            0,
            1,
            "#dddddd",
            lw=0.5,
            transform=axes.get_yaxis_transform(),
        )
    else:
        axes.set_ylabel("Cell, in the table's order")
    axes.set(xlabel=rate_label(rates), ylim=(max(cells) + 1.5, 0.5))
    legend(figure)


def _label(rate: Rate, keys: Sequence[str]) -> str:
    return ", ".join(f"{key}={rate.row.scenario[key]}" for key in keys if rate.row.scenario[key])


def _is_number(text: str) -> bool:
    try:
        float(text)
    except ValueError:
        return False
    return True
