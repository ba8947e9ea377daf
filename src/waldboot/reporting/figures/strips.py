"""A line of dots for each test, one for each scenario: its levels, and its power."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from waldboot.methods.arrays import Array
from waldboot.methods.levels import WIDE
from waldboot.presentation.canvas import DARK_GREY, GREY, Picture, legend, panels, style
from waldboot.presentation.wording import shortened
from waldboot.reporting.comparison.evidence import LAWS, SHIFTS, Evidence, law_of, mean_or_none
from waldboot.reporting.comparison.ranking import Score, rank
from waldboot.reporting.figures.bands import nominal_band, spread
from waldboot.reporting.tables.rates import Rate, grouped

_LONGEST_LABEL = 26
_SERIES = (1, 2, 0)  # for each of LAWS: blue, green, and red for the hardest
_FEW = 12  # scenarios, whose dots need not be faint
_LEVEL_TICKS = (1, 0, 2, 4, 8, 12, 20, 40, 100, 0.4, 1.5)  # times the nominal level, if they fit


def labels(evidence: Evidence) -> dict[str, str]:
    """Each test's title, short enough for a figure."""
    titles = shortened(list(map(evidence.title, evidence.tests)), _LONGEST_LABEL)
    return dict(zip(evidence.tests, titles, strict=True))


def levels(evidence: Evidence, name: str) -> Picture:
    scores = rank(evidence).ranked

    def draw(figure: Figure) -> None:
        _draw_levels(figure.subplots(), evidence, scores)
        legend(figure)

    return Picture(name, "The level of each test", _height(len(scores)), draw)


def powers(evidence: Evidence, name: str) -> Picture:
    ranking = rank(evidence)
    scores, reference = ranking.ranked, ranking.reference.test
    parts = evidence.by_shift()

    def draw(figure: Figure) -> None:
        grid = figure.subplots(1, len(parts), sharex=True, sharey=True, squeeze=False)[0]
        for axes, (shift, part) in zip(grid, parts.items(), strict=True):
            _draw_gaps(axes, part, scores, reference)
            axes.set_title(f"A shift in {SHIFTS[shift]}")
        figure.supxlabel(_gap_label(evidence, reference), size="medium")
        legend(figure)

    return Picture(name, "The power of each test", _height(len(scores)) + 0.3, draw)


def overview(evidence: Evidence) -> Picture:
    """Levels and power side by side, for a front page."""
    ranking = rank(evidence)
    scores, reference = ranking.ranked, ranking.reference.test

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2, sharey=True, width_ratios=(5, 4))
        _draw_levels(left, evidence, scores, between_ticks=0.115)
        _draw_gaps(right, evidence, scores, reference)
        right.set_xlabel(_gap_label(evidence, reference, space="\n"))
        legend(figure)

    return Picture("comparison", "The level and the power of each test", _height(len(scores)), draw)


def effects(kinds: Mapping[str, Sequence[Rate]], name: str) -> Picture:
    """The levels of the tests of an effect, with a panel for each kind of design."""
    tests = list(dict.fromkeys(rate.method for rates in kinds.values() for rate in rates))

    def draw(figure: Figure) -> None:
        grid = panels(figure, len(kinds), len(kinds), sharex=True, sharey=True)
        for axes, (kind, rates) in zip(grid, kinds.items(), strict=True):
            cells = grouped(rates, lambda rate: rate.cell.identity).values()
            lines = [{rate.method: rate.value for rate in own} for own in cells]
            x = np.array([[line.get(test, np.nan) for test in tests] for line in lines])
            _dots(axes, x, [law_of(own[0].cell.parameters) for own in cells], tests)
            nominal_band(axes, rates, vertical=True)
            axes.set(title=kind, xlabel="Level")
        grid[0].set_xlim(left=0)
        legend(figure)

    return Picture(name, "The level of each test", _height(len(tests)) + 0.6, draw)


