"""Where the tests of Rajapaksha and Olive win and lose."""

from collections.abc import Iterator

from waldboot.methods.groups import catalogue
from waldboot.presentation.wording import counted
from waldboot.reporting.comparison.evidence import SHIFTS, Evidence
from waldboot.reporting.comparison.ranking import Score, rank
from waldboot.reporting.comparison.view import highest, percent
from waldboot.reporting.sections.blocks import Block, Paragraph
from waldboot.reporting.sections.comparison.phrases import STANDINGS, kinds, more_or_less, name


def blocks(evidence: Evidence) -> Iterator[Block]:
    theirs = {each.name for each in catalogue.entries().values() if "Rajapaksha" in each.source}
    ranked = [score for score in rank(evidence).scores if score.scenarios]
    own = [score for score in ranked if score.test in theirs]
    rivals = [score for score in ranked if score.test not in {*theirs, "recommended"}]
    if not (own and rivals):
        return
    rival = max(rivals, key=lambda score: score.scenarios).test  # the first, of those that tie
    text = (
        f"We compare each of the papers' tests with {name(evidence, rival)}, which ranks highest "
        "among their rivals that run in the most scenarios."
    )
    if {"prediction_region", "bickel_ren"} & set(evidence.tests):
        text += (
            " PR and BR measure plain Euclidean distance here (C = I), so their power depends on "
            "the units of the responses."
        )
    yield Paragraph(text, "Where do the papers' tests lose?")
    for score in own:
        sentences = [
            f"{name(evidence, score.test)} runs in {counted(score.scenarios, 'scenario')}, and "
            f"{STANDINGS[score.standing]}.",
            _level(evidence, score),
            _power(evidence, score.test, rival),
        ]
        yield Paragraph(" ".join(filter(None, sentences)))


def _level(evidence: Evidence, score: Score) -> str:
    """Where it breaks the bound that it breaks, and where it keeps its level after all."""
    parts = {kind: rank(part).of(score.test) for kind, part in kinds(evidence).items()}
    parts = {kind: each for kind, each in parts.items() if each.scenarios >= 5}
    if score.standing == "holds" or not parts:
        return f"Its highest level is {highest(evidence, score)}."
    liberal = score.standing == "liberal"

    def obeying(each: Score) -> float:
        return (each.not_above if liberal else each.not_below) or 0

    kind, worst = min(parts.items(), key=lambda item: obeying(item[1]))
    bound = f"at most {evidence.bounds[1]}" if liberal else f"at least {evidence.bounds[0]}"
    text = (
        f"Its level is {bound} in {percent(obeying(score))} of them, and in "
        f"{percent(obeying(worst))} of those with {kind}. It reaches {highest(evidence, score)}."
    )
    if kept := [kind for kind, each in parts.items() if each.standing == "holds"]:
        text += f" It does keep its level with {', or with '.join(kept)}."
    return text


def _power(evidence: Evidence, test: str, rival: str) -> str:
    scores = {shift: rank(part, rival).of(test) for shift, part in evidence.by_shift().items()}
    gaps = [
        f"{more_or_less(score.gap)} {name(evidence, rival)} with a shift in {SHIFTS[shift]} "
        f"({counted(score.common, 'scenario')})"
        for shift, score in scores.items()
        if score.gap is not None
    ]
    return f"Its size-adjusted power is {', and '.join(gaps)}." if gaps else ""
