"""A comparison as a reader sees it: the ranking, the rates, and why some are blank.

Its scenarios are numbered. So are those of `effects` and `follow_up`, if they vary in many ways.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from waldboot.presentation import markup
from waldboot.presentation.tables import Column, Row, ShownTable
from waldboot.presentation.wording import counted, listed, rounded_down, signed
from waldboot.reporting.comparison.data_files import scenario_columns, table_csv
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.ranking import Ranking, Score, rank, rule
from waldboot.reporting.tables.data_files import printed_csv
from waldboot.reporting.tables.labels import Labels, in_words
from waldboot.reporting.tables.notes import notes_on
from waldboot.reporting.tables.rates import ENOUGH_RUNS
from waldboot.reporting.tables.results import ResultRow, TableResult
from waldboot.reporting.tables.view import Body, TableView, body_in_words, caption, notations

_FIRST_SCENARIOS = 8
_MOST_BESIDE_RATES = 2  # parameters that vary; more get a table of their own
_MOST_BESIDE_UNRANKED = 3


def comparison_view(evidence: Evidence, most_rows: int | None = None) -> TableView:
    """A table of more than `most_rows` rows shows its first scenarios, and ranks on them all."""
    table, ranking = evidence.table, rank(evidence)
    shown, scenarios = _shown(table, most_rows), _scenario_labels(table)
    rows = [row for row in table.rows if row.cell < shown]
    apart = len(scenarios.columns) > _MOST_BESIDE_RATES
    headings = {score.test: score.title for score in ranking.scores}

    def hint(row: ResultRow, test: str) -> str:
        scenario, runs = evidence.compared.scenarios[row.cell], table.cells[row.cell].runs
        if failed := scenario.failed.get(test):
            return f"failed in {failed:,} of {runs:,} runs"
        return scenario.not_run.get(test, "")

    labels = _labels(table, rows, None if apart else scenarios)
    body = Body(table, rows, labels, headings, notations(table, headings), hint)
    title = caption(table, scenarios.constants)
    rates, details = _rates_and_details(body, title)
    rates = replace(
        rates,
        caption=markup.joined(" ", [title, "The level and power of each test."]),
        notes=[*rates.notes, _failures(evidence), *_blanks(evidence, shown)],
    )
    main = [_ranking(evidence, ranking, title)]
    if apart:
        main.append(_scenarios(table, scenarios, shown))
    main.append(_as_part(rates, table, "rates"))
    return TableView(table.id, None, main, [details], table_csv(evidence))


def has_many_parameters(table: TableResult) -> bool:
    """Whether too many vary to stand beside the rates of tests that get no ranking."""
    return len(_scenario_labels(table).columns) > _MOST_BESIDE_UNRANKED


def numbered_view(table: TableResult, most_rows: int | None = None) -> TableView:
    """The rates by the scenario's number, with no ranking, and then a table of the scenarios."""
    shown, scenarios = _shown(table, most_rows), _scenario_labels(table)
    rows = [row for row in table.rows if row.cell < shown]
    body = replace(body_in_words(table, rows), labels=_labels(table, rows, None))
    rates, details = _rates_and_details(body, caption(table, scenarios.constants))
    main = [rates, _scenarios(table, scenarios, shown)]
    return TableView(table.id, None, main, [details], printed_csv(table))


def _rates_and_details(body: Body, title: markup.Words) -> tuple[ShownTable, ShownTable]:
    table, said = body.table, notes_on(body.table, len(body.rows))
    runs = [f"{table.cells[row.cell].runs:,}" for row in body.rows]
    rates = body.estimates({"Runs": runs} if table.target_mcse else {})
    key = markup.joined(" ", [table.form.legend, said.key])
    notes: list[markup.Words] = [key, said.evidence, said.remarks]
    return replace(rates, caption=title, notes=notes), body.details(title, said)


