"""Figures 7.1 and 7.2 of Rajapaksha (2021): the one-sample tests as the dimension grows."""

from collections.abc import Iterator, Sequence
from functools import partial

from matplotlib.figure import Figure

from waldboot.presentation.canvas import Picture, legend, panels
from waldboot.reporting.figures.bands import BAND, curve, nominal_band
from waldboot.reporting.tables.rates import Rate, grouped, rates_of
from waldboot.reporting.tables.results import TableResult

_TABLES = ("7.1", "7.2", "7.3", "7.4")
_FIGURES = {"7.1": ("means", ("prcv", "brcv")), "7.2": ("medians", ("prmedcv", "brmedcv"))}


def by_dimension(tables: Sequence[TableResult]) -> Iterator[Picture]:
    rates = [rate for table in tables if table.id in _TABLES for rate in rates_of(table)]
    for number, (location, statistics) in _FIGURES.items():
        if shown := [rate for rate in rates if rate.entry.statistic in statistics]:
            caption = (
                f"After Figure {number} of Rajapaksha (2021): rejection rates of the one-sample "
                f"tests of {location} as the dimension m grows, in bands of {BAND} standard errors."
            )
            if not all(rate.entry.null_holds for rate in shown):
                caption += " The lognormal's median is not zero, so its rates are powers."
            yield Picture(f"dimension-{location}", caption, 5.8, partial(_draw, shown))


def _draw(rates: Sequence[Rate], figure: Figure) -> None:
    laws = grouped(rates, lambda rate: rate.row.scenario["distribution"])
    cells = {
        f"{law}, covariance type {cov_type}": part
        for law, own in laws.items()
        for cov_type, part in grouped(own, lambda rate: rate.row.scenario["cov_type"]).items()
    }
    grid = panels(figure, len(cells), 3, sharex=True, sharey="row")
    for axes, (title, part) in zip(grid, cells.items(), strict=True):
        for series, (method, own) in enumerate(grouped(part, lambda rate: rate.method).items()):
            curve(axes, ((rate.cell.parameters["m"], rate) for rate in own), series, method)
        nominal_band(axes, part)
        axes.set(title=title, xticks=sorted({rate.cell.parameters["m"] for rate in part}))
    figure.supxlabel("m", size="medium")
    figure.supylabel("Rejection rate", size="medium")
    legend(figure)
