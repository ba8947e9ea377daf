"""Many small panels on one scale."""

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from waldboot.presentation.canvas import WIDTH
from waldboot.reporting.comparison.evidence import Evidence

_LONGEST_LABEL = 26
_FIT = 128  # a title fits an inch if its letters times its size in points are at most this
_LEFT, _RIGHT, _BOTTOM, _TOP, _GAP = 0.55, 0.08, 0.45, 0.28, 0.12  # inches


def label(evidence: Evidence, test: str) -> str:
    """A test's title, without its middle if it is too long for a figure."""
    title, half = evidence.title(test), _LONGEST_LABEL // 2 - 1
    return title if len(title) <= _LONGEST_LABEL else f"{title[:half]}…{title[-half:]}"


class Tiles:
    """Laid out by arithmetic, and ticked at the edges only, which is many times faster."""

    def __init__(
        self, titles: Sequence[str], most_columns: int = 5, *, own_x: bool = False
    ) -> None:
        """With `own_x` every panel gets ticks on its x axis."""
        self._titles, self._own_x = titles, own_x
        self._rows = -(-len(titles) // most_columns)
        self._columns = -(-len(titles) // self._rows)
        self._heading = 0.1 + 0.15 * own_x + 0.12 * max(title.count("\n") + 1 for title in titles)
        self._width = min(3.6, (WIDTH - _LEFT - _RIGHT + _GAP) / self._columns - _GAP)
        self._height = min(2.1, 0.66 * self._width)
        self.height = _BOTTOM + _TOP + self._rows * (self._height + self._heading)

    def panels(self, figure: Figure, xlabel: str, ylabel: str) -> list[Axes]:
        figure.set_layout_engine(None)
        left = (WIDTH + _LEFT - _RIGHT - self._columns * (self._width + _GAP) + _GAP) / 2
        found = []
        for place, title in enumerate(self._titles):
            row, column = divmod(place, self._columns)
            x = left + column * (self._width + _GAP)
            y = _BOTTOM + (self._rows - 1 - row) * (self._height + self._heading)
            box = x / WIDTH, y / self.height, self._width / WIDTH, self._height / self.height
            found.append(axes := figure.add_axes(box))
            longest = max(map(len, title.splitlines()))
            axes.set_title(title, size=min(7, _FIT * self._width / longest), pad=2, y=1)
            axes.tick_params(labelsize=7, length=2)
            edges = self._own_x or place + self._columns >= len(self._titles), column == 0
            for axis, at_edge in zip((axes.xaxis, axes.yaxis), edges, strict=True):
                axis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
                axis.set_major_formatter("{x:g}")
                axis.set_visible(at_edge)
        middle: dict[str, Any] = {"ha": "center", "va": "center"}
        figure.text((WIDTH + _LEFT) / 2 / WIDTH, 0.1 / self.height, xlabel, **middle)
        figure.text((left - 0.45) / WIDTH, 0.5, ylabel, rotation=90, **middle)
        return found


def key(figure: Figure, entries: Sequence[tuple[Any, str]]) -> None:
    """A legend of some artists and their labels, in one line above the tiles."""
    handles, labels = zip(*entries, strict=True)
    figure.legend(handles, labels, loc="upper center", ncols=len(labels), borderaxespad=0.2)
