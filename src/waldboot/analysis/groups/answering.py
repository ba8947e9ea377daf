"""Words the one answer of a group analysis."""

from typing import cast

import numpy as np
import pandas as pd

from waldboot.analysis.cautions import of_constants, of_level, of_skewness
from waldboot.analysis.groups import pairs
from waldboot.analysis.groups.checking import Plan
from waldboot.analysis.groups.computing import Computed
from waldboot.analysis.result import answers
from waldboot.analysis.result.answers import Method, Question
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.rounding import interval_digits, rounded
from waldboot.analysis.samples import Samples
from waldboot.methods.arrays import Array
from waldboot.methods.groups import catalogue, needs
from waldboot.methods.groups.entries.recommended import explain
from waldboot.methods.groups.locations import Mean, TrimmedMean
from waldboot.presentation.wording import listed

_MOST_NAMES = 5
_TINY_GROUP = 8  # rows: the smallest in the simulations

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


def recommended_method(design: needs.Outline) -> Method:
    rule = explain(design)
    return Method(rule.test, rule.why, rule.sources)


def cited(test: str) -> str:
    """The sources of a test of the catalogue, in the form that stands within brackets."""
    return catalogue.find(test).source.replace("(", "").replace(")", "")


def _method(plan: Plan, findings: Findings, name: str) -> Method:
    if name == "recommended":
        return recommended_method(plan.design)
    (test, nature), sources = _STAND_INS[name], cited(name)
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
    return Method(test, why, sources)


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
