"""The sentences for a results section about each effect: its decision, its size and its direction.

Where no contrast was asked for, the size is that of the largest difference among the estimates.
"""

import math

import numpy as np
import pandas as pd

from waldboot.analysis.means.contrast_words import level_of
from waldboot.analysis.means.layout import Factor, shape
from waldboot.analysis.means.plan import Effect, Plan
from waldboot.analysis.result.answers import confidence, p_in_a_sentence
from waldboot.analysis.result.base import HypothesisTest
from waldboot.analysis.result.rounding import interval_digits, rounded
from waldboot.methods.arrays import Array
from waldboot.presentation.wording import listed

_ROUNDING = 1e-14  # as a share of the means


def decision(plan: Plan, effect: Effect, test: HypothesisTest, located: str) -> str:
    """`located` is such as "mean of height"."""
    if not effect.factors:
        found = f"a difference of the {located} from the null value"
    elif len(effect.factors) > 1:
        found = f"an interaction of {listed(effect.factors)} in the {located}"
    elif plan.options.command.by_formula:
        found = f"an effect of {effect.name} on the {located}"
    else:
        found = f"a difference between the groups in the {located}"
    p_value = p_in_a_sentence(test.p_value, plan.conventions.alpha, test.law == "bootstrap")
    return f"The data {'showed' if test.reject else 'did not show'} {found} ({p_value})."


def size(
    plan: Plan, effect: Effect, estimates: pd.DataFrame, location: str, interval: Array | None
) -> str | None:
    """Of the response in which it is largest for its spread.

    `interval` has the ends for one sample's location, or for a group's less the reference's.
    """
    layout = plan.layout
    means, sds = (
        estimates[each].to_numpy().reshape(len(layout.responses), *shape(layout.factors))
        for each in ("estimate", "sd")
    )
    factors = [each for each in layout.factors if each.name in effect.factors]
    others = [place for place, each in enumerate(layout.factors, start=1) if each not in factors]
    means = means.mean(axis=tuple(others))
    reach = _own_part(means, plan.null).reshape(len(means), -1).max(axis=1)
    spread = sds.reshape(len(sds), -1).mean(axis=1)
    chosen = int(np.argmax(reach / np.where(spread > 0, spread, np.inf)))
    name, alpha = layout.responses[chosen], plan.conventions.alpha
    subject = f"The {location} of {name}"
    if len(means) > 1:
        subject = f"For its spread, {name} differed most: its {location}"
    if plan.null is not None:
        return f"{subject} {_from_null(means[chosen], plan.null[chosen], interval, alpha)}."
    if len(factors) == 1:
        return f"{subject} {_between_levels(plan, factors[0], means[chosen], interval)}."
    return f"{subject} {_crossing(factors, means[chosen])}." if len(factors) == 2 else None


def _own_part(means: Array, null: Array | None) -> Array:
    """How far the means lie from what they would be without the effect."""
    for axis in range(1, means.ndim):
        means = means - means.mean(axis=axis, keepdims=True)
    return np.abs(means if null is None else means - null)


def _from_null(mean: float, null: float, interval: Array | None, alpha: float) -> str:
    digits = interval_digits(min(mean, null), max(mean, null), 3)
    said = f"was {rounded(mean, digits)}{_within(interval, alpha, null)}"
    side = "above" if mean >= null else "below"
    return f"{said}, which is {rounded(abs(mean - null), 3)} {side} {null:z.15g}"


def _between_levels(plan: Plan, factor: Factor, means: Array, interval: Array | None) -> str:
    low, *_, high = np.argsort(means, kind="stable")
    if math.isclose(means[low], means[high], rel_tol=_ROUNDING):
        return f"was {rounded(means[low], 3)} at every level of {factor.name}"
    digits = interval_digits(means[low], means[high], 3)
    lowest, highest = (
        f"{level_of(factor.name, factor.levels[each])} ({rounded(means[each], digits)})"
        for each in (low, high)
    )
    gap = rounded(means[high] - means[low], 3)
    if len(means) > 2:
        return f"was highest for {highest} and lowest for {lowest}, a difference of {gap}"
    if interval is not None and factor.levels[high] == plan.reference:
        interval = -interval[::-1]
    within = _within(interval, plan.conventions.alpha, 0.0)
    return f"was higher for {highest} than for {lowest}, by {gap}{within}"


def _crossing(factors: list[Factor], means: Array) -> str:
    """The two levels of the first factor whose difference changes most over the second."""
    first, second = factors
    pairs = zip(*np.tril_indices(len(means), -1), strict=True)
    later, earlier = max(pairs, key=lambda pair: np.ptp(means[pair[0]] - means[pair[1]]))
    gaps = means[later] - means[earlier]
    low, *_, high = np.argsort(gaps, kind="stable")
    digits = interval_digits(gaps[low], gaps[high], 3)
    at_low, at_high = (
        f"{rounded(abs(gaps[each]), digits)} {'higher' if gaps[each] >= 0 else 'lower'} at "
        f"{level_of(second.name, second.levels[each])}"
        for each in (low, high)
    )
    level, minus = (level_of(first.name, first.levels[each]) for each in (later, earlier))
    return f"for {level}, against {minus}, was {at_high} and {at_low}"


def _within(interval: Array | None, alpha: float, null: float) -> str:
    if interval is None:
        return ""
    digits = interval_digits(interval[0], interval[1], 3)
    lower, upper = (rounded(each, digits, null) for each in interval)
    return f" ({confidence(alpha)} confidence interval {lower} to {upper})"