def _as_part(shown: ShownTable, table: TableResult, part: str) -> ShownTable:
    return replace(shown, name=f"{table.id}/{part}", number=f"{table.id}-{part}")


def _scenario_labels(table: TableResult) -> Labels:
    return in_words(table.form, scenario_columns(table))


def _shown(table: TableResult, most_rows: int | None) -> int:
    """How many of its scenarios."""
    if most_rows and len(table.rows) > most_rows:
        return min(len(table.cells), _FIRST_SCENARIOS)
    return len(table.cells)


def _failures(evidence: Evidence) -> str:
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


def _percent(share: float | None) -> str:
    return "" if share is None else rounded_down(share, decimals=0)


def _rate(value: float | None) -> str:
    return "" if value is None else f"{value:.3f}"


def _highest(evidence: Evidence, score: Score) -> str:
    """As a multiple of the nominal level, if that varies."""
    varies = evidence.nominal is None and score.scenarios
    return f"{score.highest_ratio:.2f}α" if varies else _rate(score.highest)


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


def _scenarios(table: TableResult, scenarios: Labels, shown: int) -> ShownTable:
    rows = [Row([str(number), *each]) for number, each in enumerate(scenarios.rows[:shown], 1)]
    columns = [Column("Scenario", numeric=True), *scenarios.columns]
    title = "The scenarios in which the tests are compared."
    return _as_part(ShownTable(columns, rows, title), table, "scenarios")


def _ranking(evidence: Evidence, ranking: Ranking, title: markup.Words) -> ShownTable:
    lower, upper = evidence.bounds
    numbers = ["Scenarios", f"At most {upper}", f"At least {lower}", "Highest"]
    if evidence.has_power:
        numbers += ["Power", "Adjusted", "Gap", "SE"]
    columns = [Column("Rank", numeric=True), Column("Test"), Column("Level")]
    columns += [Column(heading, numeric=True) for heading in numbers]
    rows = []
    for place, score in enumerate(ranking.scores):
        gap = ["", ""]
        if score.gap is not None and score != ranking.reference:
            gap = [signed(score.gap, 3), _rate(evidence.compared.gap_errors[score.test])]
        line = [str(place + 1) if score.scenarios else "", score.title]
        line += [score.standing, f"{score.scenarios:,}"]
        line += [_percent(score.not_above), _percent(score.not_below), _highest(evidence, score)]
        line += [_rate(score.power), _rate(score.adjusted), *gap]
        rows.append(Row(line[: len(columns)], score.tier != ranking.scores[max(0, place - 1)].tier))
    whole = markup.joined(" ", [title, "The ranking of the tests."])
    name, notes = evidence.table.id, [_ranking_key(evidence, ranking)]
    return ShownTable(columns, rows, whole, notes, name=name, number=name, keys=2)


def _ranking_key(evidence: Evidence, ranking: Ranking) -> str:
    sentences = [rule(evidence)]
    if evidence.has_power:
        sentences.append(
            "Power and Adjusted are means over the scenarios in which a test runs. These differ "
            "between tests, so the order follows the gap: a test's size-adjusted power less that "
            f"of “{ranking.reference.title}”, in the scenarios that they have in "
            "common. SE is the gap's paired standard error."
        )
    if (fewest := min(cell.runs for cell in evidence.table.cells)) < ENOUGH_RUNS:
        sentences.append(f"With only {fewest:,} runs, chance alone can move a test in the ranking.")
    return " ".join(sentences)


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
        noun = "Scenario" if len(numbers) == 1 else "Scenarios"
        yield f"{noun} {_ranges(numbers)}: {tests_named} {reason}."


def _ranges(numbers: Sequence[int]) -> str:
    """Such as "1–3, 7". Consecutive numbers exceed their places by the same amount."""
    stretches = groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])
    ends = ([number for _, number in stretch] for _, stretch in stretches)
    return ", ".join("–".join(map(str, sorted({each[0], each[-1]}))) for each in ends)
