"""Which test to use: over all scenarios, and in each kind of them."""

from collections.abc import Iterator

from waldboot.presentation.wording import counted
from waldboot.reporting.comparison.evidence import SHIFTS, Evidence
from waldboot.reporting.comparison.ranking import Score, rank
from waldboot.reporting.comparison.view import highest, percent, rate
from waldboot.reporting.sections.blocks import Block, Listing, Paragraph
from waldboot.reporting.sections.comparison.phrases import STANDINGS, kinds, more_or_less, name
from waldboot.reporting.tables.rates import ENOUGH_RUNS


def advice(evidence: Evidence) -> str:
    if min(cell.runs for cell in evidence.table.cells) < ENOUGH_RUNS:
        return (
            f"Advice needs {ENOUGH_RUNS:,} runs a scenario, so none is offered. Table "
            f"{evidence.table.id} ranks the tests on the runs at hand."
        )
    ranking = rank(evidence)
    best = ranking.reference
    by = "level and then by power" if evidence.has_power else "level"
    sentences = [
        f"For equal mean vectors, {name(evidence, best.test)} ranks first by {by} among the tests "
        f"that run in the most scenarios of Table {evidence.table.id}. It "
        f"{STANDINGS[best.standing]}. {_levels(evidence, best)}."
    ]
    if best.standing != "holds":
        sentences.append("None of those tests keeps its level, so trust none of them everywhere.")
    if failed := evidence.failed(best.test):
        sentences.append(f"This leaves out {counted(failed, 'run')} in which it gave no p-value.")
    if not evidence.has_power:
        return " ".join([*sentences, "The table has no shifts, so it says nothing of power."])
    powers = (
        f"{rate(power)} with a shift in {SHIFTS[shift]}"
        for shift, part in evidence.by_shift().items()
        if (power := rank(part).of(best.test).power) is not None
    )
    sentences.append(f"Its mean power is {', and '.join(powers)}.")
    peers = (each for each in ranking.scores if each.scenarios == best.scenarios)
    careful = [each for each in peers if each.standing == "conservative"]
    if (safe := max([best, *careful], key=lambda each: each.power or 0)) != best:
        sentences.append(
            f"{name(evidence, safe.test)} is conservative, and yet has more power: "
            f"{rate(safe.power)} against {rate(best.power)} over all shifts."
        )
    rivals = [each for each in ranking.scores if each != best and each.common and not each.narrow]
    if rivals and ((strongest := max(rivals, key=lambda each: each.gap or 0)).gap or 0) > 0:
        sentences.append(
            f"The size-adjusted power of {name(evidence, strongest.test)} is "
            f"{more_or_less(strongest.gap or 0)} {name(evidence, best.test)} in the "
            f"{counted(strongest.common, 'scenario')} where both run. It "
            f"{STANDINGS[strongest.standing]}, with levels up to {highest(evidence, strongest)}."
        )
    elif rivals:
        sentences.append(
            "Of the tests that run in at least half of the scenarios, none has more "
            "size-adjusted power."
        )
    return " ".join(sentences)


def by_kind(evidence: Evidence) -> Iterator[Block]:
    if not (parts := kinds(evidence)):
        return
    overall = rank(evidence).reference.test
    yield Paragraph(
        "We rank the tests again within each kind of scenario, among those that run most often "
        f"there. The table shows the best two, and also {name(evidence, overall)}, which is the "
        "best overall. The kinds overlap, and a winner is picked on the same runs that measure "
        "it, so a narrow lead means little.",
        "Does the kind of scenario matter?",
    )
    rows = []
    for kind, part in parts.items():
        ranking = rank(part)
        peers = [s.test for s in ranking.scores if s.scenarios == ranking.reference.scenarios]
        for place, test in enumerate(dict.fromkeys((*peers[:2], overall))):
            score, start = ranking.of(test), "" if place else kind[0].upper() + kind[1:]
            figures = highest(part, score), rate(score.power), rate(score.adjusted)
            rows.append(
                [start, evidence.title(test), score.standing, f"{score.scenarios:,}", *figures]
            )
    columns = [("Scenarios with", 5.4), ("Test", 3.6), ("Level", 1.9), ("Scenarios", 1.5)]
    columns += [("Highest level", 1.3), *[("Power", 1.1), ("Adjusted", 1.4)] * evidence.has_power]
    yield Listing(columns, [row[: len(columns)] for row in rows], text_columns=3)


def _levels(evidence: Evidence, score: Score) -> str:
    if score.scenarios == 1:
        return f"In the one scenario its level is {highest(evidence, score)}"
    lower, upper = evidence.bounds
    return (
        f"Its level is at most {upper} in {percent(score.not_above)} of the {score.scenarios:,} "
        f"scenarios, at least {lower} in {percent(score.not_below)}, and never above "
        f"{highest(evidence, score)}"
    )
