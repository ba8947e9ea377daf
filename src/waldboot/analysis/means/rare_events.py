"""A response that is constant in one cell only by chance, as with 0 events in 10 against 4 in 10.

The recommended test cannot run then. Its stand-ins take that cell's mean to be free of error, and
reject far too often. For a response with two values, Fisher's exact test answers instead.
"""

import numpy as np
import scipy

from waldboot.analysis.means.layout import Layout
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.result.answers import Method
from waldboot.analysis.result.base import HypothesisTest
from waldboot.analysis.result.findings import Findings
from waldboot.methods.arrays import Array, Integers
from waldboot.methods.reference_laws import RankedLaw
from waldboot.methods.regions import WaldTest
from waldboot.methods.resampler import named_stream

FISHER = "fisher"
_MOST_TABLES = 1_000_000  # of different chances, that are enumerated at a time
_DECIMALS = 9  # tables whose log chances agree so far are equally likely
_TIE = 1e-7


def answering(plan: Plan, findings: Findings, name: str) -> str | None:
    """The test that answers in place of the stand-in of that `name`, if any may."""
    layout = plan.layout
    stands_in = name != plan.candidates[0]
    if not (stands_in and _constant_by_chance(layout)):
        return name
    if layout.one_way and len(layout.columns) == 1 and len(np.unique(layout.by_response())) == 2:
        _fisher(plan, findings)
        return FISHER
    if not findings.tests[name].reject:
        return name
    findings.not_run[plan.candidates[0]] += (
        ". The other tests take that to be free of error, and so reject too often. There is an "
        "exact test for a single response with two values, in the groups of one factor"
    )
    return None


def method(plan: Plan, findings: Findings) -> Method:
    return Method(
        "Fisher's exact test",
        f"The recommended test cannot run, since {findings.not_run['recommended']}. The response "
        "has only two values, and for those this test holds its level at any size.",
        "Fisher 1935" if len(plan.layout.cells) == 2 else "Freeman and Halton 1951",
    )


def _constant_by_chance(layout: Layout) -> bool:
    """Whether a cell has only one value of a column, which a cell that varies has too."""
    for cell, column in np.argwhere(layout.constant_in_some).tolist():
        varying = np.flatnonzero(~layout.constant[:, column]).tolist()
        if any(layout.values[cell][column, 0] in layout.values[each][column] for each in varying):
            return True
    return False


def _fisher(plan: Plan, findings: Findings) -> None:
    """Its statistic is −log of the table's chance, given the sizes and the number of events.

    Where there are too many tables to enumerate, random ones take their place.
    """
    event = plan.layout.by_response().max()
    cells = sorted((each.size, int((each == event).sum())) for each in plan.layout.values)
    sizes, events = np.array(cells).T
    total, alpha = int(events.sum()), findings.alpha

    def surprise(tables: Integers) -> Array:
        return _log_choose(sizes.sum(), total) - _log_choose(sizes, tables).sum(axis=-1)

    observed = float(surprise(events))
    if (law := _enumerated(sizes.tolist(), total)) is None:
        rng = named_stream(plan.options.settings.resampler(), FISHER).rng
        groups = np.repeat(np.arange(len(sizes)), sizes)
        shuffles = (rng.permutation(groups) for _ in range(plan.conventions.n_resamples))
        drawn = np.array([np.bincount(each[:total], minlength=len(sizes)) for each in shuffles])
        test = WaldTest(np.array(observed), RankedLaw(1 - alpha, np.sort(surprise(drawn))))
        findings.attempt(FISHER, lambda: test)
        return
    values, chances = law
    p_value = min(1.0, float(chances[values >= observed - _TIE].sum()))
    cutoff = float(values[np.cumsum(chances[::-1])[::-1] > alpha].max())
    findings.tests[FISHER] = HypothesisTest(
        observed, cutoff, p_value <= alpha, p_value, alpha, "exact"
    )


def _enumerated(sizes: list[int], total: int) -> tuple[Array, Array] | None:
    """The statistic's values in their order, and their chances. The groups are added in turn."""
    events: Integers = np.zeros(1, int)
    weights: Array = np.zeros(1)  # the log of the ways to pick a table's events from its rows
    counts: Array = np.ones(1)  # of the tables that have these events and this weight
    left = sum(sizes)
    for n in sizes:
        left -= n
        more = np.arange(min(n, total) + 1) if left else (total - events)[:, None]
        if len(events) * more.shape[-1] > _MOST_TABLES:
            return None
        sums = events[:, None] + more
        kept = (sums <= total) & (sums + left >= total)
        added = (weights[:, None] + _log_choose(n, more))[kept]
        keys = np.array([sums[kept], added.round(_DECIMALS)])
        distinct, places = np.unique(keys, axis=1, return_inverse=True)
        events, weights = distinct[0].astype(int), distinct[1]
        counts = np.bincount(places.ravel(), counts[kept.nonzero()[0]]).astype(float)
    chances = scipy.special.softmax(weights + np.log(counts))
    return (_log_choose(sum(sizes), total) - weights)[::-1], chances[::-1]


def _log_choose(n: Integers | int, k: Integers | int) -> Array:
    return -np.log(n + 1) - scipy.special.betaln(n - k + 1, k + 1)
