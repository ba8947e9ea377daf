"""What the tables of the family `comparison` show about the level and the power of their tests."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from waldboot.methods.groups import catalogue
from waldboot.methods.levels import WIDE, Standing, Verdict, standing, verdict
from waldboot.presentation.canvas import Picture
from waldboot.reporting.comparison.evidence import (
    Evidence,
    Parameters,
    data_in_words,
    is_wide,
    law_of,
)
from waldboot.reporting.comparison.ranking import Ranking, Score, level_rule, rank
from waldboot.reporting.figures import strips, tiles
from waldboot.reporting.findings.group_tests import Setup, is_ours
from waldboot.reporting.tables.rates import grouped
from waldboot.reporting.tables.results import TableResult

_FRESH, _TUNING, _CURVES = "comparison-fresh", "comparison-tuning", "comparison-curves"
_RECOMMENDED = "recommended"
_FAULTS: tuple[Verdict, ...] = ("liberal", "conservative")
_MOST_TABLES = 7  # as many as the built-in study has, beside the one for tuning
_MOST_CURVES = 6
_MOST_MISSES = 10  # that are listed, on each side
_FEWEST = 5  # scenarios that make a kind worth a finding
_KINDS: dict[str, Callable[[Parameters], bool]] = {
    "normal": lambda each: law_of(each) == "normal",
    "symmetric": lambda each: law_of(each) == "symmetric",
    "skewed": lambda each: law_of(each) == "skewed",
    "single": lambda each: each["m"] == 1,
    "tall": lambda each: not is_wide(each),
    "wide": is_wide,
    "under 20": lambda each: min(each["sizes"]) < 20,
    "from 50": lambda each: min(each["sizes"]) >= 50,
}


@dataclass(frozen=True)
class Shifted:
    """The scenarios with one kind of shift. `rival` has the most size-adjusted power in them."""

    ranking: Ranking
    rival: Score | None


@dataclass(frozen=True)
class CloseLook:
    """One test. It misses most often in the `hardest` kind of scenario, and `holds` in some kinds.

    Its `gaps` are measured from the best of the other tests, for each kind of shift.
    """

    score: Score
    hardest: tuple[str, Score] | None
    holds: list[str]
    gaps: dict[str, Score]


@dataclass(frozen=True)
class Aims:
    """The recommended test's standing, and its worst `misses`: a scenario's place and its level."""

    standing: Standing
    hardest: tuple[str, Score] | None
    misses: list[tuple[int, float]]


@dataclass(frozen=True)
class Contest:
    """One table. Its `scenarios` are in words, and `failed` counts each test's lost runs.

    `kinds` ranks the tests again within each kind of scenario, and `shifts` for each kind of shift.
    `featured` are the tests that the study is about, each set against their best `rival`.
    """

    table: TableResult
    setup: Setup
    scenarios: list[str]
    failed: dict[str, int]
    nulls: int
    bounds: tuple[str, str]
    rule: str
    ranking: Ranking
    kinds: dict[str, Ranking]
    shifts: dict[str, Shifted]
    featured: list[CloseLook]
    rival: Score | None
    aims: Aims | None
    pictures: dict[str, Picture]
    curves: list[tuple[Picture, int | None]]
    without_curves: int

    @property
    def built_in(self) -> bool:
        return self.table.id in (_FRESH, _TUNING)

    def exceptions(self, test: str) -> dict[str, list[str]]:
        """For a test that holds its level over all, the kinds in which it has each fault."""
        if self.ranking.of(test).standing != "holds":
            return {}
        by_verdict = grouped(self.kinds, lambda kind: self.kinds[kind].of(test).standing)
        return {each: by_verdict[each] for each in _FAULTS if each in by_verdict}

    @property
    def bolder(self) -> Score | None:
        """A conservative test that runs as often as the reference, and yet has more power."""
        best = self.ranking.reference
        careful = [each for each in self.ranking.peers if each.standing == "conservative"]
        found = max([best, *careful], key=lambda each: each.power or 0)
        return None if found == best else found

    @property
    def strongest(self) -> Score | None:
        """The reference's rival with the largest gap, of those that run in half the scenarios."""
        others = (each for each in self.ranking.scores if each != self.ranking.reference)
        return _strongest([each for each in others if each.common and not each.narrow])


@dataclass(frozen=True)
class Comparisons:
    """The tables that are `shown`, those `left_out` for their number, and the one for `advice`.

    `tuning` is the table that chose the recommended test, if it stands beside the fresh one. The
    table of curves then has `no_findings`, since it is too small to judge by.
    """

    shown: list[Contest]
    left_out: list[str]
    tuning: Contest | None
    advice: Contest | None
    no_findings: set[str]


def comparisons(tables: Sequence[TableResult]) -> Comparisons | None:
    """None if no table is a comparison."""
    found = {table.id: Evidence.of(table) for table in tables if table.compared}
    if not found:
        return None
    tuning = found.pop(_TUNING, None) if _FRESH in found else None
    largest = max(found, key=lambda name: found[name].nulls)
    names = [name for place, name in enumerate(found) if place < _MOST_TABLES or name == largest]
    shown = {name: _contest(found[name], number) for number, name in enumerate(names, start=1)}
    return Comparisons(
        shown=list(shown.values()),
        left_out=[name for name in found if name not in shown],
        tuning=_contest(tuning, 0) if tuning else None,
        advice=shown[largest] if shown[largest].nulls else None,
        no_findings={_CURVES} if _FRESH in found else set(),
    )


