"""The response and residual plots of a linear model, and the cases that they point out."""

from typing import Any

import numpy as np

from waldboot.analysis.linear.model import LinearModel
from waldboot.analysis.result.panels import MOST_RESPONSES, Marks, Rows, response_and_residuals
from waldboot.methods.arrays import Array


def fits(linear: LinearModel) -> Rows:
    """Cases are boxed where Cook's distance exceeds min(0.5, 2p/n), as in Olive (2013)."""
    model, rows = linear.model, []
    left = np.maximum(1 - linear.leverages, 1e-10)
    for index, name in enumerate(model.response_names[:MOST_RESPONSES]):
        squares = linear.fits.residuals[index] ** 2
        standardised = squares * (linear.n - linear.p) / squares.sum()
        cook = standardised * linear.leverages / left**2 / linear.p
        influential = np.argsort(-cook)[: (cook > min(0.5, 2 * linear.p / linear.n)).sum()]
        marked = named_cases(linear, squares, influential)
        rows.append(
            response_and_residuals(name, model.responses[index], linear.residuals[index], marked)
        )
    return rows


def named_cases(linear: LinearModel, scores: Array, influential: Any) -> Marks:
    """The three cases of highest score, and the first few `influential` ones, which get a box."""
    boxed = dict.fromkeys(np.argsort(-scores)[:3], False) | dict.fromkeys(influential[:6], True)
    labels = map(str, linear.model.row_labels(list(boxed)))
    return list(zip(boxed, labels, boxed.values(), strict=True))
