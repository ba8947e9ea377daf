"""How the rule `recommended` did against its aims, and where it fails."""

from collections.abc import Iterator

from waldboot.methods import levels
from waldboot.presentation.wording import counted, listed
from waldboot.reporting.comparison.evidence import SHIFTS, Evidence
from waldboot.reporting.comparison.ranking import Score, rank
from waldboot.reporting.comparison.view import highest, percent, rate
from waldboot.reporting.sections.blocks import Block, Listing, Paragraph
from waldboot.reporting.sections.comparison.phrases import kinds, where

FRESH, TUNING = "comparison-fresh", "comparison-tuning"
_TEST = "recommended"
_MOST_FAILURES = 10


def blocks(evidence: Evidence, tuning: Evidence | None) -> Iterator[Block]:
    if not (score := _score(evidence)):
        return
    lead = "Does the recommended test do as it should?"
    text = f"{_verdict(evidence, score)} {_misses(evidence)}"
    if evidence.table.id == FRESH and tuning and _score(tuning):
        yield Paragraph(
            f"The rule was chosen on the scenarios of Table {TUNING}, some of which were picked to "
            f"be hard. Those of Table {FRESH} were drawn at random apart from them, and are the "
            f"fair test. {text}",
            lead,
        )
        yield _side_by_side(tuning, evidence)
    else:
        yield Paragraph(text, lead)
    if failures := _failures(evidence):
        yield Listing([("Scenario", 13), ("Level", 1.5)], failures)


def _score(evidence: Evidence) -> Score | None:
    found = rank(evidence).of(_TEST) if _TEST in evidence.tests else None
    return found if found and found.scenarios else None


def _aims(evidence: Evidence, score: Score) -> list[tuple[str, bool]]:
    lower, upper = evidence.bounds
    found = levels.standing(evidence.levels(score.test).values(), levels.WIDE)
    return [
        (
            f"at most {upper} in {1 - levels.MOST_LIBERAL:.0%} of the scenarios",
            not found.often_liberal,
        ),
        (f"never above {levels.multiple(levels.CEILING, evidence.nominal)}", not found.extreme),
        (
            f"at least {lower} in {1 - levels.MOST_CONSERVATIVE:.0%} of the scenarios",
            not found.often_conservative,
        ),
    ]


def _verdict(evidence: Evidence, score: Score) -> str:
    aims = _aims(evidence, score)
    missed = [
        which for which, (_, met) in zip(("first", "second", "third"), aims, strict=True) if not met
    ]
    outcome = f"misses the {listed(missed)} of these aims" if missed else "meets all three aims"
    if len(missed) == len(aims):
        outcome = "misses all three aims"
    return (
        f"Its level should be {listed(aim for aim, _ in aims)}. In Table {evidence.table.id} it "
        f"{outcome}."
    )


def _misses(evidence: Evidence) -> str:
    lower, upper = evidence.bounds
    high, low = _counts(evidence)
    if not high + low:
        return f"No level is above {upper} or below {lower}."
    sentences = [
        f"Its level is above {upper} in {counted(high, 'scenario')}, and below {lower} in {low}."
    ]
    if parts := kinds(evidence):
        kind, part = max(parts.items(), key=lambda item: sum(_counts(item[1])) / item[1].nulls)
        sentences.append(
            f"It is outside these bounds most often with {kind}: in {sum(_counts(part)):,} of "
            f"{counted(part.nulls, 'such scenario')}."
        )
    which = (
        "They"
        if max(high, low) <= _MOST_FAILURES
        else f"The worst, up to {_MOST_FAILURES} on each side,"
    )
    return " ".join([*sentences, f"{which} are listed below."])


def _counts(evidence: Evidence) -> tuple[int, int]:
    found = [levels.verdict(each, levels.WIDE) for each in evidence.levels(_TEST).values()]
    return found.count("liberal"), found.count("conservative")


def _failures(evidence: Evidence) -> list[list[str]]:
    own = evidence.levels(_TEST)
    order = sorted(own, key=lambda place: -own[place].rate / own[place].nominal)
    high, low = (
        [place for place in order if levels.verdict(own[place], levels.WIDE) == fault]
        for fault in ("liberal", "conservative")
    )
    # With three decimals, a level just past a bound would read as the bound itself.
    return [
        [where(evidence, place), f"{own[place].rate:.4f}"]
        for place in (*high[:_MOST_FAILURES], *low[-_MOST_FAILURES:])
    ]


def _side_by_side(*both: Evidence) -> Listing:
    lower, upper = both[-1].bounds
    columns = []
    for evidence in both:
        score = rank(evidence).of(_TEST)
        figures = {
            "Null scenarios": f"{score.scenarios:,}",
            f"Share with a level of at most {upper}": percent(score.not_above),
            "Highest level": highest(evidence, score),
            f"Share with a level of at least {lower}": percent(score.not_below),
        }
        for shift, part in evidence.by_shift().items():
            own = rank(part).of(_TEST)
            figures[f"Power, with a shift in {SHIFTS[shift]}"] = rate(own.power)
            figures[f"Size-adjusted power, with a shift in {SHIFTS[shift]}"] = rate(own.adjusted)
        columns.append(figures)
    rows = [[label, *(each.get(label, "") for each in columns)] for label in columns[-1]]
    return Listing([("The recommended test", 8), ("Tuning", 2), ("Fresh", 2)], rows)
