"""Ranks each family's methods by how well they hold their level in the scenarios at hand."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from waldboot.methods.levels import standing, verdict_rule
from waldboot.presentation.wording import listed, span
from waldboot.reporting.sections.blocks import Block, Listing, Paragraph
from waldboot.reporting.tables.rates import ENOUGH_RUNS, Rate, grouped, null_rates
from waldboot.reporting.tables.results import TableResult
from waldboot.study.forms import form_of

_TIE = 0.01  # methods whose penalties differ by less are named together


@dataclass(frozen=True)
class Score:
    method: str
    rates: Sequence[Rate]

    def share(self, miss: str) -> float:
        return sum(rate.verdict == miss for rate in self.rates) / len(self.rates)

    @property
    def penalty(self) -> float:
        """The mean size of its misses. Erring too seldom is the lesser fault, and counts less."""
        found = standing(rate.level for rate in self.rates)
        return found.excess + found.shortfall / 4

    @property
    def error_rates(self) -> str:
        return span((rate.level.rate for rate in self.rates), ".3f")


def advice(tables: Sequence[TableResult], compared: str = "") -> Iterator[Block]:
    """`compared` is the advice of a comparison, which counts power too and so comes first."""
    lead = "Which method should I use?"
    if compared:
        yield Paragraph(compared, lead)
        lead = "In the other tables."
    if not (families := _scores([t for t in tables if form_of(t.family).rivals])):
        return
    ranked = {name: _on_equal_terms(scores) for name, scores in families.items()}
    judged = {name: scores for name, scores in ranked.items() if _can_judge(scores)}
    if not judged:
        text = (
            f"A ranking needs two methods and {ENOUGH_RUNS:,} runs a scenario, so none is offered."
        )
        yield Paragraph(f"{text} The error rates seen are listed further on.", lead)
        return
    yield Paragraph(
        "For each problem, the table names the methods whose error rates stayed closest to the "
        "nominal one, and those that strayed furthest. An error rate is how often a true null "
        "hypothesis is rejected. This ranking ignores power. The papers' PR and BR tests can "
        "lose power when they measure plain Euclidean distance, which the tables write as C = I.",
        lead,
    )
    yield Listing(
        [
            ("Problem", 4.2),
            ("Best level", 3.4),
            ("Its error rates", 2.5),
            ("Worst level", 2.8),
            ("Its error rates", 2.5),
            ("Nominal", 1.5),
        ],
        [[name, *_best_and_worst(scores)] for name, scores in judged.items()],
        text_columns=6,
    )


def blocks(tables: Sequence[TableResult]) -> Iterator[Block]:
    if not (families := _scores(tables)):
        return
    yield Paragraph(
        "The error rate is the share of runs in which a true null hypothesis is rejected, or an "
        f"interval fails to cover. {verdict_rule()} "
        "Methods are ranked by the mean size of their "
        "misses, where a conservative miss counts a quarter as much as a liberal one. The "
        "columns Liberal and Conservative give the shares of a method's rates that miss. The "
        "summary does not rank a method that has fewer rates than the others, since it may have "
        "been spared the hard scenarios."
    )
    yield Listing(
        [
            ("Problem", 5),
            ("Method", 3),
            ("Rates", 1.2),
            ("Liberal", 1.5),
            ("Conservative", 2.2),
            ("Error rates", 2.6),
            ("Nominal", 1.6),
        ],
        [
            [
                name if score is scores[0] else "",
                score.method,
                f"{len(score.rates):,}",
                *(f"{score.share(miss):.0%}" for miss in ("liberal", "conservative")),
                score.error_rates,
                _nominal(score),
            ]
            for name, scores in families.items()
            for score in scores
        ],
        text_columns=2,
    )


def _scores(tables: Sequence[TableResult]) -> dict[str, list[Score]]:
    by_family = grouped(null_rates(tables), lambda rate: rate.table.family)
    return {
        form_of(family).name: sorted(
            (Score(*item) for item in grouped(by_family[family], lambda rate: rate.method).items()),
            key=lambda score: score.penalty,
        )
        for family in dict.fromkeys(table.family for table in tables)
        if family in by_family
    }


def _on_equal_terms(scores: Sequence[Score]) -> list[Score]:
    """A method whose null holds in fewer scenarios has been spared the hard ones."""
    most = max(len(score.rates) for score in scores)
    return [score for score in scores if len(score.rates) == most]


def _can_judge(scores: Sequence[Score]) -> bool:
    return len(scores) > 1 and min(r.runs for score in scores for r in score.rates) >= ENOUGH_RUNS


def _best_and_worst(scores: Sequence[Score]) -> list[str]:
    best = [score for score in scores if score.penalty <= scores[0].penalty + _TIE]
    worst = [s for s in scores[len(best) :] if s.penalty >= scores[-1].penalty - _TIE]
    columns = []
    for tied in (best, worst):
        rates = [rate for score in tied for rate in score.rates]
        columns += (
            [listed(s.method for s in tied), Score("", rates).error_rates]
            if tied
            else ["none stands out", ""]
        )
    return [*columns, _nominal(scores[0])]


def _nominal(score: Score) -> str:
    return span((rate.level.nominal for rate in score.rates), ".3g")
