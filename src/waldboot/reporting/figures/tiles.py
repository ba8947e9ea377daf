"""Many small panels on one scale: the power curves and the p-value plots of a comparison."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from waldboot.methods.arrays import Array
from waldboot.methods.levels import USUAL, Level
from waldboot.presentation.canvas import GREY, WIDTH, Picture, style
from waldboot.presentation.wording import number
from waldboot.reporting.comparison.evidence import Evidence, data_in_words, moved
from waldboot.reporting.comparison.ranking import rank
from waldboot.reporting.figures.bands import BAND
from waldboot.reporting.figures.strips import labels

_MOST_IN_A_PANEL = 4  # tests, beyond which each gets a panel of its own
_LETTERS_TO_AN_INCH = 15
_LEFT, _RIGHT, _BOTTOM, _TOP, _GAP, _TALLEST = 0.6, 0.08, 0.45, 0.28, 0.14, 7.6  # inches


class _Tiles:
    """Laid out by arithmetic, and ticked at the edges only, which is many times faster."""

    def __init__(
        self, titles: Sequence[str], most_columns: int = 5, *, own_x: bool = False
    ) -> None:
        """With `own_x` every panel gets ticks on its x axis."""
        self._own_x = own_x
        self._rows = math.ceil(len(titles) / most_columns)
        self._columns = math.ceil(len(titles) / self._rows)
        self._width = min(3.6, (WIDTH - _LEFT - _RIGHT + _GAP) / self._columns - _GAP)
        letters = int(_LETTERS_TO_AN_INCH * (self._width + _GAP))
        self._titles = [_wrapped(title, letters) for title in titles]
        lines = max(title.count("\n") + 1 for title in self._titles)
        self._heading = (0.25 if own_x else 0.08) + 0.135 * lines
        room = (_TALLEST - _BOTTOM - _TOP) / self._rows - self._heading
        self._height = max(0.3, min(2.1, 0.66 * self._width, room))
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
            axes.set_title(title, size="medium", pad=2, y=1)
            axes.tick_params(length=2)
            edges = self._own_x or place + self._columns >= len(self._titles), column == 0
            for axis, at_edge in zip((axes.xaxis, axes.yaxis), edges, strict=True):
                axis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
                axis.set_major_formatter(lambda x, _: number(x, "g"))
                axis.set_visible(at_edge)
        middle: dict[str, Any] = {"ha": "center", "va": "center"}
        figure.text((WIDTH + _LEFT) / 2 / WIDTH, 0.1 / self.height, xlabel, **middle)
        figure.text((left - 0.5) / WIDTH, 0.5, ylabel, rotation=90, **middle)
        return found


def _wrapped(title: str, letters: int) -> str:
    """A line may also end after the dash between two authors."""
    lines = textwrap.wrap(title.replace("–", "– "), letters, max_lines=3, placeholder="…")
    return "\n".join(lines).replace("– ", "–")


def _key(figure: Figure, entries: Sequence[tuple[Any, str]]) -> None:
    """A legend of some artists and their labels, in one line above the tiles."""
    handles, texts = zip(*entries, strict=True)
    figure.legend(handles, texts, loc="upper center", ncols=len(texts), borderaxespad=0.2)


def p_value_plots(evidence: Evidence, name: str) -> Picture:
    """How often each test's null p-value is at most a given value."""
    scores, points = rank(evidence).ranked, evidence.compared.points
    tiles, x = _Tiles([labels(evidence)[score.test] for score in scores]), np.r_[0, points]
    runs, colour = min(cell.runs for cell in evidence.table.cells), style(1)["color"]
    holding = np.array([(0, 0), *(USUAL.limits(Level(each, each, runs)) for each in points)])

    def draw(figure: Figure) -> None:
        grid = tiles.panels(figure, "Nominal level", "True level")
        for axes, score in zip(grid, scores, strict=True):
            own = (evidence.compared.scenarios[place] for place in evidence.levels(score.test))
            shares = np.array([[0, *each.performances[score.test].null_shares] for each in own])
            least, low, median, high, most = np.quantile(shares, [0, 0.1, 0.5, 0.9, 1], axis=0)
            band = axes.fill_between(x, *holding.T, color=GREY, lw=0)
            outer = axes.fill_between(x, least, most, color=colour, alpha=0.15, lw=0)
            inner = axes.fill_between(x, low, high, color=colour, alpha=0.3, lw=0)
            [exact] = axes.plot(x, x, color="#222222", lw=0.6, ls="--")
            [line] = axes.plot(x, median, color=colour)
            axes.set(xlim=(0, 1.08 * x[-1]), ylim=(0, min(1, 2 * x[-1])))
        entries: list[tuple[Any, str]] = [(line, "The test")]
        if evidence.nulls > 1:
            entries = [(line, "Median scenario"), (inner, "Middle 80%"), (outer, "All scenarios")]
        _key(figure, [*entries, ((band, exact), "Holds its level")])

    return Picture(name, "P-value plots", tiles.height, draw)


