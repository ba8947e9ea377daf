"""The cautions that stand in an answer.

They follow from the data and the test, whatever the command. To add one, write a function that
gives a list, which is empty if all is well, and call it in `cautions`.
"""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import scipy

from waldboot.analysis.means.covariates import least_squares
from waldboot.analysis.means.layout import Covariates, Layout, combinations
from waldboot.analysis.means.options import REGIONS
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.means.rare_events import FISHER
from waldboot.analysis.means.tests import Computed, Tested
from waldboot.analysis.numerics import binary_unit
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.rounding import rounded
from waldboot.methods.arrays import Array, Flags
from waldboot.methods.groups import needs
from waldboot.methods.groups.entries.decorrelated import strength
from waldboot.methods.groups.slopes import unequal_slopes
from waldboot.presentation.wording import counted, listed

_TINY_GROUP = 8  # rows: the smallest in the study `comparison`
_SMALL_GROUP = 50
_LARGE_SPREAD = 1.5  # times the standard deviation of the other groups
_SKEWED = 0.8
_STRONG_CORRELATION = 0.7  # from here a shift in one response is found half as often, or less
_ERRORS_OF_CHANCE = 3  # standard errors, within which a correlation may be chance
_LEAST_STRENGTH = 0.8  # with less, `decorrelated` has too few rows to help
_PLAINLY = 0.01  # about the chance of a caution about slopes that are in truth equal
_MOST_CHECKED = 1e10  # operations, in looking for unequal slopes
_ROUNDING = 1e-9  # of a column's unit
_MOST_NAMED = 3


def cautions(plan: Plan, computed: Computed, findings: Findings) -> list[str]:
    layout, tested = plan.layout, computed.tested
    said = [*findings.cautions, *_of_subjects(layout), *_of_sizes(layout)]
    said += [*_of_constants(layout, tested), *_of_separation(layout)]
    if covariates := layout.covariates:
        said += [*_of_slopes(layout, covariates), *_of_ranges(layout, covariates)]
    paired = not layout.between and len(layout.columns) == 2 * len(layout.responses)
    if plan.options.of_means and tested[0].answering != FISHER:
        said += _of_skewness(_changes(layout), layout.case) if layout.within else []
        said += [] if paired else _of_skewness(layout, layout.case)
    if any(each.answering == "recommended" for each in tested):
        said += _of_correlations(_changes(layout) if paired else layout)
    if tested[0].answering in REGIONS:
        said += _of_regions(plan, findings)
    for each in tested:
        whose = f"For {each.effect.name}: " if len(tested) > 1 else ""
        said += [whose + caution for caution in _of_level(each)]
    said += _of_sides(plan) if computed.compared else []
    said += _of_contrast_levels(computed.contrast_levels)
    return said + _of_interactions(tested) + _of_averaging(plan, computed.crossings)


def _changes(layout: Layout) -> Layout:
    """From each visit to the next. Those of two visits are what a paired test takes."""
    visits, m = combinations(layout.within), len(layout.responses)
    names = [f"{y} at {b} less at {a}" for y in layout.responses for a, b in pairwise(visits)]
    by_visit = (each.reshape(m, len(visits), -1) for each in layout.values)
    values = [np.diff(each, axis=1).reshape(len(names), -1) for each in by_visit]
    return replace(layout, within=[], responses=names, values=values, covariates=None)


def _of_subjects(layout: Layout) -> list[str]:
    if not (layout.within and layout.dropped):
        return []
    return [f"This leaves out {counted(layout.dropped, 'row')} of incomplete subjects."]


def _of_sizes(layout: Layout) -> list[str]:
    smallest = int(np.argmin(layout.sizes))
    if (n := layout.sizes[smallest]) >= _TINY_GROUP:
        return []
    whose = f"Group '{layout.cells[smallest]}' has" if layout.between else "There are"
    return [f"{whose} only {n} {layout.case}s. With so few, no test is sure to hold its level."]


def _of_constants(layout: Layout, tested: Sequence[Tested]) -> list[str]:
    if not layout.constant_in_some.any():
        return []
    group, response = np.argwhere(layout.constant_in_some)[0]
    constant = f"'{layout.columns[response]}' is constant in group '{layout.cells[group]}', so"
    if tested[0].answering == FISHER:
        return [f"{constant} its intervals and those of its differences are too short."]
    return [
        f"{constant} its value there counts as free of error. If other values could have "
        "occurred, the p-value may be far too small."
    ]


