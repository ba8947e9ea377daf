"""What the report says of a comparison follows the results, whatever those are."""

import re

import pytest
import runs
from comparisons import made_up

import reports
from waldboot.methods.groups import catalogue
from waldboot.presentation.canvas import Picture
from waldboot.reporting.article import Article
from waldboot.reporting.findings.comparison import comparisons
from waldboot.reporting.findings.group_tests import group_tests

GOOD, SKEWED = [(0.05, 0.5)] * 20, range(10, 20)
FRESH = "comparison-fresh"


def design(place):
    return {"distribution": "lognormal" if place in SKEWED else "normal", "shifted": 1 + place % 2}


def report(results, *others, **options):
    return reports.report(made_up(results, vary=design, **options), *others)


@pytest.mark.parametrize(("winner", "loser"), [("Pillai", "Johansen"), ("Johansen", "Pillai")])
def test_of_two_tests_that_hold_their_level_the_advice_names_the_more_powerful(winner, loser):
    text = report({loser.lower(): GOOD, winner.lower(): [(0.06, 0.6)] * 20})
    assert f"Which test of equal means? {winner} ranks first" in text
    assert "Its mean power is 0.620 with a shift in all responses" in text
    assert "no test that runs in at least half of the scenarios would have more power" in text


def test_the_advice_owns_up_to_a_more_powerful_test_and_to_having_no_good_one():
    text = report({"pillai": [(0.01, 0.5)] * 20, "roy": [(0.3, 0.7)] * 20})
    assert "Pillai ranks first" in text
    assert "None of those tests holds its level" in text
    assert "Roy would be 0.200 above that of Pillai, in the 20 scenarios" in text
    assert "That test is liberal, with levels up to 0.300" in text


def test_the_advice_names_a_conservative_test_that_has_more_power_all_the_same():
    text = report({"pillai": GOOD, "roy": [(0.01, 0.8)] * 20})
    assert "Roy is conservative, and yet has more power: 0.720 against 0.500" in text
    assert "and yet" not in report({"pillai": GOOD, "roy": [(0.01, 0.55)] * 20})


def test_a_test_that_runs_in_few_scenarios_is_nobodys_strongest_rival():
    rare = [(0.05, 0.9)] * 8 + [None] * 12
    text = report({"pillai": GOOD, "roy": [(0.05, 0.4)] * 20, "wilks": rare})
    assert "the strongest is Roy" in text
    assert "the strongest is Wilks" not in text
    assert "the power of Wilks" not in text
    assert "Wilks holds its level where it runs" in text


def test_failed_runs_are_owned_up_to_in_the_advice():
    table = made_up({"pillai": GOOD})
    table.compared.scenarios[3].failed["pillai"] = 7
    text = reports.report(table)
    assert "This leaves out 7 runs" in text
    assert "no p-value in some runs: Pillai in 7." in text


def test_under_several_nominal_levels_the_highest_level_is_a_multiple():
    table = made_up({"roy": [(0.014, 0.5), (0.1, 0.5)]}, vary=lambda i: {"alpha": (0.01, 0.1)[i]})
    assert "above 1.5α in 0 of 2 scenarios, below 0.4α in 0, and reaches 1.40α" in reports.report(
        table
    )


def test_advice_needs_a_thousand_runs():
    assert "too few for advice" in report({"pillai": GOOD, "roy": GOOD}, runs=999)
    assert "too few for advice" not in report({"pillai": GOOD, "roy": GOOD}, runs=1000)


UNEVEN = [(0.2 if place in SKEWED else 0.05, 0.3 + 0.3 * (place % 2)) for place in range(20)]


@pytest.mark.parametrize(
    ("test", "name", "table_id"), [("bickel_ren", "BR", FRESH), ("my_test", "my test", "mine")]
)
def test_the_tests_that_a_study_is_about_lose_where_the_results_say(test, name, table_id):
    text = report({test: UNEVEN, "mats_wild": GOOD}, table_id=table_id)
    assert ("the study’s own test fare?" in text) == (table_id != FRESH)
    assert "By this rule MATS (wild) holds its level over the 20 scenarios" in text
    assert f"{name} | liberal | 20 | 10 | 0 | 0.200 | 11\n" in text
    assert "\n11 | lognormal, m = 2, sizes 8/22, σ 2/1\n" in text
    assert "above 0.075 in 10 of them, and in 10 of the 10 with skewed data" in text
    assert "It does hold its level with normal data." in text
    assert "all responses, its size-adjusted power is 0.100 above that of MATS (wild)" in text
    assert "one response, its size-adjusted power is 0.200 below that of MATS (wild)" in text


def test_a_users_comparison_is_not_about_our_questions():
    text = report({"bickel_ren": UNEVEN, "recommended": GOOD, "mats_wild": GOOD})
    assert "fare?" not in text
    assert "do as it should?" not in text