def _height(tests: int) -> float:
    return min(7.3, 0.9 + max(0.6, 0.22 * tests))


def _gap_label(evidence: Evidence, reference: str, space: str = " ") -> str:
    return f"Size-adjusted power{space}less that of {labels(evidence)[reference]}"


def _draw_levels(
    axes: Axes, evidence: Evidence, scores: Sequence[Score], between_ticks: float = 0.08
) -> None:
    """If the nominal level varies, each level is drawn as a multiple of its own.

    `between_ticks` is the least share of the axis that parts two ticks.
    """
    unit, ratios = evidence.nominal or 1, evidence.level / evidence.alpha[:, None]
    _strips(axes, evidence, scores, unit * ratios)
    axes.axvspan(WIDE.lower * unit, WIDE.upper * unit, color=GREY, lw=0, zorder=0)
    axes.axvline(unit, color=DARK_GREY, lw=0.6, zorder=1)
    top = max(2.05, 1.03 * np.nanmax(ratios))
    ticks: list[float] = []
    for tick in (each for each in _LEVEL_TICKS if each <= top):
        if all(abs(tick**0.5 - other**0.5) > between_ticks * top**0.5 for other in ticks):
            ticks.append(tick)
    axes.set_xscale("function", functions=(lambda x: np.sign(x) * np.abs(x) ** 0.5, _signed_square))
    axes.set(xlim=(-2e-4 * top * unit, top * unit), xticks=unit * np.sort(ticks))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:.3g}"))
    axes.set_xlabel("Level" if evidence.nominal else "Level, as a multiple of the nominal one")


def _signed_square(x: Array) -> Array:
    return x * np.abs(x)


def _draw_gaps(axes: Axes, evidence: Evidence, scores: Sequence[Score], reference: str) -> None:
    gaps = evidence.gaps(reference)
    _strips(axes, evidence, scores, gaps)
    means = [mean_or_none(gaps[:, evidence.tests.index(score.test)]) for score in scores]
    axes.plot(np.array(means, dtype=float), range(len(scores)), "k|", ms=10, mew=1.6)
    axes.axvline(0, color=DARK_GREY, lw=0.6, zorder=1)


def _strips(axes: Axes, evidence: Evidence, scores: Sequence[Score], values: Array) -> None:
    x = values[:, [evidence.tests.index(score.test) for score in scores]]
    laws = [law_of(each) for each in evidence.parameters]
    _dots(axes, x, laws, [score.title for score in scores])
    for line in range(1, len(scores)):
        if scores[line].tier != scores[line - 1].tier:
            axes.axhline(line - 0.5, color=DARK_GREY, lw=0.5, zorder=0.6)


def _dots(axes: Axes, x: Array, laws: Sequence[str], titles: Sequence[str]) -> None:
    """`x` is (scenarios, tests), and `laws` has each scenario's kind of law."""
    # Each kind of law has a lane of its own within a test's line, so that none hides another.
    present = [law for law in LAWS if law in laws]
    lanes = np.array([present.index(law) for law in laws]) - (len(present) - 1) / 2
    offsets = (0.8 * lanes + spread(len(x)) - spread(len(x)).mean()) / len(present)
    y = np.arange(len(titles)) + offsets[:, None]
    many = len(x) > _FEW
    look: dict[str, Any] = {"ms": 2.4, "alpha": 0.6} if many else {"ms": 4, "alpha": 0.9}
    for (law, words), series in zip(LAWS.items(), _SERIES, strict=True):
        if (own := np.array(laws) == law).any():
            points = x[own].ravel(), y[own].ravel()
            axes.plot(
                *points, ls="", mew=0, label=words, rasterized=x.size > 1500, **look | style(series)
            )
    for line in range(1, len(titles)):
        axes.axhline(line - 0.5, color="#eeeeee", lw=0.5, zorder=0.5)
    axes.set_yticks(range(len(titles)), shortened(titles, _LONGEST_LABEL))
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(len(titles) - 0.5, -0.5)
