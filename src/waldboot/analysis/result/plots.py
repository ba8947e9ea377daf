"""Draws the panels of a result."""

import math
import os
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase

from waldboot.analysis.result.labels import label
from waldboot.analysis.result.panels import Axis, Forest, Marks, Profile, Rows
from waldboot.errors import InputError
from waldboot.files import check_folder, replacing
from waldboot.methods.arrays import Array
from waldboot.methods.reference_laws import ObservedLaw, RankedLaw
from waldboot.methods.regions import WaldTest
from waldboot.presentation.canvas import DARK_GREY, WIDTH, house_style, style
from waldboot.presentation.wording import shortened

FORMATS = ("png", "pdf", "svg")
_RED, _BLUE = style(0)["color"], style(1)["color"]
_ROW_HEIGHT = 2.1  # inches
_MOST_TICKS = 12  # more names along a short axis would overlap
_MOST_BOXES = 50  # that would fit side by side
_TICKS_PER_INCH, _LETTERS_PER_INCH = 5, 11
_MOST_IN_LEGEND = 21  # beyond so many lines, their looks repeat
_LEGEND_ROWS = 14  # beside the power curves


def check_file(file: str | os.PathLike[str]) -> str:
    """The format that its suffix asks for."""
    path = Path(file)
    if (suffix := path.suffix.lower().lstrip(".")) not in FORMATS:
        raise InputError(
            f"The name of a plot must end in .png, .pdf or .svg, which '{file}' does not."
        )
    if path.is_dir():
        raise InputError(f"Cannot write the plot, since '{file}' is a folder.")
    check_folder(path.parent, path)
    return suffix


def draw(rows: Rows, file: str | os.PathLike[str] | None) -> Figure:
    options: dict[str, Any] = {
        "figsize": (WIDTH, _ROW_HEIGHT * max(len(rows), 1.4)),
        "layout": "constrained",
    }
    with house_style("".join(_texts(rows))):
        if file is None:
            import matplotlib.pyplot as plt

            figure = plt.figure(**options)
        else:
            suffix, figure = check_file(file), Figure(**options)
        # The names of pairs need wide margins, which would squeeze all panels of a shared grid.
        if top := sum(row[0].kind == "forest" for row in rows):
            heights = [top, len(rows) - top]
            upper, lower = figure.subfigures(2, height_ratios=heights, squeeze=False).flat
            _fill(upper, rows[:top], len(rows[0]))
            _fill(lower, rows[top:])
        else:
            _fill(figure, rows)
        if file is not None:
            with replacing(Path(file), durable=False) as scratch:
                figure.savefig(scratch, format=suffix, dpi=200)
    return figure


def _fill(figure: FigureBase, rows: Rows, columns: int = 6) -> None:
    grid = figure.add_gridspec(len(rows), columns)
    for number, row in enumerate(rows):
        for place, panel in enumerate(row):
            width = columns // len(row)
            axes = figure.add_subplot(grid[number, place * width : (place + 1) * width])
            _PANELS[panel.kind](axes, *panel.arguments)


def _texts(part: object) -> Iterator[str]:
    """All the text in some panels."""
    if isinstance(part, str):
        yield part
    elif is_dataclass(part) or isinstance(part, list | tuple | dict):
        for each in part if isinstance(part, list | tuple | dict) else vars(part).values():
            yield from _texts(each)


def _short(text: str, most: int = 28) -> str:
    """In the middle, since names that are alike mostly differ at an end."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[1 - most // 2 :]}"


def _ticks(axes: Axes, labels: Sequence[str], places: Array) -> None:
    """Every level has a tick, and a name unless that would overlap its neighbour's."""
    inches, shares = axes.get_position().width * WIDTH, (places - places[0]) / np.ptp(places)
    names, last = shortened(labels, 14), -np.inf
    for index, share in enumerate(shares):
        if (share - last) * max(_MOST_TICKS, _TICKS_PER_INCH * inches) < 1:
            names[index] = ""
        else:
            last = share
    named = np.array([bool(name) for name in names])
    room = _LETTERS_PER_INCH * inches * np.diff(shares[named]).min(initial=1 / named.sum())
    crowded = max(map(len, names)) > room
    turned: dict[str, Any] = {"rotation": 35, "ha": "right"} if crowded else {}
    axes.set_xticks(places[named], [name for name in names if name], **turned)
    axes.set_xticks(places[~named], minor=True)


def _points(axes: Axes, x: Array, y: Array, marked: Marks) -> None:
    many = len(x) > 2000
    look: dict[str, Any] = {"markersize": 1 if many else 3, "alpha": 0.3 if many else 0.6, "mew": 0}
    axes.plot(x, y, "o", color=_BLUE, rasterized=many, **look)
    for case, name, boxed in marked:
        if boxed:
            axes.plot(x[case], y[case], "s", color=_RED, fillstyle="none", markersize=4.5, mew=0.7)
        axes.annotate(
            _short(name, 12), (x[case], y[case]), (4, 2), textcoords="offset points", size=6.5
        )


