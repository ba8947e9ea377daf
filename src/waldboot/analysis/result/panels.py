"""What an analysis plots, as rows of panels that are drawn only on request."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from waldboot.analysis.result.labels import label
from waldboot.methods.arrays import Array
from waldboot.methods.regions import WaldTest

MOST_RESPONSES = 4
_ACROSS = 3


@dataclass(frozen=True)
class Panel:
    """`kind` names a function of `plots`, which takes the axes and then `arguments`."""

    kind: str
    arguments: tuple[Any, ...]


@dataclass(frozen=True)
class Axis:
    """A factor's name, and the `labels` of its levels with their increasing `places`."""

    name: str
    labels: Sequence[str]
    places: Array


@dataclass(frozen=True)
class Profile:
    """Means `along` one factor, with a line for each level of another.

    `ends` has the means and both ends of their intervals, (3, lines, ticks). `legend` is its
    title, if this panel has one. `reach` is the range that all panels of the response show.
    """

    title: str
    response: str
    along: Axis
    lines: Sequence[str]
    ends: Array
    reach: tuple[float, float]
    legend: str | None = None


@dataclass(frozen=True)
class Forest:
    """Intervals, one beneath another.

    `ends` has the estimates and both ends, (3, intervals), of which one may be infinite. Those that
    are `marked` stand out. `lines` are the values that they are held against.
    """

    title: str
    axis: str
    names: Sequence[str]
    ends: Array
    marked: Sequence[bool]
    lines: Sequence[float]


Rows = list[list[Panel]]
Marks = list[tuple[int, str, bool]]
"""Cases to point out: position, label, and whether to draw a box."""


def distances(tests: Mapping[str, WaldTest]) -> Rows:
    return wrapped(
        [
            Panel("distances", (WaldTest(test.statistic, test.law), label(name)))
            for name, test in tests.items()
        ]
    )


def replicates(names: Sequence[str], estimate: Array, values: Array) -> Rows:
    """The bootstrap law of the first coordinates. Shapes: estimate (g,), values (g, B)."""
    each = list(zip(values, names, estimate, strict=True))[: 3 * _ACROSS]
    return wrapped(
        [Panel("histogram", (row.copy(), name, {"Estimate": at})) for row, name, at in each]
    )


def response_and_residuals(
    name: str, response: Array, residuals: Array, marked: Marks
) -> list[Panel]:
    fitted = response - residuals
    return [
        Panel("response", (fitted, response, name, marked)),
        Panel("residuals", (fitted, residuals, name, marked)),
    ]


def wrapped(panels: list[Panel]) -> Rows:
    across = 2 if len(panels) == 4 else _ACROSS
    return [panels[first : first + across] for first in range(0, len(panels), across)]
