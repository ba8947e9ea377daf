"""R's values are those of lm, sandwich (HC2) and emmeans, in tests/reference/follow_up.json."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from data_sets import groups, output, refusal
from runs import ROOT
from scipy import stats

import waldboot

FOLDER = ROOT / "tests/reference"
R = json.loads((FOLDER / "follow_up.json").read_text())
ONE_WAY, CROSSED, VISITS = (
    pd.read_csv(FOLDER / f"{name}.csv") for name in ("oneway", "factorial", "repeated")
)
DATA, B = groups(), {"n_resamples": 199, "rng": 1}
ONLY = B | {"tests": "recommended"}


def repeated(formula="y ~ group*time", data=VISITS, **keywords):
    return waldboot.repeated(data, formula, within="time", subject="subject", **ONLY, **keywords)


def assert_as_in_r(ours, theirs):
    theirs = pd.DataFrame(theirs)
    np.testing.assert_allclose(ours[["estimate", "se"]], theirs[["estimate", "SE"]], rtol=1e-9)
    if "contrast" in theirs:
        assert list(ours["contrast"]) == list(theirs["contrast"])


def test_contrasts_of_one_factor_equal_emmeans():
    asked = {"compare": "group", "against": "g1", "contrast": "g2 + g3 - 2*g1"}
    table = waldboot.manova(ONE_WAY, "group", **asked, **B).contrasts
    assert list(table["response"]) == ["y1"] * 3 + ["y2"] * 3 + ["y3"] * 3
    assert_as_in_r(table[:3], R["against_g1"] + R["planned"])
    assert table["weights"][2] == {"g1": -2, "g2": 1, "g3": 1}


def test_averaged_and_simple_effects_equal_emmeans():
    averaged = waldboot.factorial(CROSSED, "y1 ~ A*B", compare="B", **ONLY).contrasts
    assert_as_in_r(averaged, R["factorial_B"])
    simple = waldboot.factorial(CROSSED, "y1 ~ A*B", compare="A", by="B", **ONLY).contrasts
    assert_as_in_r(simple, R["factorial_A_by_B"])
    assert list(simple["by"]) == ["B = b1", "B = b2", "B = b3"]


def test_contrasts_of_visits_equal_emmeans():
    table = repeated(compare="time", against="t1", by="group").contrasts
    assert_as_in_r(table.sort_values(["contrast", "by"]), R["repeated_against_t1_by_group"])


def test_groups_are_compared_on_each_subjects_mean_in_each_responses_own_unit():
    data = VISITS.assign(z=lambda frame: 1e9 * frame["y"] ** 2)
    table = repeated("y + z ~ group*time", data, compare="group").contrasts
    means = data.groupby(["group", "subject"])[["y", "z"]].mean()
    first, second = (means.loc[each] for each in sorted(set(data["group"])))
    welch = stats.ttest_ind(second, first, equal_var=False)
    np.testing.assert_allclose(table["estimate"], second.mean() - first.mean())
    np.testing.assert_allclose(table["estimate"] / table["se"], welch.statistic)


@pytest.mark.parametrize(
    ("labels", "trend", "per"),
    [
        ([0, 2.5, 10], True, "unit of g"),
        (["0 mg", "2.5 mg", "10 mg"], True, "mg"),
        (["none", "low", "high"], {"high": 10, "none": 0, "low": 2.5}, "unit of g"),
    ],
)
def test_a_trend_is_the_slope_of_the_means_on_the_levels_values(labels, trend, per):
    data = DATA.assign(g=DATA["g"].map(dict(zip("abc", labels, strict=True))))
    result = waldboot.anova(data, "g", "x", trend=trend, **B)
    slope = np.polyfit([0, 2.5, 10], DATA.groupby("g")["x"].mean(), 1)[0]
    assert result.contrasts["estimate"].tolist() == pytest.approx([slope])
    assert f"rose by {slope:.3g} per {per} (" in result.results_sentence


@pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
@pytest.mark.parametrize("margin", [None, [1.5, 2, 2.5]])
def test_an_interval_and_its_p_value_agree_even_at_the_edge(alternative, margin):
    data = groups((8, 9, 10), seed=3).round(0)  # with ties among the resamples
    asked = {"against": "a", "alternative": alternative, "margin": margin, **ONLY}
    edge = waldboot.factorial(data, "x + y + z ~ g", **asked).contrasts["p_value"].min()
    edge, reach, seen = min(max(edge, 0.01), 0.49), np.repeat(margin or [0, 0, 0], 2), set()
    for alpha in (edge, edge - 0.004, 0.45):
        rows = waldboot.factorial(data, "x + y + z ~ g", alpha=alpha, **asked).contrasts
        above, below = rows["lower"] > -reach, rows["upper"] < reach
        shown = {"greater": above, "less": below, "two-sided": above | below}[alternative]
        if margin and alternative == "two-sided":
            shown = above & below
        assert list(shown) == list(rows["reject"]) == list(rows["p_value"] <= alpha)
        assert np.isinf(rows["upper"]).all() == (alternative == "greater")
        assert np.isinf(rows["lower"]).all() == (alternative == "less")
        seen |= set(shown)
    assert False in seen


def test_large_normal_groups_get_the_p_values_of_welchs_tests(rng):
    a, b = rng.normal(0.15, 1, 300), rng.normal(0, 2, 400)
    frame = pd.DataFrame({"y": np.concatenate([a, b]), "g": ["a"] * 300 + ["b"] * 400})

    def ours(**asked):
        settings = ONLY | {"n_resamples": 4000}
        return waldboot.factorial(frame, "y ~ g", **asked, **settings).contrasts["p_value"][0]

    def welch(null, side):
        return stats.ttest_ind(a - null, b, equal_var=False, alternative=side).pvalue

    assert ours(alternative="greater") == pytest.approx(welch(0, "greater"), abs=0.03)
    assert ours(alternative="less", margin=0.3) == pytest.approx(welch(0.3, "less"), abs=0.03)
    both = max(welch(-0.3, "greater"), welch(0.3, "less"))
    assert ours(margin=0.3) == pytest.approx(both, abs=0.03)


def test_one_sample_is_held_against_its_null_value():
    asked = {"null": 10, "alternative": "greater", "margin": 0.5}
    [row] = waldboot.one_sample(DATA, "x", **asked, **B).contrasts.itertuples()
    assert (row.estimate, row.se) == pytest.approx((DATA["x"].mean() - 10, DATA["x"].sem()))
    assert row.reject


@pytest.mark.parametrize("asked", [{"alternative": "greater"}, {"margin": 1}])
def test_a_single_within_subject_factor_need_not_be_named(asked):
    pairs = DATA.rename(columns={"x": "before", "y": "after"})
    result = waldboot.repeated(pairs, "before + after ~ time", within="time", **asked, **ONLY)
    [row], change = result.contrasts.itertuples(), pairs["after"] - pairs["before"]
    assert row.contrast == "after - before"
    assert (row.estimate, row.se) == pytest.approx((change.mean(), change.sem()))


def test_all_that_is_asked_for_is_one_family_and_is_said_to_be():
    alone = waldboot.anova(DATA, "g", "x", contrast="b - a", **B).contrasts
    result = waldboot.anova(DATA, "g", "x", contrast=["b - a", "c + b - 2*a"], pairwise=True, **B)
    together = result.contrasts.set_index("contrast")
    assert list(together.index) == ["a - b", "a - c", "b - c", "b - a", "c + b - 2*a"]
    assert together["lower"]["b - a"] < alone["lower"][0]
    assert list(result.pairwise["p_value"]) == list(together["p_value"][:3])
    assert "5 members, adjusted together: the differences between all pairs" in result.answer[2]
    assert "as one family of 5 contrasts" in result.answer[-1]


def test_the_order_of_the_rows_changes_no_contrast():
    asked = {"compare": "time", "by": "group", "alternative": "greater"}
    plain, turned = (repeated(data=each, **asked).contrasts for each in (VISITS, VISITS[::-1]))
    keys = ["by", "contrast"]
    pd.testing.assert_frame_equal(*(each.set_index(keys).sort_index() for each in (plain, turned)))


@pytest.mark.parametrize(("formula", "crossing"), [("a*b", 0), ("b*a", 6), ("a + b", 6)])
def test_averaging_over_an_interaction_gets_a_caution(rng, formula, crossing):
    frame = pd.DataFrame({"a": np.repeat(["p", "q"], 24), "b": np.resize(["r", "s"], 48)})
    noise = np.repeat(rng.normal(size=24), 2)  # the same at both levels of b
    frame["y"] = noise + crossing * ((frame["a"] == "p") & (frame["b"] == "r"))

    def cautioned(**asked):
        lines = waldboot.factorial(frame, f"y ~ {formula}", compare="a", **asked, **ONLY).answer
        return any(line.startswith("Caution: The contrasts average over b") for line in lines)

    assert cautioned() == bool(crossing)
    assert not cautioned(by="b")


def test_a_contrast_without_spread_is_not_computed_and_the_answer_says_so():
    flat = DATA.assign(x=DATA["x"].mask(DATA["g"] <= "b", 1.0))
    result = waldboot.anova(flat, "g", "x", against="a", **B)
    assert result.contrasts is None
    assert "since 'x' is constant in each group that 'b - a' compares" in result.answer[2]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"compare": "C"}, "no factor 'C'"),
        ({"against": "b1"}, "Name A or B with --compare"),
        ({"compare": "B", "against": "a1"}, "'B' has no level 'a1'"),
        ({"compare": "B", "by": "B"}, "both be compared and be held fixed"),
        ({"compare": "B", "trend": True}, "as in --trend b1=… b2=… b3=…"),
        ({"compare": "B", "trend": {"b1": 1, "b2": 2}}, "for the level 'b3' too"),
        ({"compare": "A", "trend": {"a1": 1, "a2": 1}}, "values that differ"),
        ({"compare": "A", "trend": [1, 2]}, "a dict from each level"),
        ({"compare": "A", "margin": -1}, "above zero"),
        ({"compare": "A", "margin": [1, 2]}, "one finite number"),
        ({"compare": "A", "margin": 1, "alpha": 0.5}, "below 0.5"),
        ({"compare": "A", "alternative": "grater"}, "Did you mean 'greater'?"),
        ({"compare": "A", "location": "median"}, "compare compares means"),
        ({"pairwise": True}, "Use --compare FACTOR"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused_with_the_cause(asked, cause):
    with pytest.raises(waldboot.InputError, match=re.escape(cause)):
        waldboot.factorial(CROSSED, "y1 ~ A*B", **asked)


def test_a_keyword_of_another_function_is_refused():
    with pytest.raises(TypeError, match="unexpected keyword argument 'compare'"):
        waldboot.one_sample(DATA, compare="g")


def test_the_command_line_takes_signs_lists_and_a_bare_trend(folder):
    DATA.assign(g=DATA["g"].map({"a": -1, "b": 0, "c": 5})).to_csv("data.csv", index=False)
    start = ["manova", "data.csv", "--group", "g", "--response", "x", "y"]
    found = output(
        *start, "--trend", "--against", "-1", "--contrast", "5 - 0", "-2*0 + -1 + 5",
        "--margin", "1,2", "--alternative", "less",
    )  # fmt: skip
    names = ['0 - "-1"', '5 - "-1"', "trend", "5 - 0", "-2*0 + -1 + 5"]
    assert [row["contrast"] for row in found["contrasts"]] == names * 2
    assert (found["margin"], found["contrasts"][0]["lower"]) == ([1, 2], None)
    [row, _] = output(*start, "--trend", "-1=0,0=1", "5=2")["contrasts"]
    assert row["weights"] == {"-1": -0.5, "0": 0, "5": 0.5}
    assert "low=1 high=5 and not '3'" in refusal(*start, "--trend", "3")
