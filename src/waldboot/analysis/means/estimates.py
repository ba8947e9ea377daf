"""The location of each response in each cell and visit, with its spread and its interval."""

import itertools
import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from waldboot.analysis.means.covariates import least_squares
from waldboot.analysis.means.layout import Layout, shape
from waldboot.analysis.numerics import binary_unit
from waldboot.methods.arrays import Array
from waldboot.methods.groups.locations import Location, Mean


class Means(NamedTuple):
    """Each has the shape (responses, *levels), and is named as its column in a table."""

    n: Array
    estimate: Array
    sd: Array
    lower: Array
    upper: Array


def means_of(layout: Layout, alpha: float) -> Means:
    """With Student's intervals.

    That of an adjusted mean has its own standard error, and the same degrees of freedom.
    """
    cells, errors = [], _adjusted_errors(layout)
    for cell, columns in enumerate(layout.values):
        values = columns.reshape(len(layout.responses), -1, columns.shape[-1])
        n, unit = values.shape[-1], binary_unit(values)
        scaled = np.sort(values, axis=-1) / unit[..., None]  # sums then ignore the rows' order
        mean, sd = scaled.mean(axis=-1) * unit, scaled.std(axis=-1, ddof=1) * unit
        t = -scipy.special.stdtrit(n - 1, alpha / 2)
        half = t * sd / math.sqrt(n) if errors is None else t * errors[:, cell]
        cells.append(Means(np.full_like(mean, n), mean, sd, mean - half, mean + half))
    by_cell = (np.stack(each, axis=1) for each in zip(*cells, strict=True))
    return Means(*(each.reshape(-1, *shape(layout.factors)) for each in by_cell))


def of_groups(layout: Layout, location: Location, means: Means) -> pd.DataFrame:
    """The table of a `GroupResult`. Only means have intervals."""
    parts = [
        pd.DataFrame(
            {
                "response": layout.responses,
                "group": label,
                "estimate": location.estimate(values)[:, 0],
                "sd": (values / unit[:, None]).std(axis=-1, ddof=1) * unit,
            }
        )
        for label, values, unit in zip(layout.cells, layout.values, layout.spreads, strict=True)
    ]
    table = pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)
    if location == Mean():
        table = table.assign(lower=means.lower.ravel(), upper=means.upper.ravel())
    table = table.assign(**_of_adjustment(layout))
    return table if len(parts) > 1 else table.drop(columns="group")


def of_cells(
    layout: Layout, location: Location, means: Means, reserved: Collection[str]
) -> pd.DataFrame:
    """The table of a `DesignResult`. Only means have intervals.

    A factor whose name is `reserved` for one of our own columns is headed C(name).
    """
    numbers = {name: each.ravel() for name, each in means._asdict().items()}
    numbers |= _of_adjustment(layout)
    taken, names = {"response", *numbers, *reserved}, ["response"]
    for factor in layout.factors:
        name = factor.name
        while name in taken:
            name = f"C({name})"
        taken.add(name)
        names.append(name)
    if location != Mean():
        numbers["estimate"] = _located(layout, location, layout.values)
        del numbers["lower"], numbers["upper"]
    labels = itertools.product(layout.responses, *(factor.levels for factor in layout.factors))
    return pd.DataFrame(labels, columns=names).assign(**numbers).astype({"n": int})


def _adjusted_errors(layout: Layout) -> Array | None:
    """The standard errors of the adjusted means, (responses, cells, visits)."""
    if not layout.covariates:
        return None
    fit, _, unit = least_squares(layout.covariates)
    return _by_response(layout, unit * np.sqrt(np.square(fit.errors) @ np.square(fit.influence).T))


def _of_adjustment(layout: Layout) -> dict[str, Array]:
    """The columns that adjusted means add to a table of estimates."""
    if not layout.covariates or (errors := _adjusted_errors(layout)) is None:
        return {}
    unadjusted = _located(layout, Mean(), layout.covariates.unadjusted)
    return {"se": errors.ravel(), "unadjusted": unadjusted}


def _located(layout: Layout, location: Location, cells: list[Array]) -> Array:
    """In the order of a table's rows."""
    return _by_response(layout, np.hstack([location.estimate(each) for each in cells])).ravel()


def _by_response(layout: Layout, values: Array) -> Array:
    """(columns, cells) to (responses, cells, visits)."""
    return values.reshape(len(layout.responses), -1, len(layout.cells)).mT
