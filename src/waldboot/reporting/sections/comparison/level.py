"""Which tests keep their level."""

from collections.abc import Iterator

from waldboot.presentation.wording import counted
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.ranking import APART, Score, level_rule, rank
from waldboot.reporting.comparison.view import highest, percent
from waldboot.reporting.sections.blocks import Block, Listing, Paragraph
from waldboot.reporting.sections.comparison.phrases import name, names, where
from waldboot.reporting.tables.rates import grouped


def blocks(evidence: Evidence) -> Iterator[Block]:
    scores = [score for score in rank(evidence).scores if score.scenarios]
    sentences = [level_rule(evidence), _verdicts(evidence, scores)]
    sentences += [APART] * any(score.narrow for score in scores)
    yield Paragraph(" ".join(sentences), "Which tests keep their level?")
    lower, upper = evidence.bounds
    yield Listing(
        [
            ("Test", 3.9),
            ("Level", 2.1),
            ("Scenario of its highest level", 7.4),
            ("Highest", 1.45),
            ("Scenarios", 1.7),
            (f"At most {upper}", 1.25),
            (f"At least {lower}", 1.25),
        ],
        [
            [
                evidence.title(score.test),
                score.standing,
                where(evidence, score.worst),
                highest(evidence, score),
                f"{score.scenarios:,}",
                percent(score.not_above),
                percent(score.not_below),
            ]
            for score in scores
        ],
        text_columns=3,
    )


def _verdicts(evidence: Evidence, scores: list[Score]) -> str:
    groups, sentences = grouped(scores, lambda score: score.standing), []
    keeping = groups.get("holds", [])
    if everywhere := [score for score in keeping if score.scenarios == evidence.nulls]:
        verb = "keeps its" if len(everywhere) == 1 else "keep their"
        scope = f"the {counted(evidence.nulls, 'scenario')}".replace("the 1 ", "this ")
        sentences.append(f"By this rule {names(evidence, everywhere)} {verb} level over {scope}.")
    else:
        sentences.append("By this rule no test that runs in every scenario keeps its level.")
    if partly := [score for score in keeping if score not in everywhere]:
        verbs = (
            "keeps its level where it runs" if len(partly) == 1 else "keep theirs where they run"
        )
        sentences.append(f"{names(evidence, partly)} {verbs}, which is not in every scenario.")
    if careful := groups.get("conservative"):
        verb = "is" if len(careful) == 1 else "are"
        sentences.append(f"{names(evidence, careful)} {verb} conservative.")
    if liberal := groups.get("liberal"):
        worst = max(liberal, key=lambda score: score.highest_ratio)
        sentences.append(
            f"{counted(len(liberal), 'test')} {'is' if len(liberal) == 1 else 'are'} liberal, and "
            f"{name(evidence, worst.test)} reaches a level of {highest(evidence, worst)}."
        )
    return " ".join(sentences)
