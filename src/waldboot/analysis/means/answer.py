"""The lines with which a test of means opens, from the question to the sentences for a paper."""

from collections.abc import Sequence
from typing import cast

import pandas as pd

from waldboot.analysis.means import contrast_words, descriptions, effect_words, intervals
from waldboot.analysis.means.cautions import cautions
from waldboot.analysis.means.plan import Effect, Plan
from waldboot.analysis.means.tests import Computed
from waldboot.analysis.result import answers
from waldboot.analysis.result.answers import Method, Question
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.rounding import interval_digits, rounded
from waldboot.methods.arrays import Array
from waldboot.methods.groups.locations import TrimmedMean
from waldboot.presentation.wording import counted, listed

_MOST_NAMES = 5


def answer(plan: Plan, computed: Computed, findings: Findings) -> list[str]:
    """`findings` are those of the whole analysis."""
    lines = [f"Question: {_question(plan, plan.effects).asked}"]
    decisive, by_method = {}, dict[Method, list[Effect]]()
    for each in computed.tested:
        if each.answering:
            decisive[each.effect] = each.findings.tests[each.answering]
            method = descriptions.method(plan, each, each.answering, _location(plan))
            by_method.setdefault(method, []).append(each.effect)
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
    if sentences:
        sentences[-1] = " ".join([sentences[-1], *_further_methods(plan, computed)])
    said = cautions(plan, computed, findings)
    lines += answers.caution_lines(findings, list(decisive.values()), said)
    return [*lines, *sentences]


def results_sentence(plan: Plan, computed: Computed, estimates: pd.DataFrame) -> str | None:
    """Each effect's decision, with its size and direction unless the contrasts give those."""
    said, location, alpha = list[str | None](), _location(plan), plan.conventions.alpha
    for each in computed.tested:
        if each.answering is None:
            continue
        test = each.findings.tests[each.answering]
        said.append(effect_words.decision(plan, each.effect, test, _located(plan)))
        if not computed.compared and (test.reject or len(computed.tested) == 1):
            ends = _single_interval(plan, computed)
            interval = None if ends is None else ends[1:]
            said.append(effect_words.size(plan, each.effect, estimates, location, interval))
    if plan.family and computed.compared:
        said += contrast_words.results(plan.family, computed.compared[0].table, alpha, location)
    return " ".join(filter(None, said)) or None


def _further_methods(plan: Plan, computed: Computed) -> list[str]:
    """The sentences that follow the test's own in a methods section."""
    layout, said = plan.layout, []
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
    if plan.family and computed.compared:
        said.append(contrast_words.citation(plan.family, computed.compared[0]))
    return said


def _question(plan: Plan, effects: Sequence[Effect]) -> Question:
    """In the terms in which it was put: of effects, of groups, or of a null value."""
    layout, several = plan.layout, len(plan.layout.responses) > 1
    if plan.options.command.by_formula:
        return _of_effects(plan, effects, f"{_locations(plan)} of {listed(layout.responses)}")
    located = _located(plan)
    if plan.null is None:
        [factor] = layout.between
        groups = _names(factor.ranked, "groups", "the groups ")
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


def _of_intervals(plan: Plan, computed: Computed) -> list[str]:
    """Where one sample's location lies, and what the contrasts show."""
    first, lines = computed.tested[0], []
    if first.answering and plan.null is not None and computed.intervals is not None:
        lines += _of_one_sample(plan, computed, computed.intervals)
    if family := plan.family:
        overall = first.rejects if plan.layout.one_way and not family.by_sides else None
        lines.append(contrast_words.answer_line(family, computed.compared, first.findings, overall))
    return lines


def _of_one_sample(plan: Plan, computed: Computed, table: pd.DataFrame) -> list[str]:
    """The interval that goes with the test."""
    level = answers.confidence(plan.conventions.alpha)
    if len(plan.layout.responses) > 1:
        joint = "The max-t intervals hold for all responses together, and each other"
        which = joint if "max_t" in set(table["method"]) else "Each"
        return [f"Intervals: {which} interval holds for one response, with {level} confidence."]
    if (ends := _single_interval(plan, computed)) is None:
        return []
    digits, null = interval_digits(ends[1], ends[2], 3), cast(Array, plan.null)[0]
    at, lower, upper = (rounded(each, digits, null) for each in ends)
    return [
        f"Interval: The {_location(plan)} is {at}, with a {level} interval from {lower} to {upper}."
    ]


def _single_interval(plan: Plan, computed: Computed) -> Array | None:
    """The estimate and the ends that go with the answer's test, for one mean or one difference."""
    table, name = computed.intervals, computed.tested[0].answering
    if table is None or name is None or len(plan.layout.responses) > 1:
        return None
    rows = table[table["method"] == intervals.method_of(plan, table, name)]
    return rows[["estimate", "lower", "upper"]].to_numpy()[0] if len(rows) else None


def _located(plan: Plan) -> str:
    """Such as "means of height and mass"."""
    return f"{_locations(plan)} of {_names(plan.layout.responses, 'responses')}"


def _locations(plan: Plan) -> str:
    return f"{_location(plan)}s" if len(plan.layout.responses) > 1 else _location(plan)


def _location(plan: Plan) -> str:
    if isinstance(location := plan.options.location, TrimmedMean):
        return f"{100 * location.proportion:g}% trimmed mean"
    return "adjusted mean" if plan.layout.covariates else plan.options.location_name


def _effects(effects: Sequence[Effect]) -> str:
    return listed((effect.name for effect in effects), len(effects))


def _names(names: list[str], noun: str, lead: str = "") -> str:
    return lead + listed(names) if len(names) <= _MOST_NAMES else f"the {len(names):,} {noun}"
