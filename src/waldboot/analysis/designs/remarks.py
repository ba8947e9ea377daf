"""The answer for each effect in words, and what else a reader of a design needs to be told."""

from collections.abc import Sequence

from waldboot.analysis.cautions import of_constants, of_level, of_skewness
from waldboot.analysis.designs.computing import Effect
from waldboot.analysis.designs.layout import Layout
from waldboot.analysis.groups.answering import cited, recommended_method
from waldboot.analysis.result import answers
from waldboot.analysis.result.findings import Findings
from waldboot.presentation.wording import counted, listed

# If the recommended test cannot run, the first of these that can gives the answer.
_IN_ITS_PLACE = {
    "wald_parametric": "the Wald-type statistic with a parametric bootstrap",
    "johansen": "Johansen's test",
    "anova_type": "the ANOVA-type statistic",
}
_FEW = 5  # in a cell

_LEVELS = (
    "An actual level is the share of rejections in data drawn from these cells, centred so that "
    "the effect is absent; the other effects do not bear on its tests. It holds if it is within "
    "alpha/5 and two standard errors of alpha. Small cells show little of their tails, so it is a "
    "guide and no guarantee."
)


def answering(effect: Effect) -> str | None:
    """The name of the test that gives the effect's answer."""
    ran = effect.findings.tests
    return next((name for name in ("recommended", *_IN_ITS_PLACE) if name in ran), None)


def answer(findings: Findings, layout: Layout, effects: Sequence[Effect]) -> list[str]:
    """The question, a line for each effect, the test, any cautions and the methods sentence."""
    means = f"mean{'s' * (len(layout.responses) > 1)} of {listed(layout.responses)}"
    factors = listed(dict.fromkeys(name for effect in effects for name in effect.factors))
    lines = [f"Question: Which effects of {factors} are there on the {means}?"]
    if len(effects) == 1:
        lines = [f"Question: Is there an effect of {effects[0].name} on the {means}?"]
    by_method: dict[answers.Method, list[Effect]] = {}
    decisive = {}
    for effect in effects:
        kind = "Main effect" if len(effect.factors) == 1 else "Interaction"
        said = f"There is no answer, since {effect.findings.not_run.get('recommended')}."
        if name := answering(effect):
            decisive[effect.name] = effect.findings.tests[name]
            said = answers.outcome(findings, decisive[effect.name])
            by_method.setdefault(_method(effect, name), []).append(effect)
        lines.append(f"{kind} of {listed(effect.factors)}: {said}")
    sentences = []
    for method, served in by_method.items():
        names = listed((effect.name for effect in served), len(served))
        test = f"{method.test[:1].upper()}{method.test[1:]}"
        lines.append(f"Test{f' of {names}' * (len(by_method) > 1)}: {test}. {method.why}")
        null = f"the effect{'s' * (len(served) > 1)} of {names} on the {means}"
        null += ", with all cells weighted equally" * (len(layout.factors) > 1)
        sentences.append(answers.methods_sentence(findings, decisive[served[0].name], null, method))
    rejected = [each for each in effects if each.name in decisive and decisive[each.name].reject]
    doubts = [*_of_subjects(layout), *_of_size(layout), *of_skewness(effects[0].samples)]
    doubts += of_constants(effects[0].samples)
    for effect in effects:
        found = of_level(effect.levels, name) if (name := answering(effect)) else []
        doubts += [f"For {effect.name}: {each}" for each in found]
    doubts += _of_interactions(rejected, effects)
    return [*lines, *answers.cautions(findings, list(decisive.values()), doubts), *sentences]


def explain(findings: Findings, layout: Layout, effects: Sequence[Effect]) -> None:
    """Add the notes and warnings of the whole design, and those of each effect's tests."""
    note = findings.notes.append
    if len(layout.factors) > 1:
        note("Each effect averages over the levels of the other factors, which count equally.")
    if len(effects) < 2 ** len(layout.factors) - 1:
        crossed = "*".join(factor.name for factor in layout.factors)
        note(f"The formula asks for only some effects of {crossed}. No other is assumed absent.")
    if len(effects) > 1:
        note("The p-values are not adjusted for the number of effects.")
    if any(effect.levels is not None for effect in effects):
        note(_LEVELS)
    reasons: dict[str, dict[str, list[str]]] = {}
    for effect in effects:
        findings.notes += effect.findings.notes
        findings.warnings += effect.findings.warnings
        for name, reason in effect.findings.not_run.items():
            reasons.setdefault(name, {}).setdefault(reason, []).append(effect.name)
    for name, found in reasons.items():
        findings.not_run[name] = "; ".join(
            f"for {listed(names)}, " * (len(names) < len(effects)) + reason
            for reason, names in found.items()
        )
    findings.warnings += _of_size(layout)
    findings.warn_of_small_alpha()


def _method(effect: Effect, name: str) -> answers.Method:
    if name == "recommended":
        return recommended_method(effect.design)
    reason = effect.findings.not_run["recommended"]
    why = f"It assumes normal data. The recommended test cannot run, since {reason}."
    return answers.Method(_IN_ITS_PLACE[name], why, cited(name))


def _of_subjects(layout: Layout) -> list[str]:
    rows = counted(layout.dropped, "row")
    return [f"This leaves out {rows} of incomplete subjects."] * bool(
        layout.within and layout.dropped
    )


def _of_size(layout: Layout) -> list[str]:
    if (smallest := min(layout.sizes)) >= _FEW:
        return []
    cell = f" in the cell ({layout.cells[layout.sizes.index(smallest)]})" * bool(layout.between)
    units = "subjects" if layout.within else "rows"
    return [f"With only {smallest} {units}{cell}, no test can be relied on to hold its level."]


def _of_interactions(rejected: Sequence[Effect], effects: Sequence[Effect]) -> list[str]:
    averaged = [
        effect.name
        for effect in effects
        if any(set(effect.factors) < set(other.factors) for other in rejected)
    ]
    if not averaged:
        return []
    return [
        f"Given the interaction, the answer{'s' * (len(averaged) > 1)} for {listed(averaged)} "
        f"{'are' if len(averaged) > 1 else 'is'} about an average of effects that differ. Look at "
        "the profile plot."
    ]