def _distributions(axes: Axes, values: Sequence[Array], groups: Axis, name: str) -> None:
    """`values` are in the order of the axis."""
    places, line = groups.places, {"color": DARK_GREY, "linewidth": 0.7}
    if np.diff(places).min() * max(_MOST_BOXES, len(places)) < np.ptp(places):
        places = np.arange(len(places), dtype=float)
        axes.set_xlabel("Not to scale")
    gap = np.diff(places).min()
    parts: dict[str, Any] = {f"{part}props": line for part in ("box", "whisker", "cap", "median")}
    axes.boxplot(values, positions=places, widths=0.6 * gap, showfliers=False, **parts)
    for place, each in zip(places, values, strict=True):
        spread_out = np.arange(len(each)) * 0.618034 % 1  # evenly, and with no random numbers
        _points(axes, place + 0.4 * gap * (spread_out - 0.5), each, [])
    _ticks(axes, groups.labels, places)
    room = max(gap / 2, np.ptp(places) / 20)
    axes.set(title="Groups", ylabel=_short(name), xlim=(places[0] - room, places[-1] + room))


def _profile(axes: Axes, profile: Profile) -> None:
    """The lines are set slightly apart, so that their intervals do not hide each other."""
    count, places = len(profile.lines), profile.along.places
    step, gap, drawn = np.diff(places).mean(), np.diff(places).min(), []
    for line, (mean, lower, upper) in enumerate(profile.ends.swapaxes(0, 1)):
        x = places + (line - (count - 1) / 2) * min(0.06 * step, 0.5 * gap / count)
        axes.vlines(x, lower, upper, color=style(line)["color"], lw=0.7)
        drawn += axes.plot(x, mean, ls=("-", "--", ":")[line // 7 % 3], **style(line))
    axes.update_datalim(
        list(zip(places[[0, -1]] + [-step / 5, step / 5], profile.reach, strict=True))
    )
    axes.autoscale_view()
    _ticks(axes, profile.along.labels, places)
    axes.set(xlabel=_short(profile.along.name), ylabel=_short(profile.response))
    axes.set_title(textwrap.fill(_short(profile.title, 90), 32))
    if profile.legend is not None and count <= _MOST_IN_LEGEND:
        labels = shortened(profile.lines, 16)
        beside: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1), "fontsize": 7}
        beside["ncols"] = math.ceil(count / 7)
        axes.legend(drawn, labels, title=_short(profile.legend), **beside)


def _forest(axes: Axes, drawn: Forest) -> None:
    """A marked interval is red, with a filled dot. An open end is an arrow at the edge."""
    finite = np.append(drawn.ends[np.isfinite(drawn.ends)], drawn.lines)
    room = (0.05 if np.isfinite(drawn.ends).all() else 0.2) * np.ptp(finite)
    left, right = finite.min() - room, finite.max() + room
    for value in drawn.lines:
        axes.axvline(value, color=DARK_GREY, lw=0.7, ls="--" if value else "-")
    for place, (estimate, lower, upper) in enumerate(drawn.ends.T):
        colour, fill = (_RED, _RED) if drawn.marked[place] else (_BLUE, "white")
        axes.plot([max(lower, left), min(upper, right)], [place, place], color=colour)
        axes.plot(estimate, place, "o", color=colour, markerfacecolor=fill, markersize=4)
        for end, edge, arrow in ((lower, left, "<"), (upper, right, ">")):
            if np.isinf(end):
                axes.plot(edge, place, arrow, color=colour, markersize=4)
    count = len(drawn.names)
    axes.set_yticks(range(count), shortened(drawn.names, 36), size=8 if count <= 10 else 6)
    axes.set(title=drawn.title, xlabel=textwrap.fill(drawn.axis, 30, max_lines=2, placeholder="…"))
    axes.set_ylim(count - 0.5, -0.5)
    axes.locator_params("x", nbins=5)


def _response(axes: Axes, fitted: Array, response: Array, name: str, marked: Marks) -> None:
    _points(axes, fitted, response, marked)
    ends = fitted.min(), fitted.max()
    axes.plot(ends, ends, color=DARK_GREY, lw=0.7)
    axes.set(title="Response plot", xlabel="Fitted value", ylabel=_short(name))


def _residuals(axes: Axes, fitted: Array, residuals: Array, name: str, marked: Marks) -> None:
    _points(axes, fitted, residuals, marked)
    axes.axhline(0, color=DARK_GREY, lw=0.7)
    axes.set(title="Residual plot", xlabel="Fitted value", ylabel=f"Residual of {_short(name, 20)}")


