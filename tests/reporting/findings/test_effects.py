"""What the report says of the tests of an effect, on rates that are made up."""

from reports import CATALOGUE, report, with_rows
from waldboot.reporting.findings.effects import effects
from waldboot.reporting.tables.results import Entry, ResultRow
from waldboot.study.layouts import layout


def rate(test, scenario):
    """Wald's χ² is liberal and powerful. Ours misses once, and loses once to Johansen's test."""
    place = test, scenario["distribution"], scenario["effect"]
    if scenario["shift"] == "0":
        return 0.2 if test == "wald_chi2" else {("recommended", "t", "U"): 0.09}.get(place, 0.05)
    return 0.99 if test == "wald_chi2" else {("johansen", "normal", "T"): 0.74}.get(place, 0.5)


def made_up(runs, table_id="designs-within"):
    cells = [each.cell for each in CATALOGUE.tables[table_id].demands]
    shared = {"kind": "rejection", "runs": runs, "nominal": 0.05, "mcse": 0.005}
    rows = [
        ResultRow(
            cell=row.cell,
            scenario=row.scenario,
            entries=[
                Entry(
                    statistic=test,
                    estimate=rate(test, row.scenario),
                    null_holds=row.scenario["shift"] == "0",
                    **shared,
                )
                for test in row.statistics
            ],
        )
        for row in layout(cells)
    ]
    return with_rows(table_id.replace("designs-within", "own"), "effects", cells, rows, runs)


def test_it_says_where_the_recommended_test_misses_and_loses_to_a_test_that_is_not_liberal():
    text = report(made_up(2000))
    assert "own | none | 2 × 3 | 1 | 12 | T, U, T:U | 9" in text
    assert "Recommended | liberal | 9 | 0.050 to 0.090 | 1 | 0 |\n" in text
    assert "Wald, χ² | liberal | 9 | 0.200 | 9 | 0 |\n" in text
    assert "Johansen | holds | 9 | 0.050 | 0 | 0 | +0.030" in text
    assert "was 0.090, for the effect U in Table own (t, " in text
    assert "ANOVA-type each held the level in 1." in text
    assert "0.24: 0.50 against 0.74 for Johansen, for the effect T in Table own (normal" in text


def test_a_test_that_holds_only_in_sum_is_said_to_fail_in_one_kind_of_design():
    text = report(made_up(2000), made_up(2000, "designs-2x3"))
    assert (
        "repeated measures designs alone, though, Recommended is liberal: it misses in 1 of 9"
        in text
    )


def test_few_runs_give_the_figures_but_no_judgement():
    text = report(made_up(100))
    assert "0.050 to 0.090" in text
    assert "largest loss" not in text
    assert "Which test of an effect?" not in text


def test_of_several_losses_and_rescuers_the_greatest_are_named():
    table = made_up(2000)
    changes = {
        ("johansen", "lognormal", "T:U", False): 0.6,
        ("wald_wild", "t", "T", False): None,
        ("recommended", "lognormal", "U", True): 0.01,
        ("johansen", "lognormal", "U", True): 0.01,
    }
    for row in table.rows:
        for entry in row.entries:
            key = entry.statistic, *map(row.scenario.get, ("distribution", "effect"))
            entry.estimate = changes.get((*key, entry.null_holds), entry.estimate)
            if (*key, entry.null_holds) == ("recommended", "normal", "T:U", True):
                entry.estimate, entry.nominal = 0.1, 0.1
    found = effects([table]).recommended
    assert (found.loss[1].power, found.rescued, found.highest.rate.value) == (0.74, 2, 0.09)
    assert "Johansen" not in found.rescuers
