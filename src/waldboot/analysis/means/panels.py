"""What a test of means plots: its contrasts, its means, its data and its resamples."""

from dataclasses import replace

import numpy as np
import pandas as pd

from waldboot.analysis.means.contrast_words import clearest
from waldboot.analysis.means.estimates import Means
from waldboot.analysis.means.family import Family
from waldboot.analysis.means.layout import Factor, Layout, combinations
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.means.tests import Computed
from waldboot.analysis.result.answers import confidence
from waldboot.analysis.result.labels import label
from waldboot.analysis.result.panels import (
    MOST_RESPONSES,
    Axis,
    Forest,
    Panel,
    Profile,
    Rows,
    distances,
    response_and_residuals,
    wrapped,
)
from waldboot.methods.arrays import Array
from waldboot.presentation.wording import shortened

_MOST_PROFILES = 12  # for one response
_MOST_FORESTS = 6  # responses
_MOST_DRAWN = 15  # intervals in a forest
_MOST_LETTERS = 16  # of each level of a pair
_SHORT_NAME = 24  # letters: with longer ones, two forests do not fit side by side


def of_groups(plan: Plan, computed: Computed, means: Means) -> Rows:
    """With contrasts or covariates, the means and their intervals replace the tests' resamples."""
    layout, rows = plan.layout, _forests(plan, computed)
    draws_means = layout.between and (plan.has_contrasts or layout.covariates)
    if draws_means:
        rows += _profiles(layout, means, plan.conventions.alpha)
    rows += _distributions(layout) if plan.null is None else _histograms(layout, plan.null)
    if plan.options.details or not draws_means:
        rows += distances(computed.tested[0].findings.distances)
    return rows


def of_formula(plan: Plan, computed: Computed, means: Means) -> Rows:
    return _forests(plan, computed) + _profiles(plan.layout, means, plan.conventions.alpha)


def _forests(plan: Plan, computed: Computed) -> Rows:
    """If there are too many to draw, the responses and contrasts that are clearest.

    Slopes have another unit than differences, and so a panel of their own.
    """
    if not ((family := plan.family) and computed.compared):
        return []
    first, alpha = computed.compared[0].table, plan.conventions.alpha
    chosen = set(clearest(first, len(first))["response"].unique()[:_MOST_FORESTS])
    slopes = np.resize([bool(contrast.per) for _, contrast in family.rows], len(first))
    drawn = [
        _forest(family, each.method, rows, alpha)
        for each in computed.compared
        for (response, _), rows in each.table.groupby([first["response"], slopes], sort=False)
        if response in chosen
    ]
    panels = [Panel("forest", (each,)) for each in drawn]
    across = 2 if all(len(name) <= _SHORT_NAME for each in drawn for name in each.names) else 1
    return [panels[start : start + across] for start in range(0, len(panels), across)]


def _forest(family: Family, method: str, rows: pd.DataFrame, alpha: float) -> Forest:
    response = rows["response"].iloc[0]
    title = f"{label(method)}, {confidence(family.error_of_intervals(alpha))} jointly"
    if family.alternative != "two-sided":
        title += ", one-sided"
    if len(rows) > _MOST_DRAWN:
        what = "pairs" if family.only_pairwise else "contrasts"
        title += f"\nThe {_MOST_DRAWN} clearest of {len(rows):,} {what}"
        rows = clearest(rows, _MOST_DRAWN).sort_index()
    contrasts = list(map(family.contrast_in, rows.index))
    names, levels = [], family.factor.levels
    short = dict(zip(levels, shortened(levels, _MOST_LETTERS), strict=True))
    for place, contrast in zip(rows["by"], contrasts, strict=True):
        name = contrast.name.replace(" - ", " − ")
        if contrast.pair:
            name = " − ".join(short[level] for level in contrast.pair)
        names.append(f"{place}: {name}" if family.by else name)
    lines = [0.0]
    if margin := family.margin_of(response):
        sides = {"greater": [-margin], "less": [margin], "two-sided": [-margin, margin]}
        lines += sides[family.alternative]
    what = "Difference" if all(contrast.pair for contrast in contrasts) else "Contrast"
    axis = f"{what} in {response}"
    if per := contrasts[0].per:
        axis = f"Change in {response} per {per}"
    ends = rows[["estimate", "lower", "upper"]].to_numpy().T
    return Forest(title, axis, names, ends, rows["reject"].tolist(), lines)


def _profiles(layout: Layout, means: Means, alpha: float) -> Rows:
    """One factor runs along the axis and one has a line for each level. The rest make panels."""
    factors, in_sequence = layout.factors, np.ix_(*(each.positions for each in layout.factors))
    along = max(layout.within or factors[::-1], key=lambda factor: len(factor.levels))
    others = [factor for factor in factors if factor is not along]
    lines, apart = others[0] if others else Factor("", [""]), others[1:]
    titles = combinations([Factor(each.name, shortened(each.sequence, 28)) for each in apart])
    rows = []
    for index, response in enumerate(layout.responses[:MOST_RESPONSES]):
        ends = np.array([x[index][in_sequence] for x in (means.estimate, means.lower, means.upper)])
        ends = np.moveaxis(ends, 1 + factors.index(along), -1)
        ends = ends.reshape(3, len(lines.levels), len(titles), -1)
        reach, row = (ends.min(), ends.max()), []
        for place, title in enumerate(titles[:_MOST_PROFILES]):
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


def _distributions(layout: Layout) -> Rows:
    """For each response, the groups' values and the residuals from their means."""
    [groups], rows = layout.between, []
    for index, response_name in enumerate(layout.responses[:MOST_RESPONSES]):
        values = [each[index].copy() for each in layout.values]
        name, response = _as_drawn(layout, response_name), np.concatenate(values)
        residuals = response - np.repeat([each.mean() for each in values], layout.sizes)
        in_sequence = [values[place] for place in groups.positions]
        spread = Panel("distributions", (in_sequence, _axis(groups), name))
        rows.append([spread, *response_and_residuals(name, response, residuals, [])])
    return rows


def _histograms(layout: Layout, null: Array) -> Rows:
    [sample] = layout.values
    each = zip(layout.responses[:MOST_RESPONSES], sample, null, strict=False)
    return wrapped(
        [
            Panel("histogram", (values.copy(), _as_drawn(layout, name), {"Null value": value}))
            for name, values, value in each
        ]
    )


def _as_drawn(layout: Layout, response: str) -> str:
    name = f"{response}, by cluster" if layout.clusters else response
    return f"{name}, adjusted" if layout.covariates else name


def _axis(factor: Factor) -> Axis:
    """Levels are placed by their values, if they have values and those follow their order."""
    values = [factor.scale.values[level] for level in factor.sequence] if factor.scale else []
    places = values if values and values == sorted(values) else range(len(factor.levels))
    return Axis(factor.name, factor.sequence, np.array(places, dtype=float))
