"""Power against the shift, in Monte Carlo bands."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from waldboot.methods.arrays import Array
from waldboot.presentation.canvas import Picture, style
from waldboot.reporting.comparison.evidence import Evidence, in_words, shift_in_words
from waldboot.reporting.comparison.ranking import rank
from waldboot.reporting.figures.bands import BAND
from waldboot.reporting.figures.comparison.tiles import Tiles, key, label

_MOST_SCENARIOS = 6
_MOST_IN_A_PANEL = 4  # tests, beyond which each gets a panel of its own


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


def power_curves(evidence: Evidence, name: str) -> Iterator[Picture]:
    """In a large table, only the first few scenarios that have several shifts get curves."""
    scenarios = evidence.compared.scenarios
    places = [int(p) for p in evidence.places if scenarios[p].shifts and scenarios[p].performances]
    if (total := len(places)) > _MOST_SCENARIOS:
        places = [place for place in places if len(scenarios[place].shifts) > 1][:_MOST_SCENARIOS]
    tests = [score.test for score in rank(evidence).scores if score.scenarios]
    ending = f"Bands are {BAND} standard errors, and at a shift of 0 the curve gives the level."
    if len(places) < total:
        ending += f" Curves are drawn for {len(places)} of the {total} scenarios."
    if len(tests) > _MOST_IN_A_PANEL:
        yield from (_by_test(evidence, p, tests, f"{name}-{p + 1}", ending) for p in places)
    elif places:
        yield _by_scenario(evidence, places, tests, name, ending)


def _by_test(
    evidence: Evidence, place: int, tests: Sequence[str], name: str, ending: str
) -> Picture:
    curves = _curves(evidence, place, tests)
    tiles = Tiles([label(evidence, test) for test in curves])
    lines = [np.c_[each.shifts, each.power] for each in curves.values()]

    def draw(figure: Figure) -> None:
        grid = tiles.panels(figure, "Shift", "Rejection rate")
        for axes, curve in zip(grid, curves.values(), strict=True):
            others = axes.add_collection(LineCollection(lines, colors="#d0d0d0", lw=0.5, zorder=0))
            own = curve.draw(axes, 1)
            [fair] = axes.plot(curve.shifts, curve.adjusted, "--", color=style(0)["color"])
        key(figure, [(own, "Power"), (fair, "Size-adjusted power"), (others, "The other tests")])

    caption = f"Power curves for Table {evidence.table.id}, {_scenario(evidence, place)}. {ending}"
    return Picture(name, caption, tiles.height, draw)


def _by_scenario(
    evidence: Evidence, places: Sequence[int], tests: Sequence[str], name: str, ending: str
) -> Picture:
    titles = [textwrap.fill(_scenario(evidence, place), 56, max_lines=3) for place in places]
    tiles = Tiles([title[0].upper() + title[1:] for title in titles], most_columns=2, own_x=True)

    def draw(figure: Figure) -> None:
        lines = {}
        for axes, place in zip(
            tiles.panels(figure, "Shift", "Rejection rate"), places, strict=True
        ):
            for test, curve in _curves(evidence, place, tests).items():
                lines[test] = curve.draw(axes, tests.index(test))
        key(figure, [(line, label(evidence, test)) for test, line in lines.items()])

    return Picture(
        name, f"Power curves for Table {evidence.table.id}. {ending}", tiles.height, draw
    )


def _curves(evidence: Evidence, place: int, tests: Sequence[str]) -> dict[str, _Curve]:
    scenario, cell = evidence.compared.scenarios[place], evidence.table.cells[place]
    order = np.argsort(shifts := np.array([0, *scenario.shifts]))
    return {
        test: _Curve(
            shifts[order],
            np.array([own.level, *own.power])[order],
            np.array([cell.parameters["alpha"], *own.adjusted])[order],
            cell.runs - scenario.failed.get(test, 0),
        )
        for test in tests
        if (own := scenario.performances.get(test))
    }


def _scenario(evidence: Evidence, place: int) -> str:
    parameters = evidence.table.cells[place].parameters
    return f"scenario {place + 1}: {in_words(parameters)}, {shift_in_words(parameters)}"
