"""A comparison as a reader sees it: the ranking, the rates, and why some are blank."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from waldboot.presentation import markup
from waldboot.presentation.tables import Column, Row, ShownTable
from waldboot.presentation.wording import counted, listed, signed
from waldboot.reporting.comparison.data_files import scenario_columns, table_csv
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.ranking import Ranking, Score, rank, rule
from waldboot.reporting.tables.data_files import printed_csv
from waldboot.reporting.tables.labels import Labels, in_words
from waldboot.reporting.tables.notes import notes_on
from waldboot.reporting.tables.rates import ENOUGH_RUNS
from waldboot.reporting.tables.results import ResultRow, TableResult
from waldboot.reporting.tables.view import (
    Body,
    TableView,
    body_in_words,
    caption,
    notations,
    table_view,
)

_FIRST_SCENARIOS = 8
_MOST_BESIDE_RATES = 2  # parameters that vary; more get a table of their own


def comparison_view(evidence: Evidence, most_rows: int | None = None) -> TableView:
    """A table of more than `most_rows` rows shows its first scenarios, and ranks on them all."""
    table, ranking = evidence.table, rank(evidence)
    shown = _shown(table, most_rows)
    rows = [row for row in table.rows if row.cell < shown]
    scenarios = in_words(table.form, scenario_columns(table))
    apart = len(scenarios.columns) > _MOST_BESIDE_RATES
    headings = {score.test: evidence.title(score.test) for score in ranking.scores}

    def hint(row: ResultRow, test: str) -> str:
        scenario, runs = evidence.compared.scenarios[row.cell], table.cells[row.cell].runs
        failed = scenario.failed.get(test)
        return (
            f"failed in {failed:,} of {runs:,} runs" if failed else scenario.not_run.get(test, "")
        )

    labels = _labels(table, rows, None if apart else scenarios)
    body = Body(table, rows, labels, headings, notations(table, headings), hint)
    said, title = notes_on(table, len(rows)), caption(table, scenarios.constants)
    runs = {"Runs": [f"{table.cells[r.cell].runs:,}" for r in rows]} if table.target_mcse else {}
    remarks = [said.remarks, failures(evidence), *_blanks(evidence, shown)]
    rates = replace(
        body.estimates(runs),
        caption=markup.joined(" ", [title, "The level and power of each test."]),
        notes=[markup.joined(" ", [table.form.legend, said.key]), said.evidence, *remarks],
    )
    main = [_ranking(evidence, ranking, title), *[_scenarios(scenarios, shown)] * apart, rates]
    names = ["", *["/scenarios"] * apart, "/rates"]
    main = [
        replace(each, name=table.id + name, number=table.id + name.replace("/", "-"))
        for each, name in zip(main, names, strict=True)
    ]
    return TableView(table.id, None, main, [body.details(title, said)], table_csv(evidence))


def numbered_view(table: TableResult, most_rows: int | None = None) -> TableView:
    """For tests that get no ranking, in scenarios with too many parameters to stand beside them."""
    shown = _shown(table, most_rows)
    rows = [row for row in table.rows if row.cell < shown]
    scenarios = in_words(table.form, scenario_columns(table))
    if len(scenarios.columns) <= _MOST_BESIDE_RATES:
        return table_view(table, most_rows)
    body = replace(body_in_words(table, rows), labels=_labels(table, rows, None))
    said, title = notes_on(table, len(rows)), caption(table, scenarios.constants)
    runs = {"Runs": [f"{table.cells[r.cell].runs:,}" for r in rows]} if table.target_mcse else {}
    legend = markup.joined(" ", [table.form.legend, said.key])
    notes: list[markup.Words] = [legend, said.evidence, said.remarks]
    key = replace(_scenarios(scenarios, shown), name=f"{table.id}/scenarios")
    main = [
        replace(body.estimates(runs), caption=title, notes=notes),
        replace(key, number=f"{table.id}-scenarios"),
    ]
    return TableView(table.id, None, main, [body.details(title, said)], printed_csv(table))


def _shown(table: TableResult, most_rows: int | None) -> int:
    """How many of its scenarios."""
    if most_rows and len(table.rows) > most_rows:
        return min(len(table.cells), _FIRST_SCENARIOS)
    return len(table.cells)


def failures(evidence: Evidence) -> str:
    """How many runs each test lost, if any did."""
    if not (failed := {test: n for test in evidence.tests if (n := evidence.failed(test))}):
        return ""
    both = list(zip(evidence.compared.scenarios, evidence.table.cells, strict=True))
    tried = {
        test: sum(cell.runs for own, cell in both if test not in own.not_run) for test in failed
    }
    counts = (f"{evidence.title(t)} in {count:,} of {tried[t]:,}" for t, count in failed.items())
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


def _labels(table: TableResult, rows: Sequence[ResultRow], beside: Labels | None) -> Labels:
    """A scenario's number, perhaps its parameters, and then each of its shifts."""
    columns = [Column("Scenario", numeric=True), *(beside.columns if beside else ())]
    texts, sparse, starts = [], [], []
    for place, row in enumerate(rows):
        new = not place or row.cell != rows[place - 1].cell
        own = [str(row.cell + 1), *(beside.rows[row.cell] if beside else ())]
        shift = table.form.words("shift", row.scenario["shift"])
        texts.append([*own, shift])
        sparse.append([*(own if new else [""] * len(own)), shift])
        starts.append(new and place > 0 and len(rows) > rows[-1].cell + 1)
    return Labels([*columns, Column("Shift", numeric=True)], texts, sparse, starts)