@dataclass(frozen=True)
class _Curve:
    shifts: Array
    power: Array
    adjusted: Array
    runs: int

    def draw(self, axes: Axes, series: int) -> Any:
        error, look = BAND * np.sqrt(self.power * (1 - self.power) / self.runs), style(series)
        band = self.power - error, self.power + error
        axes.fill_between(self.shifts, *band, color=look["color"], alpha=0.25, lw=0)
        axes.set_ylim(-0.02, 1.04)
        return axes.plot(self.shifts, self.power, ms=2.2, **look)[0]


def power_curves(
    evidence: Evidence, places: Sequence[int], name: str
) -> list[tuple[Picture, int | None]]:
    """Power against the shift. Each figure comes with its scenario's place, if it has only one."""
    tests = [score.test for score in rank(evidence).ranked]
    if len(tests) > _MOST_IN_A_PANEL:
        return [(_by_test(evidence, each, tests, f"{name}-{each + 1}"), each) for each in places]
    return [(_by_scenario(evidence, places, tests, name), None)] if places else []


def _by_test(evidence: Evidence, place: int, tests: Sequence[str], name: str) -> Picture:
    curves = _curves(evidence, place, tests)
    tiles = _Tiles([labels(evidence)[test] for test in curves])
    lines = [np.c_[each.shifts, each.power] for each in curves.values()]

    def draw(figure: Figure) -> None:
        grid = tiles.panels(figure, "Shift", "Rejection rate")
        for axes, curve in zip(grid, curves.values(), strict=True):
            others = axes.add_collection(LineCollection(lines, colors="#d0d0d0", lw=0.5, zorder=0))
            own = curve.draw(axes, 1)
            [fair] = axes.plot(curve.shifts, curve.adjusted, "--", color=style(0)["color"])
        _key(figure, [(own, "Power"), (fair, "Size-adjusted power"), (others, "The other tests")])

    return Picture(name, "Power curves", tiles.height, draw)


def _by_scenario(
    evidence: Evidence, places: Sequence[int], tests: Sequence[str], name: str
) -> Picture:
    titles = []
    for place in places:
        given = evidence.table.cells[place].parameters
        data = data_in_words(given, evidence.table.form)
        titles.append(f"Scenario {place + 1}: {data}, {moved(given)}")
    tiles = _Tiles(titles, most_columns=2, own_x=True)

    def draw(figure: Figure) -> None:
        lines, grid = {}, tiles.panels(figure, "Shift", "Rejection rate")
        for axes, place in zip(grid, places, strict=True):
            for test, curve in _curves(evidence, place, tests).items():
                lines[test] = curve.draw(axes, tests.index(test))
        _key(figure, [(line, labels(evidence)[test]) for test, line in lines.items()])

    return Picture(name, "Power curves", tiles.height, draw)


def _curves(evidence: Evidence, place: int, tests: Sequence[str]) -> dict[str, _Curve]:
    scenario, cell = evidence.compared.scenarios[place], evidence.table.cells[place]
    order = np.argsort(shifts := np.array([0, *scenario.shifts]))
    return {
        test: _Curve(
            shifts[order],
            np.array([own.level, *own.power])[order],
            np.array([cell.parameters["alpha"], *own.adjusted])[order],
            evidence.runs(place, test),
        )
        for test in tests
        if (own := scenario.performances.get(test))
    }
