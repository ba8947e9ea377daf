import json

import numpy as np
import pandas as pd
import pytest
from data_sets import groups
from runs import ROOT

import waldboot

B = {"n_resamples": 199, "rng": 1, "pairwise": True}
DATA, X = groups(), ["x", "y", "z"]
ENDS = ["estimate", "lower", "upper"]


@pytest.mark.parametrize("response", ["y1", "y2", "y3"])
def test_games_howell_equals_rstatix(response):
    folder = ROOT / "tests/reference"
    theirs = json.loads((folder / "reference.json").read_text())["oneway"]["games_howell"]
    theirs = pd.DataFrame(theirs[response])
    ours = waldboot.anova(folder / "oneway.csv", "group", response, **B).pairwise
    assert list(ours["method"]) == ["max_t"] * 3 + ["games_howell"] * 3
    ours = ours[3:]
    assert (ours[["group", "minus"]].to_numpy() == theirs[["group1", "group2"]].to_numpy()).all()
    np.testing.assert_allclose(
        -ours[ENDS], theirs[["estimate", "conf.high", "conf.low"]], atol=1e-4
    )
    np.testing.assert_allclose(ours["p_value"], theirs["p.adj"], atol=1e-7)


@pytest.mark.parametrize("responses", [X, "x"])
def test_p_value_decision_and_both_intervals_agree_even_at_the_edge(responses):
    data = groups((6, 7, 8, 9), seed=3).round(0)  # with ties among the resamples
    edges = waldboot.manova(data, "g", responses, **B).pairwise.query("method == 'max_t'")
    seen = set()
    for edge in edges["p_value"].nsmallest(2):
        for alpha in (edge, edge - 0.004):
            rows = waldboot.manova(data, "g", responses, alpha=alpha, **B).pairwise
            for kind in ("", "standardized_"):
                apart = (rows[f"{kind}lower"] > 0) | (rows[f"{kind}upper"] < 0)
                assert list(apart) == list(rows["reject"]) == list(rows["p_value"] <= alpha)
            seen |= set(rows["reject"])
    assert seen == {True, False}


def test_the_rows_are_the_named_groups_differences_and_change_no_test():
    result = waldboot.manova(DATA, "g", reference="a", **B)
    assert (
        result.tests == waldboot.manova(DATA, "g", reference="a", **B | {"pairwise": False}).tests
    )
    rows, by_group = result.pairwise, DATA.groupby("g")
    assert list(rows["group"] + rows["minus"]) == ["bc", "ba", "ca"] * 3
    for row in rows.itertuples():
        both = by_group[row.response].agg(["mean", "var"]).loc[[row.group, row.minus]]
        assert row.estimate == pytest.approx(both["mean"].iloc[0] - both["mean"].iloc[1])
        assert row.standardized == pytest.approx(row.estimate / both["var"].mean() ** 0.5)
        assert row.standardized_lower < row.standardized < row.standardized_upper


def test_labels_units_and_origin_change_no_p_value():
    plain = waldboot.manova(DATA, "g", **B).pairwise
    moved = DATA.assign(x=DATA["x"] * 1e200, y=DATA["y"] + 1e5).replace({"g": {"a": "z"}})
    moved = waldboot.manova(moved[::-1], "g", **B).pairwise
    assert sorted(moved["p_value"]) == sorted(plain["p_value"])
    np.testing.assert_allclose(moved.loc[0, ENDS].to_list(), plain[ENDS].loc[2] * 1e200)


@pytest.mark.slow
def test_the_answer_and_the_plot_give_the_clearest_differences(rng, tmp_path):
    samples = {f"treatment {i}": rng.normal(9.0 * (i == 2), size=(10, 1)) for i in range(7)}
    result = waldboot.manova(samples, **B)
    assert "6 of the 21 show a difference" in result.answer[2]
    assert result.answer[2].count("The mean of y1 is higher in treatment 2 than in") == 3
    axes = result.plot(tmp_path / "plot.png").axes[0]
    assert axes.get_tightbbox().x0 >= 0  # the names are not cut off
    assert "15 clearest of 21" in axes.get_title()
    assert sum("treatment 2" in each.get_text() for each in axes.get_yticklabels()) == 6


def test_triplicates_get_intervals_near_those_of_games_and_howell():
    result = waldboot.anova(groups((3, 3, 3)), "g", "x", **B | {"n_resamples": 2000})
    lengths = (result.pairwise["upper"] - result.pairwise["lower"]).to_numpy()
    assert lengths[:3] == pytest.approx(lengths[3:], rel=0.35)
    assert "from a parametric bootstrap" in result.answer[-1]


def test_what_cannot_be_compared_is_said():
    one, two = (DATA.assign(x=DATA["x"].mask(DATA["g"] <= last, 1.0)) for last in "ab")
    assert np.isfinite(waldboot.manova(one, "g", **B).pairwise.select_dtypes(float)).all(axis=None)
    result = waldboot.manova(two, "g", **B)
    assert result.pairwise is None
    assert "since the column 'x' is constant in groups 'a' and 'b'" in result.answer[2]
    few = waldboot.anova(DATA, "g", "x", **B | {"n_resamples": 10})
    assert set(few.pairwise["method"]) == {"games_howell"}
    assert "19 resamples" in few.not_run["max_t"]
    with pytest.raises(waldboot.InputError, match="pairwise compares means"):
        waldboot.manova(DATA, "g", location="median", **B)


def test_too_many_comparisons_are_refused(rng):
    samples = list(rng.standard_normal((100, 2, 21)))
    with pytest.raises(waldboot.InputError, match="103,950 pairwise comparisons"):
        waldboot.manova(samples, **B)
    with pytest.raises(waldboot.InputError, match="comparisons × resamples"):
        waldboot.manova(list(rng.normal(size=(200, 2, 1))), pairwise=True, n_resamples=600_000)


@pytest.mark.parametrize(("m", "words"), [(2, "both show"), (3, "all 3 show")])
def test_the_answer_says_so_if_every_interval_shows_a_difference(rng, m, words):
    samples = [rng.normal(mean, size=(10, m)) for mean in (0, 9)]
    assert words in waldboot.two_sample(samples, **B).answer[2]


@pytest.mark.slow
def test_the_plot_of_many_groups_names_only_some_and_each_at_its_place(rng, tmp_path):
    samples = {f"g{i:02}": rng.normal(size=(5, 1)) for i in range(40)}
    figure = waldboot.manova(samples, **B).plot(tmp_path / "plot.png")
    axes = next(each for each in figure.axes if each.get_title() == "Groups")
    named = [each.get_text() for each in axes.get_xticklabels()]
    assert 2 <= len(named) <= 12
    assert named == [f"g{place:02.0f}" for place in axes.get_xticks()]
