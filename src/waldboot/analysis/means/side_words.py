"""What a result says of its covariates and clusters: its fields, its notes and its cautions."""

from typing import Any

import numpy as np
import pandas as pd

from waldboot.analysis.means.covariates import fitted
from waldboot.analysis.means.layout import Covariates, Layout
from waldboot.analysis.result.rounding import rounded
from waldboot.methods.arrays import Array
from waldboot.methods.groups.slopes import unequal_slopes
from waldboot.presentation.wording import counted, listed

_PLAINLY = 0.01  # the chance of a caution about slopes that are in truth equal, about
_MOST_CHECKED = 1e10  # operations, in looking for unequal slopes
_MOST_CODES = 10  # whole numbers in a row, which may stand for categories
_MOST_NAMED = 3


def fields(layout: Layout) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if clusters := layout.clusters:
        found |= {"cluster": clusters.name, "clusters": len(clusters.sizes)}
    if covariates := layout.covariates:
        terms = pd.DataFrame(covariates.terms, columns=["covariate", "category"], dtype=object)
        found["covariates"] = terms.assign(adjusted_to=covariates.centres)
    return found


def methods(layout: Layout) -> list[str]:
    """The sentences that follow the test's own in a methods section."""
    said = []
    if clusters := layout.clusters:
        said.append(
            f"We analysed the means of {counted(len(clusters.sizes), 'cluster')} "
            f"({clusters.name}), which held {counted(layout.rows, 'row')}."
        )
    if covariates := layout.covariates:
        said.append(
            f"We adjusted for {listed(covariates.names, len(covariates.names))} by least squares, "
            "with slopes that all groups share and HC2 standard errors (MacKinnon and White 1985)."
        )
    return said


def notes(layout: Layout) -> list[str]:
    said = []
    if clusters := layout.clusters:
        fewest, most = clusters.sizes.min(), clusters.sizes.max()
        each = f"{most:,}" if fewest == most else f"{fewest:,} to {most:,}"
        said.append(
            f"The {layout.rows:,} rows form {len(clusters.sizes):,} clusters of '{clusters.name}', "
            f"with {each} in each. Their means{' at each visit' * bool(layout.within)} are "
            "analysed, so the sizes count clusters, and every cluster counts equally."
        )
    if covariates := layout.covariates:
        said.append(
            "The estimates and their SDs are adjusted to the covariates' overall means, with "
            "slopes that all groups share. A category's mean is its share."
        )
        said += _of_codes(covariates)
    return said


def cautions(layout: Layout) -> list[str]:
    if not (covariates := layout.covariates):
        return []
    return [*_of_slopes(layout, covariates), *_of_ranges(layout, covariates)]


def _of_codes(covariates: Covariates) -> list[str]:
    whole = np.concatenate(covariates.values, axis=-1)
    return [
        f"'{name}' is taken as a number. If its values stand for categories, write C({name})."
        for (name, level), values in zip(covariates.terms, map(np.unique, whole), strict=True)
        if level is None and 2 < len(values) <= _MOST_CODES and values[0] in (0, 1)
        if (np.diff(values) == 1).all()
    ]


def _of_slopes(layout: Layout, covariates: Covariates) -> list[str]:
    """About each covariate whose slopes plainly differ, in the column where they do so most."""
    fit = fitted(covariates)[0]
    design, (m, n) = np.concatenate(covariates.design, axis=-1), fit.residuals.shape
    if len(design) * len(fit.sizes) * n * (len(fit.basis) + m * len(fit.sizes)) > _MOST_CHECKED:
        return ["These data are too large to check that the groups share the covariates' slopes."]
    said: dict[str, str] = {}
    for place, values in zip(covariates.fitted, design, strict=True):
        p_values, (name, level) = unequal_slopes(fit, values), covariates.terms[place]
        if p_values.min() * len(design) * m > _PLAINLY:
            continue
        column = int(p_values.argmin())
        slopes = _own_slopes(layout, covariates, place, column)
        low, high = (
            f"{rounded(slopes[each], 3)} in '{layout.cells[each]}'"
            for each in (np.nanargmin(slopes), np.nanargmax(slopes))
        )
        what = f"'{name}'" if level is None else f"{name} = {level}"
        said[name] = (
            f"The slope of '{layout.columns[column]}' on {what} plainly differs between the "
            f"groups, from {low} to {high}. So their differences depend on '{name}', and the "
            "adjusted means give only an average of them."
        )
    return list(said.values())[:_MOST_NAMED]


def _own_slopes(layout: Layout, covariates: Covariates, place: int, column: int) -> Array:
    """Each cell's slope on one term, with the other slopes shared. NaN where it has none."""
    member = np.repeat(np.eye(len(layout.sizes)), layout.sizes, axis=1)
    values = np.concatenate(covariates.values, axis=-1)[place]
    own = member * (values - (member @ values / layout.sizes) @ member) / np.ptp(values)
    varies = [np.ptp(each[place]) > 0 for each in covariates.values]
    others = np.delete(np.hstack(covariates.design), covariates.fitted.index(place), axis=0)
    response = np.hstack(covariates.unadjusted)[column]
    design = np.vstack([own[varies], member, others])
    slopes = np.full(len(member), np.nan)
    slopes[varies] = np.linalg.lstsq(design.T, response - response[0])[0][: sum(varies)]
    return slopes / np.ptp(values)


def _of_ranges(layout: Layout, covariates: Covariates) -> list[str]:
    """About groups whose adjusted means are extrapolated."""
    said = []
    for place, ((name, level), centre) in enumerate(
        zip(covariates.terms, covariates.centres, strict=True)
    ):
        ranges = _outside(layout, [each[place] for each in covariates.values], centre)
        if ranges and level is None:
            said.append(
                f"The means are adjusted to {name} = {rounded(centre, 4)}, which is outside the "
                f"range of {listed(ranges, _MOST_NAMED)}. An adjusted mean there is an "
                "extrapolation, and rests wholly on the shared slope."
            )
    for cell, values, measured in zip(
        layout.cells, layout.values, covariates.unadjusted, strict=True
    ):
        means, low, high = values.mean(axis=-1), measured.min(axis=-1), measured.max(axis=-1)
        beyond = np.maximum(low - means, means - high) > 1e-9 * layout.units[:, 0]
        if not said and beyond.any():
            at = int(beyond.argmax())
            said.append(
                f"The adjusted mean of '{layout.columns[at]}' in group '{cell}' is "
                f"{rounded(means[at], 4)}, outside the range of its values ({rounded(low[at], 4)} "
                f"to {rounded(high[at], 4)}). It is an extrapolation."
            )
    return said[:_MOST_NAMED]


def _outside(layout: Layout, values: list[Array], centre: float) -> list[str]:
    return [
        f"group '{cell}' ({rounded(own.min(), 4)} to {rounded(own.max(), 4)})"
        for cell, own in zip(layout.cells, values, strict=True)
        if not own.min() <= centre <= own.max()
    ]
