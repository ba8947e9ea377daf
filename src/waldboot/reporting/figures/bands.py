"""Rates drawn with their Monte Carlo bands."""

from collections.abc import Iterable, Sequence

import numpy as np
from matplotlib.axes import Axes

from waldboot.methods.arrays import Array
from waldboot.methods.levels import USUAL
from waldboot.presentation.canvas import DARK_GREY, GREY, style
from waldboot.reporting.tables.rates import Rate

BAND = 2  # standard errors on each side
_GOLDEN_RATIO = (1 + 5**0.5) / 2
_LINES = ("-", "--", "-.", ":")


def curve(axes: Axes, points: Iterable[tuple[float, Rate]], series: int, label: str) -> None:
    """A line through some rates, in its Monte Carlo band."""
    x, y, error = np.array(sorted((x, r.value, BAND * r.mcse) for x, r in points)).T
    axes.plot(x, y, linestyle=_LINES[series % len(_LINES)], label=label, **style(series))
    axes.fill_between(x, y - error, y + error, color=style(series)["color"], alpha=0.15, lw=0)


def nominal_band(axes: Axes, rates: Sequence[Rate], *, vertical: bool = False) -> None:
    """The nominal rate, and the estimates that hold the level."""
    line, band = (axes.axvline, axes.axvspan) if vertical else (axes.axhline, axes.axhspan)
    for nominal in {rate.nominal for rate in rates}:
        own = (rate for rate in rates if rate.nominal == nominal)
        level = min(own, key=lambda rate: rate.runs).level
        reach = USUAL.limits(level)[1] - level.nominal
        band(nominal - reach, nominal + reach, color=GREY, lw=0, zorder=0)
        line(nominal, color=DARK_GREY, lw=0.6, zorder=1)


def spread(count: int) -> Array:
    """Offsets from a line that keep dots apart evenly, with no random numbers."""
    return 0.6 * (np.arange(count) * _GOLDEN_RATIO % 1 - 0.5)


def rate_label(rates: Sequence[Rate]) -> str:
    kinds = {rate.entry.kind for rate in rates}
    if kinds == {"coverage"}:
        return "Coverage" if all(rate.entry.null_holds for rate in rates) else "Share not rejected"
    return "Rejection rate" if kinds == {"rejection"} else "Rate"
