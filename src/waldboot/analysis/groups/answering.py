"""Words the one answer of a group analysis."""

from typing import cast

import numpy as np
import pandas as pd
import scipy

from waldboot.analysis.groups import pairs
from waldboot.analysis.groups.checking import Plan
from waldboot.analysis.groups.computing import Computed
from waldboot.analysis.groups.samples import Samples
from waldboot.analysis.result import answers
from waldboot.analysis.result.answers import Method, Question
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.rounding import interval_digits, rounded
from waldboot.methods.arrays import Array, Flags
from waldboot.methods.groups import catalogue, needs
from waldboot.methods.groups.entries.recommended import explain
from waldboot.methods.groups.locations import Mean, TrimmedMean
from waldboot.presentation.wording import listed

_MOST_NAMES = 5
_TINY_GROUP = 8  # rows: the smallest in the simulations
_SMALL_GROUP = 50
_LARGE_SPREAD = 1.5  # times the standard deviation of the other groups
_SKEWED = 0.8

_STAND_INS = {
    "welch": ("Welch's F test", "allows for unequal spreads, but not for skewness"),
    "modified": ("the Brown–Forsythe F test", "allows for unequal spreads, but not for skewness"),
    "johansen": ("Johansen's test", "allows for unequal covariances, but not for skewness"),
    "normal_reference": (
        "the normal-reference test",
        "allows for unequal covariances, but depends on the units of the responses",
    ),
    "pillai": ("Pillai's trace", "assumes that the groups have one covariance matrix"),
    "classical": ("Hotelling's T² test", "assumes normal data"),
    "bickel_ren": ("the Bickel–Ren bootstrap test", "needs no covariance matrix"),
}


def answer(plan: Plan, computed: Computed) -> list[str]:
    findings, name, question = computed.findings, computed.recommended, _question(plan)
    if name is None:
        return answers.no_answer(question, findings.not_run[plan.choices.candidates[0]])
    warnings = [
        *_of_sizes(plan.samples),
        *of_constants(plan.samples),
        *_of_separation(plan.samples),
        *(of_skewness(plan.samples) if plan.choices.location == Mean() else ()),
        *(_of_regions(plan, findings) if name == "bickel_ren" else ()),
        *of_level(computed.levels, name),
    ]
    asked, outcome, *rest, methods = answers.answer(
        findings, name, question, _method(plan, findings, name), warnings
    )
    sizes = []
    if plan.choices.pairwise:
        sizes = [pairs.summary(computed.pairwise, findings, findings.tests[name].reject)]
        if computed.pairwise is not None:
            methods += f" {pairs.citation(plan, computed.pairwise)}"
    elif plan.null is not None and computed.intervals is not None:
        sizes = [_of_intervals(plan, computed.intervals, name)]
    return [asked, outcome, *sizes, *rest, methods]


def _of_intervals(plan: Plan, table: pd.DataFrame, test: str) -> str:
    """For one sample, the interval that goes with the test."""
    method = "student_t" if test == "classical" else test
    rows, level = table[table["method"] == method], f"{100 * (1 - plan.conventions.alpha):.15g}%"
    if len(plan.samples.responses) > 1:
        joint = "The max-t intervals hold for all responses together, and each other"
        which = joint if "max_t" in set(table["method"]) else "Each"
        return f"Intervals: {which} interval holds for one response, with {level} confidence."
    [row], null = rows.to_dict("records"), cast(Array, plan.null)[0]
    digits = interval_digits(row["lower"], row["upper"], 3)
    at, lower, upper = (rounded(row[each], digits, null) for each in ("estimate", "lower", "upper"))
    return (
        f"Interval: The {_location(plan)} is {at}, with a {level} interval from {lower} to {upper}."
    )


def _question(plan: Plan) -> Question:
    samples, several = plan.samples, len(plan.samples.responses) > 1
    located = f"{_location(plan)}{'s' * several} of {_names(samples.responses, 'responses')}"
    if plan.null is None:
        groups = _names(samples.labels, "groups", "the groups ")
        return Question(
            f"Do {groups} differ in the {located}?", f"that {groups} have the same {located}"
        )
    values = [f"{each:z.15g}" for each in plan.null]
    null = values[0] if len(set(values)) == 1 else _names(values, "null values")
    return Question(
        f"{'Do' if several else 'Does'} the {located} differ from {null}?",
        f"that the {located} {'are' if several else 'is'} {null}",
    )


