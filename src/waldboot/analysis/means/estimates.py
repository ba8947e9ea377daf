"""The location of each response in each cell and visit, as tables and as plots."""

import itertools
import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from waldboot.analysis.means.covariates import fitted
from waldboot.analysis.means.layout import Factor, Layout, combinations, shape
from waldboot.analysis.numerics import binary_unit
from waldboot.analysis.result.panels import (
    MOST_RESPONSES,
    Axis,
    Panel,
    Profile,
    Rows,
    response_and_residuals,
    wrapped,
)
from waldboot.methods.arrays import Array
from waldboot.methods.groups.locations import Location, Mean
from waldboot.presentation.wording import shortened

_MOST_PANELS = 12  # for one response
_STATISTICS = ("n", "estimate", "sd", "lower", "upper")


def of_groups(layout: Layout, location: Location, found: Array) -> pd.DataFrame:
    """Means get their intervals from the `summaries`."""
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
        table = table.assign(lower=found[3].ravel(), upper=found[4].ravel())
    table = table.assign(**_of_adjustment(layout))
    return table if len(parts) > 1 else table.drop(columns="group")


def distributions(layout: Layout, null: Array | None) -> Rows:
    rows = []
    for index, response_name in enumerate(layout.responses[:MOST_RESPONSES]):
        values = [each[index].copy() for each in layout.values]
        name = _as_drawn(layout, response_name)
        if null is not None:
            rows.append([Panel("histogram", (values[0], name, {"Null value": null[index]}))])
            continue
        response = np.concatenate(values)
        residuals = response - np.repeat([each.mean() for each in values], layout.sizes)
        [groups] = layout.between
        in_sequence = [values[place] for place in _sequence(groups)]
        spread = Panel("distributions", (in_sequence, _axis(groups), name))
        rows.append([spread, *response_and_residuals(name, response, residuals, [])])
    return rows if null is None else wrapped([panel for [panel] in rows])


def _as_drawn(layout: Layout, response: str) -> str:
    name = f"{response}, by cluster" if layout.clusters else response
    return f"{name}, adjusted" if layout.covariates else name


def summaries(layout: Layout, alpha: float) -> Array:
    """The `_STATISTICS`, of shape (5, responses, *levels). The interval is Student's.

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
        cells.append([np.full_like(mean, n), mean, sd, mean - half, mean + half])
    return np.stack(cells, axis=2).reshape(len(_STATISTICS), -1, *shape(layout.factors))


def _adjusted_errors(layout: Layout) -> Array | None:
    """The standard errors of the adjusted means, (responses, cells, visits)."""
    if not layout.covariates:
        return None
    fit, _, unit = fitted(layout.covariates)
    return _by_response(layout, unit * np.sqrt(np.square(fit.errors) @ np.square(fit.influence).T))


def _of_adjustment(layout: Layout) -> dict[str, Array]:
    """The columns that adjusted means add to a table of estimates."""
    if not layout.covariates or (errors := _adjusted_errors(layout)) is None:
        return {}
    means = np.hstack([Mean().estimate(each) for each in layout.covariates.unadjusted])
    return {"se": errors.ravel(), "unadjusted": _by_response(layout, means).ravel()}


def _by_response(layout: Layout, values: Array) -> Array:
    """(columns, cells) to (responses, cells, visits)."""
    return values.reshape(len(layout.responses), -1, len(layout.cells)).mT


def of_cells(layout: Layout, found: Array, reserved: Collection[str]) -> pd.DataFrame:
    """A factor whose name is `reserved` for one of our own columns is headed C(name)."""
    added = _of_adjustment(layout)
    taken, names = {"response", *_STATISTICS, *added, *reserved}, ["response"]
    for factor in layout.factors:
        name = factor.name
        while name in taken:
            name = f"C({name})"
        taken.add(name)
        names.append(name)
    labels = itertools.product(layout.responses, *(factor.levels for factor in layout.factors))
    numbers = dict(zip(_STATISTICS, found.reshape(len(found), -1), strict=True))
    return pd.DataFrame(labels, columns=names).assign(**numbers, **added).astype({"n": int})


def profiles(layout: Layout, found: Array, alpha: float) -> Rows:
    """One factor runs along the axis and one has a line for each level. The rest make panels."""
    factors = layout.factors
    found = found[np.ix_(range(len(found)), range(found.shape[1]), *map(_sequence, factors))]
    along = max(layout.within or factors[::-1], key=lambda factor: len(factor.levels))
    others = [factor for factor in factors if factor is not along]
    lines, apart = others[0] if others else Factor("", [""]), others[1:]
    titles = combinations([Factor(each.name, shortened(each.sequence, 28)) for each in apart])
    rows = []
    for index, response in enumerate(layout.responses[:MOST_RESPONSES]):
        ends = np.moveaxis(found[[1, 3, 4], index], 1 + factors.index(along), -1)
        ends = ends.reshape(3, len(lines.levels), len(titles), -1)
        reach, row = (ends.min(), ends.max()), []
        for place, title in enumerate(titles[:_MOST_PANELS]):
            profile = Profile(
                title=title if apart else f"Means with {100 * (1 - alpha):.4g}% intervals",
                response=_as_drawn(layout, response),
                along=_axis(along),
                lines=lines.sequence,
                ends=ends[:, :, place],
                reach=reach,
            )
            row.append(Panel("profile", (profile,)))
        rows.append(row)
    if not apart:
        rows = [[panel for [panel] in rows]]
    rows = [line for row in rows for line in wrapped(row)]
    if others:
        [corner] = rows[0][-1].arguments
        rows[0][-1] = Panel("profile", (replace(corner, legend=lines.name),))
    return rows


def _sequence(factor: Factor) -> list[int]:
    return list(map(factor.levels.index, factor.sequence))


def _axis(factor: Factor) -> Axis:
    """Levels are placed by their values, if they have values and those follow their order."""
    values = [factor.scale.values[level] for level in factor.sequence] if factor.scale else []
    places = values if values and values == sorted(values) else range(len(factor.levels))
    return Axis(factor.name, factor.sequence, np.array(places, dtype=float))
