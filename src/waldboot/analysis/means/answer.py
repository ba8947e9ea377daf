"""The lines with which a test of means opens: the question, each answer, and the test."""

from collections.abc import Sequence
from typing import cast

import pandas as pd

from waldboot.analysis.means import contrasts
from waldboot.analysis.means.cautions import cautions
from waldboot.analysis.means.plan import Effect, Plan
from waldboot.analysis.means.tests import Computed, Tested
from waldboot.analysis.result import answers
from waldboot.analysis.result.answers import Method, Question
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.rounding import interval_digits, rounded
from waldboot.methods.arrays import Array
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.entries.recommended import explain
from waldboot.methods.groups.locations import TrimmedMean
from waldboot.presentation.wording import listed

_MOST_NAMES = 5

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
    "wald_parametric": (
        "the Wald-type statistic with a parametric bootstrap",
        "assumes normal data",
    ),
    "anova_type": ("the ANOVA-type statistic", "assumes normal data"),
}


def answer(plan: Plan, computed: Computed, findings: Findings) -> list[str]:
    """`findings` are those of the whole analysis."""
    lines = [f"Question: {_question(plan, plan.effects).asked}"]
    decisive, by_method = {}, dict[Method, list[Effect]]()
    for each in computed.tested:
        if each.answering:
            decisive[each.effect] = each.findings.tests[each.answering]
            by_method.setdefault(_method(plan, each, each.answering), []).append(each.effect)
            outcome = answers.outcome(findings, decisive[each.effect])
        else:
            outcome = answers.no_outcome(each.findings.not_run[plan.candidates[0]])
        lines.append(f"{_heading(plan, each.effect)}: {outcome}")
    lines += _of_intervals(plan, computed)

    sentences = []
    for method, served in by_method.items():
        whose = f" of {_effects(served)}" if len(by_method) > 1 else ""
        lines.append(f"Test{whose}: {method.described}")
        null = _question(plan, served).null
        sentences.append(answers.methods_sentence(findings, decisive[served[0]], null, method))
    if sentences and computed.pairwise is not None:
        sentences[-1] += f" {contrasts.citation(plan, computed.pairwise)}"
    said = cautions(plan, computed.tested, findings)
    return [*lines, *answers.caution_lines(findings, list(decisive.values()), said), *sentences]


def _question(plan: Plan, effects: Sequence[Effect]) -> Question:
    """In the terms in which it was put: of effects, of groups, or of a null value."""
    layout, several = plan.layout, len(plan.layout.responses) > 1
    locations = f"{_location(plan)}s" if several else _location(plan)
    if plan.options.command.by_formula:
        return _of_effects(plan, effects, f"{locations} of {listed(layout.responses)}")
    located = f"{locations} of {_names(layout.responses, 'responses')}"
    if plan.null is None:
        groups = _names(layout.cells, "groups", "the groups ")
        return Question(
            f"Do {groups} differ in the {located}?", f"that {groups} have the same {located}"
        )
    values = [f"{each:z.15g}" for each in plan.null]
    null = values[0] if len(set(values)) == 1 else _names(values, "null values")
    return Question(
        f"{'Do' if several else 'Does'} the {located} differ from {null}?",
        f"that the {located} {'are' if several else 'is'} {null}",
    )


def _of_effects(plan: Plan, effects: Sequence[Effect], located: str) -> Question:
    names = _effects(effects)
    weights = ", with all cells weighted equally" if len(plan.layout.factors) > 1 else ""
    if len(effects) == 1:
        effect = f"effect of {names} on the {located}"
        return Question(f"Is there an {effect}?", f"the {effect}{weights}")
    factors = listed(dict.fromkeys(name for effect in effects for name in effect.factors))
    return Question(
        f"Which effects of {factors} are there on the {located}?",
        f"the effects of {names} on the {located}{weights}",
    )


def _heading(plan: Plan, effect: Effect) -> str:
    if not plan.options.command.by_formula:
        return "Answer"
    kind = "Main effect" if len(effect.factors) == 1 else "Interaction"
    return f"{kind} of {listed(effect.factors)}"


def _method(plan: Plan, tested: Tested, name: str) -> Method:
    if name == "recommended":
        rule = explain(plan.outline())
        return Method(rule.test, rule.why, rule.sources)
    test, nature = _STAND_INS[name]
    sources = catalogue.find(name).source.replace("(", "").replace(")", "")
    if name == "bickel_ren":
        test += f" with the {plan.options.dispersion_name.replace('_', '-')} dispersion matrix"
        sources = "Bickel and Ren 2001; Rajapaksha 2021"
    if plan.options.of_means:
        why = (
            f"The recommended test cannot run, since {tested.findings.not_run['recommended']}. "
            f"This one stands in for it, and {nature}."
        )
    else:
        why = (
            f"Only it and PR test the {_location(plan)}, and it kept its level a little better in "
            "the simulations, most of which were of means."
        )
    return Method(test, why, sources)


def _of_intervals(plan: Plan, computed: Computed) -> list[str]:
    """Which groups differ, or where one sample's location lies."""
    findings, name = computed.tested[0].findings, computed.tested[0].answering
    if name and plan.options.pairwise:
        return [contrasts.summary(computed.pairwise, findings, findings.tests[name].reject)]
    if name and plan.null is not None and computed.intervals is not None:
        return [_of_one_sample(plan, computed.intervals, name)]
    return []


def _of_one_sample(plan: Plan, table: pd.DataFrame, test: str) -> str:
    """The interval that goes with the test."""
    method = "student_t" if test == "classical" else test
    rows, level = table[table["method"] == method], f"{100 * (1 - plan.conventions.alpha):.15g}%"
    if len(plan.layout.responses) > 1:
        joint = "The max-t intervals hold for all responses together, and each other"
        which = joint if "max_t" in set(table["method"]) else "Each"
        return f"Intervals: {which} interval holds for one response, with {level} confidence."
    [row], null = rows.to_dict("records"), cast(Array, plan.null)[0]
    digits = interval_digits(row["lower"], row["upper"], 3)
    at, lower, upper = (rounded(row[each], digits, null) for each in ("estimate", "lower", "upper"))
    return (
        f"Interval: The {_location(plan)} is {at}, with a {level} interval from {lower} to {upper}."
    )


def _location(plan: Plan) -> str:
    if isinstance(location := plan.options.location, TrimmedMean):
        return f"{100 * location.proportion:g}% trimmed mean"
    return plan.options.location_name


def _effects(effects: Sequence[Effect]) -> str:
    return listed((effect.name for effect in effects), len(effects))


def _names(names: list[str], noun: str, lead: str = "") -> str:
    return lead + listed(names) if len(names) <= _MOST_NAMES else f"the {len(names):,} {noun}"
