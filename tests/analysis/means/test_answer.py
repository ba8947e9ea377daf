"""The one answer of a group analysis, and the tests that can be added to it."""

import json

import numpy as np
import pandas as pd
import pytest
from data_sets import decisions, groups, output, refusal
from runs import ROOT
from scipy import stats

import waldboot
from waldboot.methods.groups import catalogue

DATA, X = groups(), ["x", "y", "z"]
B = {"n_resamples": 199, "rng": 1}
REFERENCE = json.loads((ROOT / "tests/reference/reference.json").read_text())


def said(result):
    return " ".join(result.answer)


@pytest.mark.slow
def test_added_tests_come_last_and_change_no_other_digit_or_level():
    tiny = groups((5, 6, 7))  # in which some runs of the level check fail
    options = {"check_level": True, "level_runs": 20, **B}
    plain, one, more = (
        waldboot.manova(tiny, "g", tests=tests, **options)
        for tests in (None, "mats-wild", ["wald_parametric", "pillai", "mats_wild"])
    )
    assert list(more.tests)[7:] == ["bickel_ren", "recommended", "wald_parametric", "mats_wild"]
    assert list(more.levels["test"]) == list(more.tests)
    for fewer in (plain, one):
        assert fewer.tests.items() <= more.tests.items()
        kept = more.levels.set_index("test").loc[list(fewer.tests)].reset_index()
        pd.testing.assert_frame_equal(kept, fewer.levels)


@pytest.mark.parametrize("function", [waldboot.manova, waldboot.two_sample, waldboot.anova])
def test_all_accounts_for_every_test_of_the_catalogue(function):
    result = function(groups((12, 15)), "g", "x", tests="all", **B)
    assert result.tests.keys() == catalogue.entries().keys()
    assert result.tests["johansen"].p_value == pytest.approx(
        stats.ttest_ind(*np.split(groups((12, 15))["x"].to_numpy(), [12]), equal_var=False).pvalue
    )


def test_the_command_spreads_its_tests_and_names_those_that_cannot_run(folder):
    DATA.to_csv("data.csv", index=False)
    found = output("manova", "--tests", "johansen", "chen-qin,welch", "data.csv", "--group", "g")
    assert [row["test"] for row in found["tests"]][-2:] == [found["recommended"], "johansen"]
    assert found["not_run"] == {
        "chen_qin": "it compares exactly two groups",
        "welch": "it takes a single response",
    }
    line = refusal("manova", "data.csv", "--group", "g", "--tests", "johanson")
    assert "no test 'johanson'. Did you mean 'johansen'?" in line


def test_box_m_is_that_of_rstatix_and_is_left_out_where_it_has_no_meaning():
    result = waldboot.manova(ROOT / "tests/reference/oneway.csv", "group", **B)
    theirs = REFERENCE["oneway"]["box_m"]
    assert json.loads(result.summary("json"))["covariance_test"] == pytest.approx(
        {"statistic": theirs["statistic"], "df": theirs["df"], "p_value": theirs["p"]}, rel=1e-7
    )
    assert "24.3 on 12 df, p = 0.0185" in result.summary(details=True)
    assert waldboot.manova(groups((3, 9, 9)), "g", **B).covariance_test is None


@pytest.mark.parametrize("decimals", [2, 0])
def test_a_seed_gives_one_p_value_whatever_the_labels_order_units_and_origin(decimals):
    data = groups((15, 15, 15)).round(decimals)
    names = ["recommended", "mats_wild", "wald_parametric"]

    def p_values(data, **options):
        tests = waldboot.manova(data, "g", X, tests=names, **B, **options).tests
        return [tests[name].p_value for name in names]

    expected = p_values(data)
    assert min(expected) > 0.01
    assert p_values(data, reference="a") == expected
    assert p_values(data.replace({"g": {"a": "z", "c": "a"}})) == expected
    assert p_values(data.sample(frac=1, random_state=1)) == expected
    assert p_values(data.assign(x=data["x"] * 2.54e20, y=data["y"] + 1e4)) == expected


