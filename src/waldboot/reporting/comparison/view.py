"""A comparison as a reader sees it: the ranking, the rates, and why some are blank."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import ClassVar

from waldboot.methods.levels import verdict_rule
from waldboot.presentation.wording import counted, listed, signed, span
from waldboot.reporting.comparison.data_files import scenario_columns, table_csv
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.ranking import Ranking, Score, rank, rule
from waldboot.reporting.tables.rates import ENOUGH_RUNS
from waldboot.reporting.tables.results import ResultRow
from waldboot.reporting.tables.view import ValueView, short, value_view

_FIRST_SCENARIOS = 8


@dataclass(frozen=True)
class RateRow:
    """`scenario` counts from 1. Each value comes with a note, if it is blank or lacks some runs."""

    scenario: int
    shift: str
    values: list[tuple[ValueView, str]]


@dataclass(frozen=True)
class ComparisonView:
    """`scenarios` holds the values of `columns`, which are the parameters that vary.

    Each line of `ranking` comes with whether it starts a tier, and `tests` are in its order.
    """

    template: ClassVar = "table-comparison"
    verdict: ClassVar = None

    id: str
    title: str
    constants: str
    ranking: list[tuple[list[str], bool]]
    ranking_headings: list[str]
    ranking_key: str
    columns: list[str]
    scenarios: list[list[str]]
    tests: list[str]
    rows: list[RateRow]
    findings: list[str]
    key: str
    csv: str


def comparison_view(evidence: Evidence, most_rows: int | None = None) -> ComparisonView:
    """A table of more than `most_rows` rows shows its first scenarios, and ranks on them all."""
    table, ranking = evidence.table, rank(evidence)
    parameters = scenario_columns(table)
    for each, cell in zip(parameters, table.cells, strict=True):
        each |= {"shifted": each["shifted"] or "all"} if "shifted" in each else {}
        each |= {"runs": f"{cell.runs:,}"} if table.target_mcse else {}
    varying = [key for key in parameters[0] if len({each[key] for each in parameters}) > 1]
    constants = (f"{k} = {short(v)}" for k, v in parameters[0].items() if k not in varying)
    shown = parameters
    if most_rows and len(table.rows) > most_rows:
        shown = parameters[:_FIRST_SCENARIOS]
    findings = [table.note, failures(evidence), *_blanks(evidence, len(shown))]
    if len(shown) < len(parameters):
        findings.append(
            f"These are the first {len(shown)} of {len(parameters):,} scenarios. The table's own "
            "files have them all, and the ranking rests on them all."
        )
    headings, lines = _ranking(evidence, ranking)
    tests = [score.test for score in ranking.scores]
    return ComparisonView(
        id=table.id,
        title=table.caption,
        constants=", ".join(constants),
        ranking=lines,
        ranking_headings=headings,
        ranking_key=_ranking_key(evidence, ranking),
        columns=varying,
        scenarios=[[short(each[key]) for key in varying] for each in shown],
        tests=tests,
        rows=[_row(evidence, row, tests) for row in table.rows if row.cell < len(shown)],
        findings=list(filter(None, findings)),
        key=_key(evidence),
        csv=table_csv(evidence),
    )


def failures(evidence: Evidence) -> str:
    """How many runs each test lost, if any did."""
    if not (failed := {test: n for test in evidence.tests if (n := evidence.failed(test))}):
        return ""
    both = list(zip(evidence.compared.scenarios, evidence.table.cells, strict=True))
    tried = {
        test: sum(cell.runs for own, cell in both if test not in own.not_run) for test in failed
    }
    counts = (f"{test} in {count:,} of {tried[test]:,}" for test, count in failed.items())
    return (
        f"A test gave no p-value in some runs: {listed(counts, len(failed))}. Those runs are left "
        "out of that test's rates alone, which may bias them."
    )


def caution(evidence: Evidence) -> str:
    fewest = min(cell.runs for cell in evidence.table.cells)
    text = f"With only {fewest:,} runs, chance alone can move a test in the ranking."
    return text if fewest < ENOUGH_RUNS else ""


def percent(share: float | None) -> str:
    """Rounded down, so that a share that misses a bound is never shown on it."""
    return "" if share is None else f"{int(100 * share + 1e-9)}%"


def rate(value: float | None) -> str:
    return "" if value is None else f"{value:.3f}"


def highest(evidence: Evidence, score: Score) -> str:
    """As a multiple of the nominal level, if that varies."""
    varies = len(set(evidence.alpha)) > 1 and score.scenarios
    return f"{score.highest_ratio:.2f}α" if varies else rate(score.highest)


def _ranking(
    evidence: Evidence, ranking: Ranking
) -> tuple[list[str], list[tuple[list[str], bool]]]:
    lower, upper = evidence.bounds
    headings = ["", "Test", "Level", "Scenarios", f"≤ {upper}", f"≥ {lower}", "Highest"]
    headings += ["Power", "Adjusted", "Gap (SE)"] * evidence.has_power
    lines = []
    for number, score in enumerate(ranking.scores, start=1):
        gap = ""
        if score == ranking.reference:
            gap = "reference"
        elif score.gap is not None:
            gap = f"{signed(score.gap, 3)} ({evidence.compared.gap_errors[score.test]:.3f})"
        line = [str(number) if score.scenarios else "", score.test, score.standing]
        line += [f"{score.scenarios:,}", percent(score.not_above), percent(score.not_below)]
        line += [highest(evidence, score), rate(score.power), rate(score.adjusted), gap]
        lines.append((line[: len(headings)], score.tier != ranking.scores[max(0, number - 2)].tier))
    return headings, lines


def _ranking_key(evidence: Evidence, ranking: Ranking) -> str:
    sentences = [rule(evidence)]
    if evidence.has_power:
        sentences.append(
            "Power and Adjusted are means over the scenarios in which a test runs. These differ "
            "between tests, so the order follows the gap: a test's size-adjusted power less that "
            f"of {ranking.reference.test}, in the scenarios that they have in common, with its "
            "paired standard error."
        )
    return " ".join([*sentences, caution(evidence)]).strip()


def _row(evidence: Evidence, row: ResultRow, tests: Sequence[str]) -> RateRow:
    scenario, runs = evidence.compared.scenarios[row.cell], evidence.table.cells[row.cell].runs
    values = {entry.statistic: value_view(entry) for entry in row.entries}
    notes = {test: f"failed in {n:,} of {runs:,} runs" for test, n in scenario.failed.items()}
    notes |= scenario.not_run
    cells = [(values.get(test, ValueView()), notes.get(test, "")) for test in tests]
    return RateRow(row.cell + 1, f"{float(row.scenario['shift']):g}".replace("-", "−"), cells)


def _blanks(evidence: Evidence, shown: int) -> Iterator[str]:
    """Each reason once, with the tests and the scenarios that it holds for."""
    places = defaultdict(list)
    for number, scenario in enumerate(evidence.compared.scenarios[:shown], start=1):
        tests = defaultdict(list)
        for test, reason in scenario.not_run.items():
            tests[f"not run, as {reason}"].append(test)
        for test, count in scenario.failed.items():
            tests[f"failed in {counted(count, 'run')}"].append(test)
        for reason, names in tests.items():
            places[", ".join(names), reason].append(number)
    for (tests_named, reason), numbers in places.items():
        yield f"Scenario{'s' * (len(numbers) > 1)} {_ranges(numbers)}: {tests_named} {reason}."


def _ranges(numbers: Sequence[int]) -> str:
    stretches = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ends = ([number for _, number in stretch] for _, stretch in stretches)
    return ", ".join("–".join(map(str, sorted({each[0], each[-1]}))) for each in ends)


def _key(evidence: Evidence) -> str:
    table = evidence.table
    aim = f", aiming at a standard error of {table.target_mcse:g}" if table.target_mcse else ""
    errors = [entry.mcse for entry in table.entries() if entry.mcse is not None]
    sentences = [
        table.legend,
        f"↑ and ↓ mark a liberal and a conservative level. {verdict_rule(evidence.nominal)}",
        "† marks a rate that leaves out failed runs." * bool(failures(evidence)),
        f"No standard error is above {max(errors):.4f}." if errors else "",
        f"Each scenario has {span((cell.runs for cell in table.cells), ',')} runs{aim}, with seed "
        f"{table.seed}.",
    ]
    return " ".join(filter(None, sentences))