def _contest(evidence: Evidence, number: int) -> Contest:
    ranking, name = rank(evidence), f"comparison-{number}"
    parts = {kind: evidence.where(holds) for kind, holds in _KINDS.items()}
    kinds = {k: rank(part) for k, part in parts.items() if _FEWEST <= part.nulls < evidence.nulls}
    featured, rival = _featured(evidence, ranking)
    pictures = {}
    if evidence.nulls:
        pictures["levels"] = strips.levels(evidence, f"{name}-levels")
        pictures["p_values"] = tiles.p_value_plots(evidence, f"{name}-p-values")
    if evidence.has_power:
        pictures["power"] = strips.powers(evidence, f"{name}-power")
    records = evidence.compared.scenarios
    places = curved = [i for i, each in enumerate(records) if each.shifts and each.performances]
    if len(places) > _MOST_CURVES:
        curved = [place for place in places if len(records[place].shifts) > 1][:_MOST_CURVES]
    return Contest(
        table=evidence.table,
        setup=Setup.of(evidence.table.cells, evidence.table.form),
        scenarios=[data_in_words(each, evidence.table.form) for each in evidence.parameters],
        failed={test: count for test in evidence.tests if (count := evidence.failed(test))},
        nulls=evidence.nulls,
        bounds=evidence.bounds,
        rule=level_rule(evidence),
        ranking=ranking,
        kinds=kinds,
        shifts={
            shift: _shifted(rank(part, ranking.reference.test))
            for shift, part in evidence.by_shift().items()
        },
        featured=[_close_look(evidence, each, kinds, rival) for each in featured] if rival else [],
        rival=rival,
        aims=_aims(evidence, kinds),
        pictures=pictures,
        curves=tiles.power_curves(evidence, curved, f"{name}-curves"),
        without_curves=len(places) - len(curved),
    )


def _strongest(rivals: Sequence[Score]) -> Score | None:
    return max(rivals, key=lambda score: score.gap or 0, default=None)


def _shifted(part: Ranking) -> Shifted:
    """A test that runs in only half of the reference's scenarios, or fewer, is no rival."""
    others = (each for each in part.scores if each != part.reference and each.common)
    return Shifted(part, _strongest([s for s in others if 2 * s.common > part.reference.common]))


def _featured(evidence: Evidence, ranking: Ranking) -> tuple[list[Score], Score | None]:
    """The built-in study is about the tests of Rajapaksha and Olive, and a user's about theirs."""
    entries, others = catalogue.entries(), ranking.ranked
    featured = [each for each in others if not is_ours(each.test)]
    if evidence.table.id in (_FRESH, _TUNING):
        others = [each for each in others if is_ours(each.test) and each.test != _RECOMMENDED]
        featured = [each for each in others if "Rajapaksha" in entries[each.test].source]
    rivals = [each for each in others if each not in featured]
    return featured, max(rivals, key=lambda score: score.scenarios, default=None)


def _close_look(
    evidence: Evidence, score: Score, kinds: dict[str, Ranking], rival: Score
) -> CloseLook:
    own = _by_kind(score.test, kinds)
    gaps = {k: rank(part, rival.test).of(score.test) for k, part in evidence.by_shift().items()}
    liberal = score.standing == "liberal"
    return CloseLook(
        score,
        hardest=_hardest(own, lambda each: each.liberal if liberal else each.conservative),
        holds=[kind for kind, each in own.items() if each.standing == "holds"],
        gaps={shift: each for shift, each in gaps.items() if each.common},
    )


def _aims(evidence: Evidence, kinds: dict[str, Ranking]) -> Aims | None:
    """Only the built-in study asks whether the recommended test meets its aims."""
    if evidence.table.id not in (_FRESH, _TUNING) or _RECOMMENDED not in evidence.tests:
        return None
    if not (levels := evidence.levels(_RECOMMENDED)):
        return None
    order = sorted(levels, key=lambda place: -levels[place].rate / levels[place].nominal)
    high = [place for place in order if verdict(levels[place], WIDE) == "liberal"]
    low = [place for place in order if verdict(levels[place], WIDE) == "conservative"]
    return Aims(
        standing(levels.values(), WIDE),
        _hardest(_by_kind(_RECOMMENDED, kinds), lambda each: each.liberal + each.conservative),
        [(place, levels[place].rate) for place in high[:_MOST_MISSES] + low[-_MOST_MISSES:]],
    )


def _by_kind(test: str, kinds: dict[str, Ranking]) -> dict[str, Score]:
    scores = {kind: ranking.of(test) for kind, ranking in kinds.items()}
    return {kind: score for kind, score in scores.items() if score.scenarios >= _FEWEST}


def _hardest(scores: dict[str, Score], misses: Callable[[Score], int]) -> tuple[str, Score] | None:
    """The kind of scenario with the largest share of misses, unless none has any."""
    missed = [(kind, score) for kind, score in scores.items() if misses(score)]
    return max(missed, key=lambda pair: misses(pair[1]) / pair[1].scenarios, default=None)
