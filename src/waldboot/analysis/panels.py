"""What each analysis plots, as rows of panels that are drawn only on request."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from waldboot.analysis.labels import label
from waldboot.methods.arrays import Array
from waldboot.methods.regions import WaldTest

if TYPE_CHECKING:
    from waldboot.analysis.linear import LinearModel
    from waldboot.analysis.samples import Samples

MOST_RESPONSES = 4
_ACROSS = 3


@dataclass(frozen=True)
class Panel:
    """`kind` names a function of `plots`, which takes the axes and then `arguments`."""

    kind: str
    arguments: tuple[Any, ...]


Rows = list[list[Panel]]
Marks = list[tuple[int, str, bool]]
"""Cases to point out: position, label, and whether to draw a box."""


def groups(samples: "Samples", null: Array | None) -> Rows:
    rows = []
    for index, name in enumerate(samples.responses[:MOST_RESPONSES]):
        values = [each[index].copy() for each in samples.values]
        if null is not None:
            rows.append([Panel("histogram", (values[0], name, {"Null value": null[index]}))])
            continue
        response = np.concatenate(values)
        residuals = response - np.repeat([each.mean() for each in values], samples.sizes)
        spread = Panel("distributions", (values, samples.labels, name))
        rows.append([spread, *_response_and_residuals(name, response, residuals, [])])
    return rows if null is None else _wrapped([panel for [panel] in rows])


def fits(linear: "LinearModel") -> Rows:
    """Cases are boxed where Cook's distance exceeds min(0.5, 2p/n), as in Olive (2013)."""
    model, rows = linear.model, []
    left = np.maximum(1 - linear.leverages, 1e-10)
    for index, name in enumerate(model.response_names[:MOST_RESPONSES]):
        squares = linear.fits.residuals[index] ** 2
        cook = (
            squares * (linear.n - linear.p) / squares.sum() * linear.leverages / left**2 / linear.p
        )
        influential = np.argsort(-cook)[: (cook > min(0.5, 2 * linear.p / linear.n)).sum()]
        marked = named_cases(linear, squares, influential)
        rows.append(
            _response_and_residuals(name, model.responses[index], linear.residuals[index], marked)
        )
    return rows


def named_cases(linear: "LinearModel", scores: Array, influential: Any) -> Marks:
    """The three cases of highest score, and the first few `influential` ones, which get a box."""
    boxed = dict.fromkeys(np.argsort(-scores)[:3], False) | dict.fromkeys(influential[:6], True)
    labels = map(str, linear.model.row_labels(list(boxed)))
    return list(zip(boxed, labels, boxed.values(), strict=True))


def distances(tests: Mapping[str, WaldTest]) -> Rows:
    return _wrapped(
        [
            Panel("distances", (WaldTest(test.statistic, test.law), label(name)))
            for name, test in tests.items()
        ]
    )


def replicates(names: Sequence[str], estimate: Array, values: Array) -> Rows:
    """The bootstrap law of the first coordinates. Shapes: estimate (g,), values (g, B)."""
    each = list(zip(values, names, estimate, strict=True))[: 3 * _ACROSS]
    return _wrapped(
        [Panel("histogram", (row.copy(), name, {"Estimate": at})) for row, name, at in each]
    )


def _response_and_residuals(
    name: str, response: Array, residuals: Array, marked: Marks
) -> list[Panel]:
    fitted = response - residuals
    return [
        Panel("response", (fitted, response, name, marked)),
        Panel("residuals", (fitted, residuals, name, marked)),
    ]


def _wrapped(panels: list[Panel]) -> Rows:
    across = 2 if len(panels) == 4 else _ACROSS
    return [panels[first : first + across] for first in range(0, len(panels), across)]
