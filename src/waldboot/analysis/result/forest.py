"""Draws intervals one beneath another: of contrasts, or of means."""

import textwrap

import numpy as np
from matplotlib.axes import Axes

from waldboot.analysis.result.panels import Forest
from waldboot.presentation.canvas import DARK_GREY, style
from waldboot.presentation.wording import shortened

_MARKED, _PLAIN = style(0)["color"], style(1)["color"]
_MOST_LETTERS = 36


def forest(axes: Axes, drawn: Forest) -> None:
    """A marked interval is red, with a filled dot. An open end is an arrow at the edge."""
    finite = np.append(drawn.ends[np.isfinite(drawn.ends)], drawn.lines)
    room = (0.05 if np.isfinite(drawn.ends).all() else 0.2) * np.ptp(finite)
    left, right = finite.min() - room, finite.max() + room
    for value in drawn.lines:
        axes.axvline(value, color=DARK_GREY, lw=0.7, ls="--" if value else "-")
    for place, (estimate, lower, upper) in enumerate(drawn.ends.T):
        colour, fill = (_MARKED, _MARKED) if drawn.marked[place] else (_PLAIN, "white")
        axes.plot([max(lower, left), min(upper, right)], [place, place], color=colour)
        axes.plot(estimate, place, "o", color=colour, markerfacecolor=fill, markersize=4)
        for end, edge, arrow in ((lower, left, "<"), (upper, right, ">")):
            if np.isinf(end):
                axes.plot(edge, place, arrow, color=colour, markersize=4)
    count = len(drawn.names)
    axes.set_yticks(
        range(count), shortened(drawn.names, _MOST_LETTERS), size=8 if count <= 10 else 6
    )
    axes.set(title=drawn.title, xlabel=textwrap.fill(drawn.axis, 30, max_lines=2, placeholder="…"))
    axes.set_ylim(count - 0.5, -0.5)
    axes.locator_params("x", nbins=5)
