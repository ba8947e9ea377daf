"""Any table's rates against nominal, across whatever parameters vary in it."""

import math
import re
import textwrap
from collections.abc import Sequence
from functools import partial

from matplotlib.figure import Figure

from waldboot.presentation import markup
from waldboot.presentation.canvas import Picture, legend, panels, style
from waldboot.reporting.figures.bands import BAND, curve, nominal_band, rate_label
from waldboot.reporting.tables.rates import Rate, grouped, power_note, rates_of
from waldboot.reporting.tables.results import TableResult
from waldboot.study.forms.form import is_number

_MAX_PANELS = 9
_MAX_LABELLED_LINES = 30


def by_scenario(table: TableResult, name: str) -> Picture:
    """Curves if a number takes three or more values, and otherwise a line of dots for each cell."""
    rates = list(rates_of(table))
    cells = list({row.cell: row.scenario for row in table.rows}.values())
    varying = [key for key in table.varying if len({cell[key] for cell in cells}) > 1]
    caption = f"Table {table.id}. {table.caption.rstrip('.')}. "
    if sweep := re.fullmatch(r"figure-(8\.[1-4]|10\.[12])", table.id):
        caption = f"After Figure {sweep[1]} of Rajapaksha (2021). {caption}"
    caption += (
        f"Bands and bars are {BAND} standard errors; a rate in the grey band holds its level."
    )
    caption = f"{caption} {power_note(table.entries())}".strip()

    numbers = [key for key in varying if all(is_number(cell[key]) for cell in cells)]
    axis = max(numbers, key=lambda key: len({cell[key] for cell in cells}), default=None)
    if axis and len(steps := grouped(cells, lambda cell: cell[axis])) >= 3:
        # A parameter that moves in step with the axis, as δ₃ may with δ₂, needs no panels.
        others = [k for k in varying if any(len({c[k] for c in s}) > 1 for s in steps.values())]
        facets = grouped(rates, lambda rate: _label(rate, others))
        if len(facets) <= min(_MAX_PANELS, len(cells) / 2):
            height = 0.7 + 2.0 * math.ceil(len(facets) / 3)
            return Picture(name, caption, height, partial(_curves, facets, axis))
    by_statistic = grouped(rates, lambda rate: (rate.row.cell, rate.entry.statistic))
    if "method" in cells[0] and len(by_statistic) <= _MAX_LABELLED_LINES:
        # Each method has many statistics, which on one line would fall on one another.
        lines = [
            ("; ".join(filter(None, [_label(own[0], varying), _heading(own[0], statistic)])), own)
            for (_, statistic), own in by_statistic.items()
        ]
    else:
        by_cell = grouped(rates, lambda rate: rate.row.cell)
        lines = [(_label(own[0], varying), own) for own in by_cell.values()]
    height = 1.2 + 0.45 * len(lines) if len(lines) <= _MAX_LABELLED_LINES else 5
    return Picture(name, caption, min(height, 8), partial(_dots, lines))


def _curves(facets: dict[str, list[Rate]], axis: str, figure: Figure) -> None:
    grid = panels(figure, len(facets), 2 if len(facets) == 4 else min(3, len(facets)), sharey=True)
    for axes, (title, rates) in zip(grid, facets.items(), strict=True):
        for series, (method, own) in enumerate(grouped(rates, lambda rate: rate.method).items()):
            for line in grouped(own, lambda rate: rate.entry.statistic).values():
                places = (float(rate.row.scenario[axis].replace("−", "-")) for rate in line)
                curve(axes, zip(places, line, strict=True), series, method)
        nominal_band(axes, rates)
        axes.set(
            title=textwrap.fill(title, 28, max_lines=3),
            xlabel=_heading(rates[0], axis),
            ylabel=rate_label(rates),
        )
    legend(figure)


def _dots(lines: Sequence[tuple[str, list[Rate]]], figure: Figure) -> None:
    [axes] = panels(figure, 1, 1)
    points = [(line, rate) for line, (_, own) in enumerate(lines, start=1) for rate in own]
    methods = grouped(points, lambda point: point[1].method)
    for series, (method, own) in enumerate(methods.items()):
        offset = 0.7 * ((series + 0.5) / len(methods) - 0.5)
        x, y, error = zip(
            *((r.value, line + offset, BAND * r.mcse) for line, r in own), strict=True
        )
        look = {"ls": "", "elinewidth": 0.7, "rasterized": len(own) > 200, **style(series)}
        axes.errorbar(x, y, xerr=error, label=method, **look)
    rates, places = [rate for _, rate in points], range(1, len(lines) + 1)
    nominal_band(axes, rates, vertical=True)
    if len(lines) <= _MAX_LABELLED_LINES:
        axes.set_yticks(places, [textwrap.fill(label, 44, max_lines=3) for label, _ in lines])
        for place in places[1:]:
            axes.axhline(place - 0.5, color="#dddddd", lw=0.5)
    else:
        axes.set_ylabel("Scenario, in the table's order")
    axes.set(xlabel=rate_label(rates), ylim=(len(lines) + 0.5, 0.5))
    legend(figure)


def _heading(rate: Rate, key: str) -> str:
    return markup.as_text(rate.table.form.heading(key))


def _label(rate: Rate, keys: Sequence[str]) -> str:
    given = {key: text for key in keys if (text := rate.row.scenario[key])}
    words = rate.table.form.words
    return "; ".join(f"{_heading(rate, k)} = {markup.as_text(words(k, given[k]))}" for k in given)