def _location(plan: Plan) -> str:
    if isinstance(location := plan.choices.location, TrimmedMean):
        return f"{100 * location.proportion:g}% trimmed mean"
    return plan.choices.location_name


def _names(names: list[str], noun: str, lead: str = "") -> str:
    return lead + listed(names) if len(names) <= _MOST_NAMES else f"the {len(names):,} {noun}"


def _method(plan: Plan, findings: Findings, name: str) -> Method:
    if name == "recommended":
        rule = explain(plan.design)
        return Method(rule.test, rule.why, rule.sources)
    (test, nature), sources = _STAND_INS[name], catalogue.find(name).source
    if name == "bickel_ren":
        test += f" with the {plan.choices.dispersion_name.replace('_', '-')} dispersion matrix"
        sources = "Bickel and Ren 2001; Rajapaksha 2021"
    if plan.choices.location == Mean():
        why = (
            f"The recommended test cannot run, since {findings.not_run['recommended']}. This one "
            f"stands in for it, and {nature}."
        )
    else:
        why = (
            f"Only it and PR test the {_location(plan)}, and it kept its level a little better in "
            "the simulations, most of which were of means."
        )
    return Method(test, why, sources.replace("(", "").replace(")", ""))


def _of_sizes(samples: Samples) -> list[str]:
    smallest = int(np.argmin(samples.sizes))
    if (n := samples.sizes[smallest]) >= _TINY_GROUP:
        return []
    whose = f"Group '{samples.labels[smallest]}' has" if len(samples.sizes) > 1 else "There are"
    return [f"{whose} only {n} rows. With so few, no test is sure to keep its level."]


def _of_regions(plan: Plan, findings: Findings) -> list[str]:
    m, groups, matrix = plan.design.m, plan.design.groups, plan.choices.dispersion_name
    said = []
    on = ["the units of the responses"] * (m > 1 and matrix in ("identity", "given"))
    on += ["the reference group"] * (groups > 2 and matrix in ("identity", "given", "diagonal"))
    if on:
        said.append(
            f"This p-value depends on {' and on '.join(on)}. With the bootstrap dispersion matrix "
            "it does not."
        )
    if matrix not in ("identity", "given"):
        return said + findings.resampling_warnings
    reason = needs.enough_resamples(plan.design)
    return said + [f"This test cannot keep its level, since {reason}."] * bool(reason)


def of_constants(samples: Samples) -> list[str]:
    flat = samples.constant & ~samples.constant.all(axis=0)
    if not flat.any():
        return []
    group, response = np.argwhere(flat)[0]
    return [
        f"'{samples.responses[response]}' is constant in group '{samples.labels[group]}', so its "
        "value there counts as free of error. If other values could have occurred, the p-value "
        "may be far too small."
    ]


def _of_separation(samples: Samples) -> list[str]:
    """A response that varies only between the groups, which a stand-in can overlook."""
    firsts = np.array([each[:, 0] for each in samples.values])
    apart = samples.constant.all(axis=0) & (firsts != firsts[0]).any(axis=0)
    if not apart.any():
        return []
    return [
        f"'{samples.responses[apart.argmax()]}' is constant within every group but differs between "
        "them. This test can miss that difference among the other responses."
    ]


def of_level(levels: pd.DataFrame | None, name: str) -> list[str]:
    if levels is None:
        return []
    row = levels.set_index("test").loc[name].to_dict()
    if row["verdict"] not in ("liberal", "conservative"):
        return []
    return [
        f"In the level check this test rejected a true null in {row['actual_level']:.1%} of the "
        f"runs, so its p-value is too {'small' if row['verdict'] == 'liberal' else 'large'}."
    ]


def of_skewness(samples: Samples) -> list[str]:
    """Where a small group decides the error of a comparison, nothing cancels its skewness.

    A small sample often hides its own long tail, so skewness of all the groups together counts too.
    """
    sizes = np.array(samples.sizes)
    small = (sizes < _SMALL_GROUP) & (sizes <= sizes.mean())
    if not small.any():
        return []
    moments = [_moments((each - each[:, :1]) / samples.units) for each in samples.values]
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
            names = listed((f"'{samples.responses[each]}'" for each in np.flatnonzero(found)), 3)
            where = f"there are only {sizes[group]} rows"
            if len(sizes) > 1:
                where = (
                    f"group '{samples.labels[group]}' is small ({sizes[group]} rows) with a large "
                    "spread"
                )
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