def _bars(
    axes: Axes, values: Array, lines: Mapping[str, float], weights: Array | None = None
) -> None:
    """A histogram with marked values. One far to the right gets only an arrow."""
    if weights is not None:  # wild bootstrap statistics can have a very long tail
        shown = values <= 3 * np.quantile(values, 0.95, weights=weights, method="inverted_cdf")
        values, weights = values[shown], weights[shown]
    low, high = values.min(), values.max()
    bins = int(np.clip(np.sqrt(len(values)), 8, 40)) if high - low > 1e-12 * abs(high) else 1
    axes.hist(values, bins, weights=weights, color=_BLUE, alpha=0.45)
    for (name, value), colour, dashes in zip(
        lines.items(), (_RED, "black"), ("-", "--"), strict=False
    ):
        if value > high + 2 * (high - low):
            axes.plot(
                1.05 * high - 0.05 * low,
                0.04,
                ">",
                color=colour,
                markersize=6,
                transform=axes.get_xaxis_transform(),
                label=f"{name} {value:.4g}",
            )
        else:
            axes.axvline(
                value, color=colour, linestyle=dashes, ymax=0.76, label=f"{name} {value:.4g}"
            )
    axes.margins(y=0.35)
    axes.legend(
        loc="upper right",
        handlelength=1.4,
        fontsize=7,
        frameon=True,
        edgecolor="none",
        framealpha=0.9,
    )
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)


def _histogram(
    axes: Axes, values: Array, name: str, lines: Mapping[str, float], weights: Array | None = None
) -> None:
    if len(values):
        _bars(axes, values, lines, weights)
    axes.set(xlabel=_short(name))


def _dd(
    axes: Axes, classical: Array, robust: Array, cutoffs: Sequence[float], marked: Marks
) -> None:
    """Each region holds the cases to the left of its line, or below it."""
    nonparametric, semiparametric, normal = cutoffs
    _points(axes, classical, robust, marked)
    axes.axline((0, 0), slope=1, color=DARK_GREY, lw=0.7)
    axes.axvline(nonparametric, color=_RED, label=f"Nonparametric, {nonparametric:.3g}")
    axes.axhline(
        semiparametric, color="black", ls="--", label=f"Semiparametric, {semiparametric:.3g}"
    )
    axes.plot(
        [0, normal, normal],
        [normal, normal, 0],
        color=style(2)["color"],
        ls="-.",
        label=f"Normal, {normal:.3g}",
    )
    axes.set(
        title="DD plot of the residuals",
        xlabel="Mahalanobis distance",
        ylabel="Robust distance (RMVN)",
        xlim=(0, None),
        ylim=(0, None),
    )
    axes.legend(loc="upper left", fontsize=7)


def _distances(axes: Axes, test: WaldTest, title: str) -> None:
    lines = {"Statistic": float(test.statistic), "Cutoff": float(test.cutoff)}
    values, name = cast(ObservedLaw, test.law).distances, "Squared bootstrap distance"
    if isinstance(test.law, RankedLaw):  # a resample with hardly any spread lies very far out
        values, name = values[values <= 3 * abs(test.cutoff)], "Resampled statistic"
    _bars(axes, values, lines)
    axes.set(title=title, xlabel=name)


def _power(axes: Axes, curve: pd.DataFrame, rows: int, wanted: float | None, alpha: float) -> None:
    """Bars reach two standard errors each way. The dotted lines are the actual levels."""
    axes.axvline(rows, color=DARK_GREY, lw=0.7)
    for height in filter(None, (alpha, wanted)):
        axes.axhline(height, color=DARK_GREY, lw=0.7)
    tests = curve.groupby("test", sort=False)
    for series, (test, own) in enumerate(tests):
        totals, look = own["sizes"].map(sum), style(series)
        dashes = ("-", "--", "-.")[series // 7 % 3]
        axes.errorbar(
            totals, own["power"], 2 * own["mcse"], ls=dashes, label=label(str(test)), **look
        )
        axes.plot(totals, own["actual_level"], ":", color=look["color"])
    axes.set(xlabel="Rows in all", ylabel="Share of data sets rejected", xlim=(0, None))
    axes.set(title="Power (± 2 standard errors), and actual level (dotted)", ylim=(0, 1.02))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=math.ceil(len(tests) / _LEGEND_ROWS))


_PANELS: dict[str, Any] = {
    "distributions": _distributions,
    "forest": _forest,
    "response": _response,
    "residuals": _residuals,
    "profile": _profile,
    "histogram": _histogram,
    "distances": _distances,
    "dd": _dd,
    "power": _power,
}
