"""The section's sentences follow the results, whatever those are."""

import pytest
from comparisons import made_up

from reports import as_if_simulated, sections, text_of
from waldboot.reporting.sections.blocks import Listing

GOOD, SKEWED = [(0.05, 0.5)] * 20, range(10, 20)


def design(place):
    return {"distribution": "lognormal" if place in SKEWED else "normal", "shifted": 1 + place % 2}


def report(results, *others, **options):
    found = sections(made_up(results, vary=design, **options), *others)
    return {name: text_of(each).replace("\xa0", " ") for name, each in found.items()}


@pytest.mark.parametrize(("winner", "loser"), [("Pillai", "Johansen"), ("Johansen", "Pillai")])
def test_of_two_tests_that_keep_their_level_the_advice_names_the_more_powerful(winner, loser):
    text = report({loser.lower(): GOOD, winner.lower(): [(0.06, 0.6)] * 20})["summary"]
    assert f"Which method should I use? For equal mean vectors, {winner} ranks first" in text
    assert "Its mean power is 0.620 with a shift in all responses" in text


def test_the_advice_owns_up_to_a_more_powerful_test_and_to_having_no_good_one():
    text = report({"pillai": [(0.01, 0.5)] * 20, "roy": [(0.3, 0.7)] * 20})["summary"]
    assert "Pillai ranks first" in text
    assert "None of those tests keeps its level" in text
    assert "Roy is 0.200 above that of Pillai in the 20 scenarios" in text
    assert "It is liberal, with levels up to 0.300" in text


def test_the_advice_names_a_conservative_test_that_has_more_power_all_the_same():
    text = report({"pillai": GOOD, "roy": [(0.01, 0.8)] * 20})["summary"]
    assert "Roy is conservative, and yet has more power: 0.720 against 0.500" in text
    assert "and yet" not in report({"pillai": GOOD, "roy": [(0.01, 0.55)] * 20})["summary"]


def test_failed_runs_are_owned_up_to_on_the_first_page():
    table = made_up({"pillai": GOOD})
    table.compared.scenarios[3].failed["pillai"] = 7
    found = sections(table)
    assert "failed 7 times" in text_of(found["summary"])
    assert "This leaves out 7 runs" in text_of(found["summary"])
    assert "| 2,000 | 7 |" in text_of(found["methods"])


def test_under_several_nominal_levels_the_highest_level_is_a_multiple():
    table = made_up({"roy": [(0.014, 0.5), (0.1, 0.5)]}, vary=lambda i: {"alpha": (0.01, 0.1)[i]})
    assert "never above 1.40α" in text_of(sections(table)["summary"])


def test_few_runs_give_no_advice():
    assert "none is offered" in report({"pillai": GOOD, "roy": GOOD}, runs=500)["summary"]


def test_the_papers_tests_lose_where_the_results_say():
    theirs = [(0.2 if place in SKEWED else 0.05, 0.3 + 0.3 * (place % 2)) for place in range(20)]
    text = report({"bickel_ren": theirs, "mats_wild": GOOD})["comparison"]
    assert "By this rule MATS (wild) keeps its level over the 20 scenarios" in text
    assert (
        "BR | liberal | 11 (lognormal, m = 2, sizes 8/22, σ 2/1) | 0.200 | 20 | 50% | 100%" in text
    )
    assert "in 0% of those with skewed data" in text
    assert "It does keep its level with normal data" in text
    assert "0.100 above that of MATS (wild) with a shift in all responses" in text
    assert "0.200 below that of MATS (wild) with a shift in one response" in text


def test_recommended_is_judged_on_the_fresh_scenarios_beside_the_tuning_ones():
    tuning = made_up({"recommended": GOOD * 2}, "comparison-tuning", vary=design)
    fresh = {"recommended": [*GOOD[:19], (0.13, 0.5)]}
    found = report(fresh, tuning, table_id="comparison-fresh")
    assert "misses the second of these aims" in found["comparison"]
    assert "Highest level | 0.050 | 0.130" in found["comparison"]
    assert "20 (lognormal, m = 2, sizes 8/31, σ 2/1) | 0.1300" in found["comparison"]
    assert "Table comparison-fresh. It is liberal" in found["summary"]
    assert "meets all three aims" in report({"recommended": GOOD})["comparison"]


def test_a_comparison_stays_out_of_the_scorecard_and_the_gallery():
    printed, compared = as_if_simulated("10.1"), made_up({"pillai": GOOD, "roy": GOOD})
    for entry in compared.entries():
        entry.nominal, entry.null_holds = 0.05, True
    alone, both = sections(printed), sections(printed, compared)
    assert text_of(both["levels"]) == text_of(alone["levels"])
    assert len(both["figures"].blocks) == len(alone["figures"].blocks)


def test_a_table_with_no_result_has_no_findings():
    found = sections(made_up({"welch": [None]}))["comparison"]
    assert "No test has a result" in text_of(found)
    assert not any(isinstance(block, Listing) for block in found.blocks)


def test_the_references_credit_the_tests_that_are_compared_and_no_others():
    methods = report({"johansen": GOOD, "mats_wild": GOOD, "mats_parametric": GOOD})["methods"]
    assert "Johansen (1980) | Johansen" in methods
    assert "Friedrich and Pauly (2018) | MATS, parametric; MATS, wild" in methods
    assert "Chen and Qin" not in methods
    assert "sources below" not in text_of(sections(as_if_simulated("10.1"))["methods"])