def _of_separation(layout: Layout) -> list[str]:
    """A response that varies only between the groups, which a stand-in can overlook."""
    firsts = np.array([each[:, 0] for each in layout.values])
    apart = layout.constant.all(axis=0) & (firsts != firsts[0]).any(axis=0)
    if not apart.any():
        return []
    return [
        f"'{layout.columns[apart.argmax()]}' is constant within every group but differs between "
        "them. This test can miss that difference among the other responses."
    ]


def _of_correlations(layout: Layout) -> list[str]:
    """From the correlations within the groups alone, so that heeding it picks no p-value.

    With repeated measures they are those of the subjects' means over the visits.
    """
    m = len(layout.responses)
    if m == 1 or strength(m, layout.sizes) < _LEAST_STRENGTH:
        return []
    unit = binary_unit(layout.by_response())[:, None, None]
    cells = [(each.reshape(m, -1, each.shape[-1]) / unit).mean(axis=1) for each in layout.values]
    scores = np.concatenate([each - each.mean(axis=1, keepdims=True) for each in cells], axis=1)
    lengths = np.linalg.norm(scores, axis=1, keepdims=True)
    scores /= np.where(lengths > 0, lengths, 1)
    correlations = np.triu(scores @ scores.T, 1)
    first, second = np.unravel_index(np.abs(correlations).argmax(), (m, m))
    r, df = correlations[first, second], sum(layout.sizes) - len(layout.sizes)
    if abs(r) < max(_STRONG_CORRELATION, _ERRORS_OF_CHANCE / np.sqrt(df)):
        return []
    cure = "The test decorrelated uses it; choose that with --primary before you see a p-value."
    if layout.covariates:
        cure = "With covariates, wald_chi2 uses it, but holds its level only in large groups."
    where = " within the groups" if layout.between else ""
    return [
        f"The responses are strongly correlated{where}: "
        f"{r:.2f} for '{layout.responses[first]}' and '{layout.responses[second]}'. The "
        "recommended test ignores that, and so is weak against a difference in one response or in "
        f"shape. {cure}"
    ]


def _of_regions(plan: Plan, findings: Findings) -> list[str]:
    outline, fixed, said, on = plan.outline(), plan.options.fixed_dispersion, [], []
    if outline.m > 1 and fixed:
        on.append("the units of the responses")
    if outline.groups > 2 and (fixed or plan.options.dispersion_name == "diagonal"):
        on.append("the reference group")
    if on:
        said.append(
            f"This p-value depends on {' and on '.join(on)}. With the bootstrap dispersion matrix "
            "it does not."
        )
    if not fixed:
        said += findings.resampling_warnings
    elif reason := needs.enough_resamples(outline):
        said.append(f"This test cannot hold its level, since {reason}.")
    return said


def _of_interactions(tested: Sequence[Tested]) -> list[str]:
    rejected = [set(each.effect.factors) for each in tested if each.rejects]
    effects = (each.effect for each in tested)
    averaged = [each.name for each in effects if any(set(each.factors) < it for it in rejected)]
    if not averaged:
        return []
    answers, are = ("answers", "are") if len(averaged) > 1 else ("answer", "is")
    return [
        f"Given the interaction, the {answers} for {listed(averaged)} {are} about an average of "
        "effects that differ. Look at the profile plot."
    ]


def _of_sides(plan: Plan) -> list[str]:
    """It cannot wait for visible skewness, since the samples that err are those that hide it."""
    family, smallest = plan.family, min(plan.layout.sizes)
    if not family or not family.by_sides or smallest >= _SMALL_GROUP:
        return []
    example = "" if family.margin is None else ", such as those of a margin,"
    return [
        f"With as few as {counted(smallest, plan.layout.case)} in a sample, skewed data make "
        f"one-sided tests{example} err more often than two-sided ones: in the simulations up to "
        "about 0.13 at the level 0.05. --check-level gives a guide."
    ]


def _of_averaging(plan: Plan, crossings: Sequence[Tested]) -> list[str]:
    shown = [each.effect for each in crossings if each.rejects]
    if not (shown and (family := plan.family)):
        return []
    involved = {name for effect in shown for name in effect.factors}
    over = [each.name for each in family.averaged if each.name in involved]
    return [
        f"The contrasts average over {listed(over)}, though the data show the interaction "
        f"{listed(effect.name for effect in shown)}. With --by {shlex.join(over)} they are made at "
        "each level."
    ]