def test_the_answer_and_box_m_bear_responses_of_any_relative_size():
    plain = waldboot.manova(DATA, "g", **B)
    apart = waldboot.manova(DATA.assign(x=DATA["x"] * 1e200, y=DATA["y"] * 1e-200), "g", **B)
    assert apart.answer == plain.answer
    assert apart.covariance_test == pytest.approx(plain.covariance_test)


@pytest.mark.parametrize("factor", [1e3, 1e-150, 1e200])
def test_a_common_unit_changes_no_added_test_and_scales_a_squared_statistic(factor):
    data = groups((12, 15))
    plain, moved = (
        waldboot.two_sample(data[X] * each, data["g"], tests="all", **B) for each in (1, factor)
    )
    assert decisions(moved) == decisions(plain)
    if factor == 1e3:
        ours, theirs = (each.tests["normal_reference"] for each in (moved, plain))
        assert (ours.statistic, ours.cutoff) == pytest.approx(
            (1e6 * theirs.statistic, 1e6 * theirs.cutoff)
        )


def test_another_location_gets_an_answer_about_that_location():
    result = waldboot.manova(DATA, "g", location="trimmed_mean", **B)
    assert result.recommended == "bickel_ren"
    assert "recommended" not in result.tests
    assert "differ in the 20% trimmed means of x, y and z?" in result.answer[0]
    assert "depends on the units of the responses and on the reference group" in said(result)
    free = waldboot.manova(DATA, "g", location="median", dispersion="bootstrap", **B)
    assert "depends on" not in said(free)
    none = waldboot.manova(DATA, "g", location="median", dispersion="bootstrap", n_resamples=5)
    assert none.recommended is None
    assert "No test of that can run" in none.answer[1]


def flat(sizes, where):
    data = groups(sizes)
    return data.assign(x=data["x"].mask(data["g"].isin(list(where)), 10.0))


@pytest.mark.parametrize(
    ("data", "responses", "resamples", "name", "reason"),
    [
        (DATA, "x", 18, "welch", "needs at least 19 resamples"),
        (DATA, X, 18, "johansen", "needs at least 19 resamples"),
        (flat((9, 9, 9), "a"), "x", 199, "modified", "constant in group 'a'"),
        (flat((9, 9, 9), "a"), X, 199, "johansen", "constant in group 'a'"),
        (flat((9, 9, 9), "abc"), X, 199, "normal_reference", "constant within every group"),
        (flat((2, 9, 9), "a"), X, 199, "pillai", "group 'a'"),
        (flat((2, 2), "ab"), X, 199, "bickel_ren", "group"),
    ],
)
def test_a_stated_test_stands_in_where_the_recommended_one_cannot_run(
    data, responses, resamples, name, reason
):
    result = waldboot.manova(data, "g", responses, n_resamples=resamples, rng=1)
    assert result.recommended == name
    assert name in result.tests
    assert reason in result.not_run["recommended"]
    assert f"cannot run, since {result.not_run['recommended']}" in said(result)
    assert ("counts as free of error" in said(result)) == (reason.endswith("group 'a'"))


def test_more_responses_than_rows_get_the_recommended_test(rng):
    shifted = waldboot.manova([rng.normal(mean, size=(10, 60)) for mean in (0, 0, 1)], **B)
    assert shifted.recommended == "recommended"
    assert shifted.answer[1].startswith("Answer: Yes")
    assert "the means of the 60 responses" in shifted.answer[0]


@pytest.mark.parametrize(
    ("law", "sizes", "spreads", "warned"),
    [
        (stats.lognorm(1), (12, 40, 40), (3, 1, 1), True),
        (stats.norm, (12, 40, 40), (3, 1, 1), False),
        (stats.lognorm(1), (12, 40, 40), (1, 3, 3), False),
        (stats.lognorm(1), (100, 200, 200), (3, 1, 1), False),
    ],
)
def test_skewness_is_warned_of_in_a_small_group_with_a_large_spread(law, sizes, spreads, warned):
    data = [s * law.ppf((np.arange(n) + 0.5) / n) for n, s in zip(sizes, spreads, strict=True)]
    assert ("skewed, and group '1' is small" in said(waldboot.anova(data, **B))) == warned
