"""The look that all figures share. Every series has a marker of its own as well as a colour."""

import io
import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from waldboot.reporting.rates import Rate

WIDTH = 7.0  # inches
BAND = 2  # standard errors on each side
GREY = "#e2e2e2"

# The palette of Okabe and Ito, which readers with any colour vision can tell apart.
_COLOURS = ("#D55E00", "#0072B2", "#009E73", "#CC79A7", "#222222", "#E69F00", "#56B4E9")
_MARKERS = "os^DvPX"
_LINES = ("-", "--", "-.", ":")
_SETTINGS: dict[Any, Any] = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "legend.frameon": False,
    "lines.linewidth": 1.0,
    "lines.markersize": 3.2,
    "text.parse_math": False,  # a dollar sign in a user's text is a dollar sign
    "pdf.fonttype": 42,
    "svg.hashsalt": "waldboot",
}


@dataclass(frozen=True)
class Picture:
    """A figure, drawn when it is asked for in some format."""

    kind: ClassVar = "picture"
    name: str
    caption: str
    height: float
    draw: Callable[[Figure], None]

    def files(self, *formats: str) -> list[bytes]:
        """The same drawing gives the same bytes, since no date is written."""
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
        with mpl.rc_context(_SETTINGS), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing from")
            figure = Figure((WIDTH, self.height), dpi=200, layout="constrained")
            self.draw(figure)
            buffers = [io.BytesIO() for _ in formats]
            for buffer, each in zip(buffers, formats, strict=True):
                figure.savefig(buffer, format=each, metadata=undated.get(each))
                figure.set_layout_engine("none")  # the layout is slow, and is needed only once
        return [buffer.getvalue() for buffer in buffers]


def style(series: int) -> dict[str, Any]:
    return {"color": _COLOURS[series % len(_COLOURS)], "marker": _MARKERS[series % len(_MARKERS)]}


def panels(figure: Figure, count: int, columns: int, **shared: Any) -> list[Axes]:
    grid = figure.subplots(-(-count // columns), columns, squeeze=False, **shared).ravel()
    for spare in grid[count:]:
        spare.remove()
    return list(grid[:count])


def curve(axes: Axes, points: Iterable[tuple[float, Rate]], series: int, label: str) -> None:
    """A line through some rates, in its Monte Carlo band."""
    x, y, error = np.array(sorted((x, r.value, BAND * r.mcse) for x, r in points)).T
    axes.plot(x, y, linestyle=_LINES[series % len(_LINES)], label=label, **style(series))
    axes.fill_between(x, y - error, y + error, color=style(series)["color"], alpha=0.15, lw=0)


def nominal_band(axes: Axes, rates: Sequence[Rate], *, vertical: bool = False) -> None:
    """The nominal rate, and where an estimate of it would fall."""
    line, band = (axes.axvline, axes.axvspan) if vertical else (axes.axhline, axes.axhspan)
    for nominal in {rate.nominal for rate in rates}:
        error = BAND * max(rate.nominal_se for rate in rates if rate.nominal == nominal)
        band(nominal - error, nominal + error, color=GREY, lw=0, zorder=0)
        line(nominal, color="#555555", lw=0.6, zorder=1)


def legend(figure: Figure) -> None:
    """One entry for each label in any panel."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= zip(labels, handles, strict=True)
    columns = max(1, min(len(entries), 5))
    figure.legend(list(entries.values()), list(entries), loc="outside upper center", ncols=columns)


def rate_label(rates: Sequence[Rate]) -> str:
    kinds = {rate.entry.kind for rate in rates}
    if kinds == {"coverage"}:
        return "Coverage" if all(rate.entry.null_holds for rate in rates) else "Share not rejected"
    return "Rejection rate" if kinds == {"rejection"} else "Rate"
