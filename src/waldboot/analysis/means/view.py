"""How people are shown a test of means: the order of its rows, and its short form."""

import math

import numpy as np
import pandas as pd

from waldboot.analysis.means import intervals, notes
from waldboot.analysis.means.layout import Factor, shape
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.means.tests import Computed
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.view import Brief, View

# The fields that the answer's lines already give, or that concern only the other tests.
_DETAILS = (
    *("effects", "recommended", "n_resamples", "between", "within", "null"),
    *("reference", "location", "dispersion", "covariance_test", "alternative"),
)


def view_of(plan: Plan, computed: Computed, findings: Findings, pairs: pd.DataFrame | None) -> View:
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


def _brief(plan: Plan, computed: Computed, findings: Findings) -> Brief:
    """It keeps the tests that answer or were named, and the intervals that go with them."""
    answering = [each.answering for each in computed.tested if each.answering]
    tests = {*answering, *plan.named, *(each.method for each in computed.compared[:1])}
    if computed.contrast_levels is not None:
        tests.update(computed.contrast_levels["test"])
    if len(answering) < len(computed.tested):  # then the other tests are all that there is
        return Brief(_DETAILS, {*tests, *plan.tests})
    left_out = {*_DETAILS, *findings.about_others(tests)}
    if not plan.named:
        left_out.add("tests")
    if not plan.layout.dropped:
        left_out.add("dropped")
    if plan.has_contrasts:
        left_out |= {"pairwise", "intervals"}
    elif computed.intervals is not None:
        tests.add(intervals.method_of(plan, computed.intervals, answering[0]) or answering[0])
        if plan.null is not None and tests & set(computed.intervals["method"]):
            left_out |= {"estimates", notes.of_estimates(findings.alpha)}
    return Brief(left_out, tests)


def _in_sequence(factors: list[Factor], responses: int) -> list[int]:
    """The positions of each response's cells, with the factors' levels in their sequences."""
    places = np.arange(responses * math.prod(shape(factors))).reshape(responses, *shape(factors))
    return places[np.ix_(range(responses), *(each.positions for each in factors))].ravel().tolist()
