"""Which tests have the most power, when all responses move and when one does."""

from collections.abc import Iterator

from waldboot.presentation.wording import counted, signed
from waldboot.reporting.comparison.evidence import SHIFTS, Evidence
from waldboot.reporting.comparison.ranking import Ranking, Score, rank
from waldboot.reporting.comparison.view import rate
from waldboot.reporting.sections.blocks import Block, Listing, Paragraph
from waldboot.reporting.sections.comparison.phrases import STANDINGS, more_or_less, name


def blocks(evidence: Evidence) -> Iterator[Block]:
    whole = rank(evidence)
    reference = whole.reference.test
    parts = {shift: rank(part, reference) for shift, part in evidence.by_shift().items()}
    sentences = [
        "Each power below is a mean over the scenarios in which the test runs. To compare tests "
        "that run in different scenarios, read the gap. It is a test's size-adjusted power less "
        f"that of {name(evidence, reference)}, in the scenarios that they have in common.",
        *(_leaders(evidence, whole, part, SHIFTS[shift]) for shift, part in parts.items()),
    ]
    yield Paragraph(" ".join(filter(None, sentences)), "Which have the most power?")
    measures = ("power", "adjusted", "gap")
    yield Listing(
        [
            ("Test", 3.4),
            ("Level", 1.7),
            *((f"Shift in {shift}: {each}", 1.6) for shift in parts for each in measures),
        ],
        [
            [
                evidence.title(score.test),
                score.standing,
                *(text for part in parts.values() for text in _figures(part.of(score.test))),
            ]
            for score in whole.scores
            if score.power is not None
        ],
        text_columns=2,
    )


def _figures(score: Score) -> list[str]:
    return [
        rate(score.power),
        rate(score.adjusted),
        "" if score.gap is None else signed(score.gap, 3),
    ]


def _leaders(evidence: Evidence, whole: Ranking, part: Ranking, shifted: str) -> str:
    """A test that runs in under half of the scenarios is passed over."""
    reference = part.reference
    rivals = [
        each for each in part.scores if each != reference and 2 * each.common > reference.common
    ]
    if not rivals:
        return ""
    best = max(rivals, key=lambda score: score.gap or 0)
    return (
        f"With a shift in {shifted}, {name(evidence, reference.test)} has a power of "
        f"{rate(reference.power)}, or {rate(reference.adjusted)} once adjusted. Its strongest "
        f"rival among the tests that run in most of these scenarios is "
        f"{name(evidence, best.test)}, which {STANDINGS[whole.of(best.test).standing]}, and whose "
        "size-adjusted power is "
        f"{more_or_less(best.gap or 0)} {name(evidence, reference.test)} in "
        f"{counted(best.common, 'scenario')}."
    )
