"""Every rate of the printed tables whose null holds, by family and method."""

import math
from collections.abc import Iterator, Sequence

from matplotlib.figure import Figure

from waldboot.presentation.canvas import Picture, panels, style
from waldboot.reporting.figures.bands import nominal_band, rate_label, spread
from waldboot.reporting.tables.rates import grouped, null_rates
from waldboot.reporting.tables.results import TableResult
from waldboot.study.forms import form_of


def by_method(tables: Sequence[TableResult], name: str = "levels") -> Iterator[Picture]:
    families = grouped(null_rates(tables), lambda rate: rate.table.family)
    if not families:
        return
    columns = min(2, len(families))

    def draw(figure: Figure) -> None:
        for axes, (family, rates) in zip(
            panels(figure, len(families), columns), families.items(), strict=True
        ):
            methods = grouped(rates, lambda rate: rate.method)
            for line, points in enumerate(methods.values()):
                y = line + spread(len(points))
                x, many = [rate.value for rate in points], len(points) > 500
                colour, alpha = style(1)["color"], 0.25 if many else 0.6
                axes.plot(x, y, ".", color=colour, alpha=alpha, mew=0, ms=4.5, rasterized=many)
            nominal_band(axes, rates, vertical=True)
            axes.set_yticks(range(len(methods)), list(methods))
            axes.set(
                title=form_of(family).name,
                xlabel=rate_label(rates),
                ylim=(len(methods) - 0.5, -0.5),
            )

    caption = (
        "Each dot is an estimated rate whose null hypothesis is true. The line is the nominal "
        "rate, and a rate in the grey band holds its level."
    )
    yield Picture(name, caption, 0.2 + 1.8 * math.ceil(len(families) / columns), draw)
