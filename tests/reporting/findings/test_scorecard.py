"""The scorecard, on printed tables whose values are changed."""

from comparisons import made_up

from reports import as_if_simulated, report
from waldboot.reporting.findings.scorecard import scorecard

COVERAGES = {"mancov": 0.7, "bootcov": 0.99, "manLScov": 0.92, "prcv": 0.95, "brcv": 0.945}


def table(runs=5000, **changes):
    return as_if_simulated("10.1", runs, lambda name, _: (COVERAGES | changes)[name])


def test_methods_are_ordered_by_their_verdict_and_then_by_how_far_they_miss():
    [card] = scorecard([table()])
    assert [(each.method, each.standing.verdict) for each in card.records] == [
        ("PR", "holds"),
        ("BR", "holds"),
        ("bootstrap cutoff", "conservative"),
        ("large-sample", "liberal"),
        ("classical", "liberal"),
    ]
    text = report(table())
    assert "PR and BR hold it. Last is classical, with error rates of 0.300." in text
    assert "| large-sample | liberal | 24 | 24 | 0 | 0.080 | 0.05" in text


def test_the_summary_says_so_if_no_method_holds():
    text = report(table(prcv=0.9, brcv=1))
    assert "none holds it. First in the ranking is bootstrap cutoff, which is conservative" in text


def test_a_method_that_was_spared_some_scenarios_is_no_contender():
    spared = table()
    next(entry for entry in spared.entries() if entry.statistic == "prcv").null_holds = False
    [card] = scorecard([spared])
    assert {r.method for r in card.records} - {r.method for r in card.contenders} == {"PR"}


def test_contenders_need_a_thousand_runs():
    assert [len(scorecard([table(runs)])[0].contenders) for runs in (999, 1000)] == [0, 5]


def test_a_comparison_stays_out():
    compared = made_up({"pillai": [(0.05, 0.5)]})
    for entry in compared.entries():
        entry.nominal, entry.null_holds = 0.05, True
    assert scorecard([compared]) == []
