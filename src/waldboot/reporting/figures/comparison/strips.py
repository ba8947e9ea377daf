"""A line of dots for each test, one for each scenario: its levels, and its power."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from waldboot.methods.arrays import Array
from waldboot.methods.levels import WIDE
from waldboot.presentation.canvas import GREY, Picture, legend, style
from waldboot.reporting.comparison.evidence import LAWS, SHIFTS, Evidence, law_of, mean_or_none
from waldboot.reporting.comparison.ranking import APART, Score, rank
from waldboot.reporting.figures.bands import spread
from waldboot.reporting.figures.comparison.tiles import label

_SERIES = (1, 2, 0)  # for each of LAWS: blue, green, and red for the hardest
_FEW = 12  # scenarios, whose dots need not be faint
_LEVEL_TICKS = (1, 0, 2, 4, 8, 12, 20, 40, 100, 0.4, 1.5)  # times the nominal level, if they fit


def levels(evidence: Evidence, name: str) -> Picture:
    scores = _ranked(evidence)

    def draw(figure: Figure) -> None:
        _draw_levels(figure.subplots(), evidence, scores)
        legend(figure)

    lower, upper = evidence.bounds
    caption = (
        f"The level of each test in Table {evidence.table.id}, with a dot for each scenario and "
        f"the tests in the order of their ranking. The line is the nominal level, and the band "
        f"runs from {lower} to {upper}. The axis is on a square-root scale. Dark rules part "
        "the tests that hold their level from the conservative and the liberal ones."
    )
    if any(score.narrow for score in scores):
        caption += f" {APART}"
    return Picture(name, caption, _height(scores), draw)


def powers(evidence: Evidence, name: str) -> Picture:
    scores, reference = _ranked(evidence), rank(evidence).reference.test
    parts = evidence.by_shift()

    def draw(figure: Figure) -> None:
        grid = figure.subplots(1, len(parts), sharex=True, sharey=True, squeeze=False)[0]
        for axes, (shift, part) in zip(grid, parts.items(), strict=True):
            _draw_gaps(axes, part, scores, reference)
            axes.set_title(f"A shift in {SHIFTS[shift]}")
        figure.supxlabel(_gap_label(evidence, reference), size="medium")
        legend(figure)

    caption = (
        f"The size-adjusted power of each test in Table {evidence.table.id}, less that of "
        f"{evidence.title(reference)} on the same data. Each dot is a scenario and the bar is "
        "their mean. A test to the right of the line has more power."
    )
    return Picture(name, caption, _height(scores) + 0.3, draw)


def overview(evidence: Evidence) -> Picture:
    """Levels and power side by side, for a front page."""
    scores, reference = _ranked(evidence), rank(evidence).reference.test

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2, sharey=True, width_ratios=(5, 4))
        _draw_levels(left, evidence, scores, between_ticks=0.115)
        _draw_gaps(right, evidence, scores, reference)
        right.set_xlabel(_gap_label(evidence, reference).replace(" less", "\nless"))
        legend(figure)

    return Picture("comparison", "The level and the power of each test.", _height(scores), draw)


def _ranked(evidence: Evidence) -> list[Score]:
    return [score for score in rank(evidence).scores if score.scenarios]


def _height(scores: Sequence[Score]) -> float:
    return 0.9 + max(0.6, 0.22 * len(scores))


def _gap_label(evidence: Evidence, reference: str) -> str:
    return f"Size-adjusted power less that of {label(evidence, reference)}"


def _draw_levels(
    axes: Axes, evidence: Evidence, scores: Sequence[Score], between_ticks: float = 0.08
) -> None:
    """If the nominal level varies, each level is drawn as a multiple of its own.

    `between_ticks` is the least share of the axis that parts two ticks.
    """
    common = len(set(evidence.alpha)) == 1
    unit, ratios = evidence.alpha[0] if common else 1, evidence.level / evidence.alpha[:, None]
    _strips(axes, evidence, scores, unit * ratios)
    axes.axvspan(WIDE.lower * unit, WIDE.upper * unit, color=GREY, lw=0, zorder=0)
    axes.axvline(unit, color="#555555", lw=0.6, zorder=1)
    top = max(2.05, 1.03 * np.nanmax(ratios))
    ticks: list[float] = []
    for tick in (each for each in _LEVEL_TICKS if each <= top):
        if all(abs(tick**0.5 - other**0.5) > between_ticks * top**0.5 for other in ticks):
            ticks.append(tick)
    axes.set_xscale("function", functions=(lambda x: np.sign(x) * np.abs(x) ** 0.5, _signed_square))
    axes.set(xlim=(-2e-4 * top * unit, top * unit), xticks=unit * np.sort(ticks))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:.3g}"))
    axes.set_xlabel("Level" if common else "Level, as a multiple of the nominal one")


def _signed_square(x: Array) -> Array:
    return x * np.abs(x)


def _draw_gaps(axes: Axes, evidence: Evidence, scores: Sequence[Score], reference: str) -> None:
    gaps = evidence.gaps(reference)
    _strips(axes, evidence, scores, gaps)
    means = [mean_or_none(gaps[:, evidence.tests.index(score.test)]) for score in scores]
    axes.plot(np.array(means, dtype=float), range(len(scores)), "k|", ms=10, mew=1.6)
    axes.axvline(0, color="#555555", lw=0.6, zorder=1)


def _strips(axes: Axes, evidence: Evidence, scores: Sequence[Score], values: Array) -> None:
    x = values[:, [evidence.tests.index(score.test) for score in scores]]
    laws, many = np.array([law_of(each) for each in evidence.parameters]), len(x) > _FEW
    # Each kind of law has a lane of its own within a test's line, so that none hides another.
    present = [law for law in LAWS if law in laws]
    lanes = np.array([present.index(law) for law in laws]) - (len(present) - 1) / 2
    offsets = (0.8 * lanes + spread(len(x)) - spread(len(x)).mean()) / len(present)
    y = np.arange(len(scores)) + offsets[:, None]
    look: dict[str, Any] = {"ms": 2.4, "alpha": 0.6} if many else {"ms": 4, "alpha": 0.9}
    for (law, words), series in zip(LAWS.items(), _SERIES, strict=True):
        if (own := laws == law).any():
            points = x[own].ravel(), y[own].ravel()
            axes.plot(
                *points, ls="", mew=0, label=words, rasterized=x.size > 1500, **look | style(series)
            )
    for line in range(1, len(scores)):
        new = scores[line].tier != scores[line - 1].tier
        axes.axhline(line - 0.5, color="#555555" if new else "#eeeeee", lw=0.5, zorder=0.5)
    axes.set_yticks(range(len(scores)), [label(evidence, score.test) for score in scores])
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(len(scores) - 0.5, -0.5)