def test_recommended_is_judged_on_the_fresh_scenarios_beside_the_tuning_ones():
    tuning = made_up({"recommended": GOOD * 2}, "comparison-tuning", vary=design)
    text = report({"recommended": [*GOOD[:19], (0.13, 0.5)]}, tuning, table_id=FRESH)
    assert "its highest level is too high for that" in text
    assert "Tuning | 40 | 0 | 0 | 0.050 | 0.500 | 0.500\nFresh | 20 | 1 | 0 | 0.130" in text
    assert "20 | lognormal, m = 2, sizes 8/31, σ 2/1 | 0.1300" in text
    assert "misses most often with skewed data: in 1 of 10" in text
    assert "lists the misses. Over the tuning scenarios it holds its level.\n" in text
    assert "Table comparison-fresh. It is liberal" in text
    assert "and it does. No level is above" in report({"recommended": GOOD}, table_id=FRESH)


def test_a_test_that_holds_only_in_sum_is_said_to_fail_on_some_kinds_of_scenario():
    text = report({"pillai": [*GOOD[:19], (0.08, 0.5)]})
    assert "reaches 0.080. Judged on one kind of scenario at a time, though, it is" in text
    assert "it is liberal with skewed data. Its mean power" in text
    assert "Judged on" not in report({"pillai": GOOD})


def test_the_law_of_tied_data_is_one_law_and_the_rule_is_stated_once():
    tied = made_up({"pillai": GOOD[:1]}, "tied", vary=lambda place: {"cuts": [0]})
    text = reports.report(made_up({"pillai": GOOD[:1]}), tied).partition("\nA Tables\n")[0]
    assert "The law of the data is cut normal." in text
    assert "1 | cut normal, m = 2" in text
    assert text.count("Across scenarios, a method is liberal") == 1


def test_a_table_with_no_result_has_no_findings():
    text = reports.report(made_up({"welch": [None]}))
    assert "No test has a result" in text
    assert "Which test" not in text


@pytest.mark.parametrize("entry", catalogue.entries().values(), ids=lambda entry: entry.name)
def test_each_test_is_defined_with_its_source_and_brings_no_stranger(entry):
    text = reports.prose("group-tests", group_tests=group_tests([made_up({entry.name: GOOD[:1]})]))
    for author in re.findall(r"\w+", re.sub(r"\d|\band\b", "", entry.source)):
        assert author in text
    assert ("Chen and Qin" in text) == (entry.name == "chen_qin")
    assert "lognormal" not in text


@runs.needs_latex
@pytest.mark.slow
def test_latex_sets_every_formula_and_caption_within_the_page(folder, monkeypatch):
    monkeypatch.setattr(Picture, "files", lambda self, *formats: [b""] * len(formats))
    table = made_up(dict.fromkeys(catalogue.entries(), UNEVEN[8:12]), FRESH, vary=design)
    text, _ = Article("", "command", [table]).tex("figures")
    (folder / "report.tex").write_text(r"\PassOptionsToPackage{demo}{graphicx}" + text)
    log = runs.call(["pdflatex", "-halt-on-error", "report.tex"], folder)
    assert "Overfull" not in log
    assert "Krishnamoorthy and Yu (2004)" in runs.call(["pdftotext", "report.pdf", "-"], folder)


def contest(results, **options):
    return comparisons([made_up(results, **options)]).shown[0]


def test_each_kind_of_scenario_has_those_on_its_side_of_a_bound():
    least = [8] * 5 + [19] * 6 + [20] * 7 + [49] * 8 + [50] * 9
    m = {8: 8, 19: 18, 20: 1}

    def vary(place):
        return {"sizes": [least[place], 60 + place], "m": m.get(least[place], 2)}

    kinds = contest({"roy": [(0.05, 0.5)] * 35}, vary=vary).kinds
    counts = {kind: ranking.reference.scenarios for kind, ranking in kinds.items()}
    assert counts == {"single": 7, "tall": 30, "wide": 5, "under 20": 11, "from 50": 9}


def test_of_several_rivals_the_strongest_is_named_and_the_most_widely_run_is_the_yardstick():
    found = contest(
        {
            "mine": GOOD,
            "pillai": [(0.2, 0.4)] * 20,
            "roy": [(0.3, 0.7)] * 20,
            "wilks": [(0.05, 0.6)] * 10 + [None] * 10,
        }
    )
    assert (found.strongest.test, found.rival.test) == ("roy", "pillai")
    assert not found.ranking.of("wilks").narrow


def test_the_misses_of_both_sides_count_and_are_ordered_by_their_nominal_level():
    levels = [(0.03, 0.5), (0.16, 0.5), *GOOD[2:10], *[(0.01, 0.5)] * 3, *GOOD[13:]]

    def vary(place):
        return design(place) | {"alpha": {0: 0.01, 1: 0.1}.get(place, 0.05), "B": 199}

    aims = contest({"recommended": levels}, table_id=FRESH, vary=vary).aims
    assert [place for place, _ in aims.misses] == [0, 1, 10, 11, 12]
    assert aims.hardest[0] == "skewed"


def test_the_report_names_the_tables_that_it_leaves_out():
    found = comparisons([made_up({"roy": GOOD[:1]}, f"t{number}") for number in range(8)])
    assert (len(found.shown), found.left_out) == (7, ["t7"])
    built_in = reports.CATALOGUE.collections["comparison"]
    families = [reports.CATALOGUE.tables[each].family for each in built_in]
    assert families.count("comparison") <= len(found.shown) + 1  # the one for tuning is not shown


def test_only_a_scenario_with_results_gets_a_curve():
    assert contest({"roy": [GOOD[0]] * 7 + [None]}).without_curves == 7