def _of_level(tested: Tested) -> list[str]:
    if tested.levels is None or tested.answering in (None, FISHER):
        return []
    row = tested.levels.set_index("test").loc[tested.answering].to_dict()
    if row["verdict"] not in ("liberal", "conservative"):
        return []
    return [
        f"In the level check this test rejected a true null in {row['actual_level']:.1%} of the "
        f"runs, so its p-value is too {'small' if row['verdict'] == 'liberal' else 'large'}."
    ]


def _of_contrast_levels(levels: pd.DataFrame | None) -> list[str]:
    if levels is None:
        return []
    ours = levels[levels["test"].str.startswith("max_t") & (levels["verdict"] == "liberal")]
    if ours.empty:
        return []
    return [
        "In the level check the contrasts showed what was not so in "
        f"{ours['actual_level'].max():.1%} of the runs, so their intervals are too short."
    ]


def _of_skewness(layout: Layout, case: str) -> list[str]:
    """Where a small group decides the error of a comparison, nothing cancels its skewness.

    A small sample often hides its own long tail, so skewness of all the groups together counts too.
    """
    sizes = np.array(layout.sizes)
    small = (sizes < _SMALL_GROUP) & (sizes <= sizes.mean())
    if not small.any():
        return []
    moments = [_moments((each - each[:, :1]) / layout.units) for each in layout.values]
    variances, skewness = map(np.array, zip(*moments, strict=True))
    together = _beyond_chance(np.average(skewness, axis=0, weights=sizes), sizes.sum())
    for group in sorted(np.flatnonzero(small), key=lambda each: sizes[each]):
        own = _beyond_chance(skewness[group], sizes[group], small.sum())
        found = (together | own) & (variances[group] > 0)
        if len(sizes) > 1:
            others = np.delete(sizes - 1, group) @ np.delete(variances, group, axis=0)
            others /= np.delete(sizes - 1, group).sum()
            found &= variances[group] >= _LARGE_SPREAD**2 * others
        if found.any():
            skewed = (f"'{layout.columns[each]}'" for each in np.flatnonzero(found))
            names, count = listed(skewed, _MOST_NAMED), counted(sizes[group], case)
            where = f"there are only {count}"
            if len(sizes) > 1:
                where = f"group '{layout.cells[group]}' is small ({count}) with a large spread"
            return [
                f"The values of {names} are skewed, and {where}. On such data any test of means "
                "can reject too often, so do not rely on a p-value just below the level."
            ]
    return []


def _moments(values: Array) -> tuple[Array, Array]:
    """Each row's variance and its skewness, which is 0 if it has none."""
    n, centred = values.shape[-1], values - values.mean(axis=-1, keepdims=True)
    variance = np.vecdot(centred, centred) / (n - 1)
    centred /= np.sqrt(np.where(variance > 0, variance, 1))[:, None]
    cubes = np.vecdot(centred**2, centred)
    return variance, cubes * n / ((n - 1) * (n - 2)) if n > 2 else np.zeros_like(cubes)


def _beyond_chance(skewness: Array, n: int, groups: int = 1) -> Flags:
    """Marked, and more than so many groups of normal responses show in 5% of data sets."""
    if n < 4:
        return np.zeros(len(skewness), dtype=bool)
    error = np.sqrt(6 * n / (n - 2) * (n - 1) / (n + 1) / (n + 3))
    z = -scipy.special.ndtri(0.025 / (len(skewness) * groups))
    return np.abs(skewness) > max(_SKEWED, z * error)


def _of_slopes(layout: Layout, covariates: Covariates) -> list[str]:
    """About each covariate whose slopes plainly differ, in the column where they do so most."""
    fit, _, _ = least_squares(covariates)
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
    said, centres = [], covariates.centres
    for place, (name, level) in enumerate(covariates.terms):
        centre = centres[place]
        ranges = _outside(layout, [each[place] for each in covariates.values], centre)
        if ranges and level is None:
            said.append(
                f"The means are adjusted to {name} = {rounded(centre, 4)}, which is outside the "
                f"range of {listed(ranges, _MOST_NAMED)}. An adjusted mean there is an "
                "extrapolation, and rests wholly on the shared slope."
            )
    cells = zip(layout.cells, layout.values, covariates.unadjusted, strict=True)
    for cell, values, measured in cells:
        means, low, high = values.mean(axis=-1), measured.min(axis=-1), measured.max(axis=-1)
        beyond = np.maximum(low - means, means - high) > _ROUNDING * layout.units[:, 0]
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