def _scenarios(scenarios: Labels, shown: int) -> ShownTable:
    rows = [Row([str(number), *each]) for number, each in enumerate(scenarios.rows[:shown], 1)]
    columns = [Column("Scenario", numeric=True), *scenarios.columns]
    return ShownTable(columns, rows, "The scenarios in which the tests are compared.")


def _ranking(evidence: Evidence, ranking: Ranking, title: markup.Words) -> ShownTable:
    lower, upper = evidence.bounds
    numbers = ["Scenarios", f"At most {upper}", f"At least {lower}", "Highest"]
    numbers += ["Power", "Adjusted", "Gap", "SE"] * evidence.has_power
    columns = [Column("Rank", numeric=True), Column("Test"), Column("Level")]
    columns += [Column(heading, numeric=True) for heading in numbers]
    rows = []
    for place, score in enumerate(ranking.scores):
        gap = ["", ""]
        if score.gap is not None and score != ranking.reference:
            gap = [signed(score.gap, 3), rate(evidence.compared.gap_errors[score.test])]
        line = [str(place + 1) if score.scenarios else "", evidence.title(score.test)]
        line += [score.standing, f"{score.scenarios:,}"]
        line += [percent(score.not_above), percent(score.not_below), highest(evidence, score)]
        line += [rate(score.power), rate(score.adjusted), *gap]
        rows.append(Row(line[: len(columns)], score.tier != ranking.scores[max(0, place - 1)].tier))
    whole = markup.joined(" ", [title, "The ranking of the tests."])
    return ShownTable(columns, rows, whole, [_ranking_key(evidence, ranking)], keys=2)


def _ranking_key(evidence: Evidence, ranking: Ranking) -> str:
    sentences = [rule(evidence)]
    if evidence.has_power:
        sentences.append(
            "Power and Adjusted are means over the scenarios in which a test runs. These differ "
            "between tests, so the order follows the gap: a test's size-adjusted power less that "
            f"of “{evidence.title(ranking.reference.test)}”, in the scenarios that they have in "
            "common. SE is the gap's paired standard error."
        )
    return " ".join([*sentences, caution(evidence)]).strip()


def _blanks(evidence: Evidence, shown: int) -> Iterator[str]:
    """Each reason once, with the tests and the scenarios that it holds for."""
    places = defaultdict(list)
    for number, scenario in enumerate(evidence.compared.scenarios[:shown], start=1):
        tests = defaultdict(list)
        for test, reason in scenario.not_run.items():
            tests[f"not run, as {reason}"].append(evidence.title(test))
        for test, count in scenario.failed.items():
            tests[f"failed in {counted(count, 'run')}"].append(evidence.title(test))
        for reason, names in tests.items():
            places["; ".join(names), reason].append(number)
    for (tests_named, reason), numbers in places.items():
        yield f"Scenario{'s' * (len(numbers) > 1)} {_ranges(numbers)}: {tests_named} {reason}."


def _ranges(numbers: Sequence[int]) -> str:
    stretches = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ends = ([number for _, number in stretch] for _, stretch in stretches)
    return ", ".join("–".join(map(str, sorted({each[0], each[-1]}))) for each in ends)
