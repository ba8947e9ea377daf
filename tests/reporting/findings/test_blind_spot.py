"""The report's account of what ignoring the correlations costs."""

import pytest
from comparisons import made_up

import reports
from waldboot.reporting.findings.blind_spot import TESTS, blind_spot
from waldboot.reporting.tables.results import Entry

# For each scenario, the level and the power of each test. The Wald test cannot run in the last.
RATES = [
    [(0.04, 0.10), (0.03, 0.60), (0.20, 0.70)],
    [(0.06, 0.20), (0.05, 0.70), (0.10, 0.90)],
    [(0.08, 0.99), (0.01, 0.01)],
]


def table(table_id="comparison-shape", runs=2000):
    results = {test: [(0.05, 0.5)] * len(RATES) for test in TESTS}
    found = made_up(results, table_id, runs, vary=lambda place: {"direction": [1, -1]})
    for row in found.rows:
        shifted = row.scenario["shift"] != "0"
        row.entries = [
            Entry(statistic=test, kind="rejection", runs=runs, estimate=rates[shifted])
            for test, rates in zip(TESTS, RATES[row.cell], strict=False)
        ]
    return found


def test_levels_are_over_all_scenarios_and_powers_over_the_common_ones():
    [(name, kind)] = blind_spot([table()]).items()
    assert (name, kind.common) == ("shape", 2)
    assert list(kind.highest.values()) == [0.08, 0.05, 0.2]
    assert list(kind.power.values()) == pytest.approx([0.15, 0.65, 0.8])


def test_the_report_states_the_loss_under_the_abstract_and_in_its_section():
    text = " ".join(reports.report(table()).split())
    assert "its power is 0.15, where that of its variant Decorrelated is 0.65" in text
    assert "The recommended test loses most in the row “A difference in shape”" in text
    assert "The decorrelated test loses" not in text


def test_other_tables_and_few_runs_give_no_finding():
    assert not blind_spot([table("mine"), table(runs=100)])
