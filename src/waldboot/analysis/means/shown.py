"""What people are shown of a test of means: its short form, its rows' order, and its plots."""

import math

import numpy as np
import pandas as pd

from waldboot.analysis.means import estimates, intervals, notes
from waldboot.analysis.means.contrast_words import clearest
from waldboot.analysis.means.family import Family
from waldboot.analysis.means.layout import Factor, shape
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.means.tests import Computed
from waldboot.analysis.result.answers import confidence
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.labels import label
from waldboot.analysis.result.panels import Forest, Panel, Rows, distances
from waldboot.analysis.result.view import Brief, View
from waldboot.methods.arrays import Array
from waldboot.presentation.wording import shortened

# The fields that the answer's lines already give, or that concern only the other tests.
_DETAILS = (
    *("effects", "recommended", "n_resamples", "between", "within", "null"),
    *("reference", "location", "dispersion", "covariance_test", "alternative"),
)
_MOST_PANELS = 6
_SHORT_NAME = 24  # letters: with longer ones, two panels do not fit side by side
_MOST_LETTERS = 16  # of each level of a pair
_MOST_DRAWN = 15  # intervals in a panel


def view(plan: Plan, computed: Computed, findings: Findings, pairs: pd.DataFrame | None) -> View:
    layout = plan.layout
    order = {
        "estimates": _in_sequence(layout.factors, len(layout.responses)),
        "sizes": _in_sequence(layout.between, 1),
    }
    if pairs is not None:
        places = {level: place for place, level in enumerate(layout.factors[0].sequence)}
        ends = np.sort([pairs[each].map(places) for each in ("group", "minus")], axis=0)
        blocks = np.arange(len(pairs)) // math.comb(len(places), 2)
        order["pairwise"] = np.lexsort([ends[1], ends[0], blocks]).tolist()
    return View(None if plan.options.details else _brief(plan, computed, findings), order)


def panels_of_groups(plan: Plan, computed: Computed, summaries: Array) -> Rows:
    """With contrasts or covariates, the means and their intervals replace the tests' resamples."""
    layout, contrasted = plan.layout, plan.family and not plan.family.only_pairwise
    rows, of_means = forests(plan, computed), layout.between and (contrasted or layout.covariates)
    if of_means:
        rows += estimates.profiles(layout, summaries, plan.conventions.alpha)
    rows += estimates.distributions(layout, plan.null)
    if plan.options.details or not of_means:
        rows += distances(computed.tested[0].findings.distances)
    return rows


def forests(plan: Plan, computed: Computed) -> Rows:
    """If there are too many to draw, the responses and contrasts that are clearest.

    Slopes have another unit than differences, and so a panel of their own.
    """
    if not ((family := plan.family) and computed.compared):
        return []
    first, alpha = computed.compared[0].table, plan.conventions.alpha
    chosen = set(clearest(first, len(first))["response"].unique()[:_MOST_PANELS])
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


def _brief(plan: Plan, computed: Computed, findings: Findings) -> Brief:
    """It keeps the tests that answer or were named, and the intervals that go with them."""
    answering = [each.answering for each in computed.tested if each.answering]
    tests = {*answering, *plan.named, *(each.method for each in computed.compared[:1])}
    if computed.contrast_levels is not None:
        tests.update(computed.contrast_levels["test"])
    left_out = {*_DETAILS, *findings.about_others(tests)}
    if len(answering) < len(computed.tested):  # then the other tests are all that there is
        return Brief(_DETAILS, {*tests, *plan.tests})
    if not plan.named:
        left_out.add("tests")
    if not plan.layout.dropped:
        left_out.add("dropped")
    if plan.family and not plan.family.only_pairwise:
        left_out |= {"pairwise", "intervals"}
    elif computed.intervals is not None:
        tests.add(intervals.method_of(plan, computed.intervals, answering[0]) or answering[0])
        if plan.null is not None and tests & set(computed.intervals["method"]):
            left_out |= {"estimates", notes.of_estimates(findings.alpha)}
    return Brief(left_out, tests)


def _in_sequence(factors: list[Factor], responses: int) -> list[int]:
    """The positions of each response's cells, with the factors' levels in their sequences."""
    places = np.arange(responses * math.prod(shape(factors))).reshape(responses, *shape(factors))
    sequences = (list(map(each.levels.index, each.sequence)) for each in factors)
    return places[np.ix_(range(responses), *sequences)].ravel().tolist()


def _forest(family: Family, method: str, rows: pd.DataFrame, alpha: float) -> Forest:
    response, level = rows["response"].iloc[0], confidence(alpha * (1 + family.of_equivalence))
    title = f"{label(method)}, {level} jointly"
    if family.alternative != "two-sided":
        title += ", one-sided"
    if len(rows) > _MOST_DRAWN:
        what = "pairs" if family.only_pairwise else "contrasts"
        title += f"\nThe {_MOST_DRAWN} clearest of {len(rows):,} {what}"
        rows = clearest(rows, _MOST_DRAWN).sort_index()
    members = [family.rows[place % family.count] for place in rows.index]
    names, levels = [], family.factor.levels
    short = dict(zip(levels, shortened(levels, _MOST_LETTERS), strict=True))
    for place, contrast in members:
        name = " − ".join(map(short.__getitem__, contrast.pair or ()))
        name = name or contrast.name.replace(" - ", " − ")
        names.append(f"{place}: {name}" if place else name)
    lines = [0.0]
    if family.margin is not None:
        margin = family.margin[family.layout.responses.index(response)]
        sides = {"greater": [-margin], "less": [margin]}
        lines += sides.get(family.alternative, [-margin, margin])
    what = "Difference" if all(contrast.pair for _, contrast in members) else "Contrast"
    axis = f"{what} in {response}"
    if per := members[0][1].per:
        axis = f"Change in {response} per {per}"
    ends = rows[["estimate", "lower", "upper"]].to_numpy().T
    return Forest(title, axis, names, ends, rows["reject"].tolist(), lines)
