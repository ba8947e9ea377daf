"""A comparison as CSV: the table itself, and its rates, differences and ranking in tidy form."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from waldboot.presentation.spreadsheets import csv_text
from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.ranking import rank
from waldboot.reporting.comparison.reduction import Reduced
from waldboot.reporting.tables.rates import grouped
from waldboot.reporting.tables.results import TableResult
from waldboot.study.forms.form import as_text

Line = Sequence[object]


def table_csv(evidence: Evidence) -> str:
    """A row for each scenario and shift. Its last two columns explain every blank."""
    table = evidence.table
    counts = table.counts(table.rows[0])
    lines: list[Line] = [
        ["row", *table.rows[0].scenario, *evidence.tests, *counts, "failed", "not_run"]
    ]
    for number, row in enumerate(table.rows, start=1):
        estimates = {entry.statistic: entry.estimate for entry in row.entries}
        scenario, runs = evidence.compared.scenarios[row.cell], table.cells[row.cell].runs
        failed = {test: f"{count} of {runs} runs" for test, count in scenario.failed.items()}
        values = *map(estimates.get, evidence.tests), *table.counts(row).values()
        reasons = map(_by_reason, (failed, scenario.not_run))
        lines.append([number, *row.scenario.values(), *values, *reasons])
    return csv_text(lines)


def tidy_files(evidence: Evidence, scenarios: Sequence[Reduced]) -> dict[str, str]:
    """The text of each, by name."""
    return {
        "rates": csv_text(_rates(evidence, scenarios)),
        "differences": csv_text(_differences(scenarios)),
        "ranking": csv_text(_ranking(evidence)),
    }


def scenario_columns(table: TableResult) -> list[dict[str, str]]:
    """Each scenario's parameters, as the table shows them."""
    by_cell = {row.cell: row.scenario for row in table.rows}
    return [{k: v for k, v in each.items() if k != "shift"} for each in by_cell.values()]


def _rates(evidence: Evidence, scenarios: Sequence[Reduced]) -> Iterator[Line]:
    columns = scenario_columns(evidence.table)
    headings = ["estimate", "mcse", "runs", "failed"]
    yield ["scenario", *columns[0], "shift", "test", "measure", *headings]
    for place, each in enumerate(scenarios):
        start, runs = [place + 1, *columns[place].values()], evidence.table.cells[place].runs
        for found in each.measured:
            shift, numbers = as_text(found.shift), (found.value.tolist(), found.mcse.tolist())
            for test, value, mcse in zip(each.tests, *numbers, strict=True):
                failed = each.record.failed.get(test, 0)
                estimate = _number(value), _number(mcse), runs - failed, failed
                yield [*start, shift, test, found.measure, *estimate]


def _differences(scenarios: Sequence[Reduced]) -> Iterator[Line]:
    yield ["scenario", "shift", "test", "other", "measure", "difference", "mcse"]
    for number, each in enumerate(scenarios, start=1):
        pairs = list(combinations(enumerate(each.tests), 2))
        for found in each.measured:
            shift = as_text(found.shift)
            values, errors = found.differences.tolist(), found.difference_errors.tolist()
            for (i, test), (j, other) in pairs:
                estimate = _number(values[i][j]), _number(errors[i][j])
                yield [number, shift, test, other, found.measure, *estimate]


def _ranking(evidence: Evidence) -> Iterator[Line]:
    ranking = rank(evidence)
    lines = [
        {
            "rank": number if score.scenarios else None,
            "test": score.test,
            "level": "keeps" if score.standing == "holds" else score.standing,  # the released word
            "scenarios": score.scenarios,
            "share_not_above": _number(score.not_above),
            "share_not_below": _number(score.not_below),
            "highest_level": _number(score.highest),
            "highest_in": None if score.worst is None else score.worst + 1,
            "power": _number(score.power),
            "size_adjusted_power": _number(score.adjusted),
            "reference": ranking.reference.test,
            "common_scenarios": score.common,
            "gap": _number(score.gap),
            "gap_mcse": _number(evidence.compared.gap_errors.get(score.test)),
            "failed": evidence.failed(score.test),
        }
        for number, score in enumerate(ranking.scores, start=1)
    ]
    yield list(lines[0])
    yield from (list(line.values()) for line in lines)


def _by_reason(reasons: Mapping[str, str]) -> str:
    groups = grouped(reasons, reasons.__getitem__)
    return "; ".join(f"{', '.join(tests)}: {why}" for why, tests in groups.items())


def _number(value: float | None) -> str:
    return "" if value is None or math.isnan(value) else f"{value:z.8g}"
