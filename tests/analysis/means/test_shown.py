"""The short text, the sentences for a paper, and the test that the user chooses."""

import csv
import io
import json
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from data_sets import command, groups
from scipy import stats

import waldboot

DATA, B = groups(), {"n_resamples": 199, "rng": 1}
TWO = DATA[DATA["g"] != "b"]
ONLY = B | {"tests": "recommended"}


def test_the_text_leaves_out_the_other_tests_and_their_warnings_until_asked(folder):
    DATA.to_csv("data.csv", index=False)
    start = ["manova", "data.csv", "--group", "g", "--seed", 1, "--resamples", 199]
    short, named, whole = (
        command(*start, *more) for more in ([], ["--tests", "large-sample"], ["--details"])
    )
    assert "For a results section" in short.stdout
    assert not re.search("Pillai|Roy|Box|Large|PR", short.stdout)
    assert short.stderr == ""
    assert "Large sample" in named.stdout
    assert "Pillai" not in named.stdout
    assert named.stderr.startswith("Warning: The large-sample test wants")
    assert all(each in whole.stdout for each in ("Pillai", "Roy's p-value", "Box's M"))
    assert whole.stderr.count("Warning") == 2


def test_python_raises_only_the_warnings_that_it_shows_and_other_formats_keep_everything():
    with warnings.catch_warnings(action="error"):
        short = waldboot.manova(DATA, "g", against="a", **B)
    whole = waldboot.manova(DATA, "g", against="a", details=True, **B)
    assert len(short.warnings) == 2
    assert short.summary(details=True) == whole.summary() != short.summary()
    for format in ("json", "csv", "latex", "html"):
        assert short.summary(format) == whole.summary(format)
    weights = {"a": -1, "b": 1, "c": 0}
    assert json.loads(short.summary("json"))["contrasts"][0]["weights"] == weights
    rows = csv.DictReader(io.StringIO(short.summary("csv")))
    assert (
        json.loads(next(row for row in rows if row["table"] == "contrasts")["weights"]) == weights
    )
    assert "Contrasts" in short.summary("latex")
    assert re.search(r"Weights\ncontrast +a +b +c\n.*\nb - a +-1 +1 +0\n", short.summary())


def test_each_mean_has_students_interval():
    table = waldboot.anova(DATA, "g", "x", **B).estimates.set_index("group")
    for name, x in DATA.groupby("g")["x"]:
        ends = stats.ttest_1samp(x, 0).confidence_interval()
        assert tuple(table.loc[name, ["lower", "upper"]]) == pytest.approx(ends)


def test_text_follows_the_levels_sequence_and_json_their_sorted_order():
    data = DATA.assign(g=DATA["g"].map({"a": "placebo", "b": "low", "c": "high"}))
    result = waldboot.anova(data, "g", "x", pairwise=True, **B)
    assert "placebo (24), low (30), high (36)" in result.summary()
    assert re.search(r"\nlow +placebo .*\nhigh +placebo .*\nhigh +low ", result.summary())
    assert re.search(r"\nplacebo .*\nlow .*\nhigh ", result.summary())
    assert list(result.to_frame("estimates")["group"]) == ["high", "low", "placebo"]


@pytest.mark.parametrize("reference", ["a", "c"])
def test_the_results_sentence_of_two_groups_has_the_size_the_direction_and_the_interval(reference):
    asked = {"primary": "welch", "reference": reference}
    said = waldboot.two_sample(TWO, "g", "x", **asked, **B).results_sentence
    a, c = (x for _, x in TWO.groupby("g")["x"])
    welch = stats.ttest_ind(c, a, equal_var=False)
    assert re.search(rf"\(p = {welch.pvalue:.2g}\).* higher for g = c .* than for g = a ", said)
    numbers = re.search(r"by (\S+) \(95% confidence interval (\S+) to (\S+)\)", said).groups()
    expected = [c.mean() - a.mean(), *welch.confidence_interval()]
    assert list(map(float, numbers)) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("test", ["recommended", "mats_wild", "johansen"])
def test_the_answers_interval_has_the_differences_that_its_test_keeps(test):
    def analysed(shift=0.0):
        moved = TWO.assign(x=TWO["x"] - shift * (TWO["g"] == "a"))
        return waldboot.two_sample(moved, "g", "x", primary=test, **B)

    lower, upper = analysed().intervals.set_index("method").loc[test, ["lower", "upper"]]
    shifts = lower - 1e-4, lower + 1e-4, upper - 1e-4, upper + 1e-4
    assert [analysed(each).tests[test].reject for each in shifts] == [True, False, False, True]


def test_the_results_sentence_gives_the_largest_effects_of_crossed_factors():
    cells = {("p", "r"): 0, ("p", "s"): 1, ("q", "r"): 10, ("q", "s"): -3}
    rows = [(a, b, 1e3 * e, y + e) for (a, b), y in cells.items() for e in np.linspace(-1, 1, 12)]
    frame = pd.DataFrame(rows, columns=["a", "b", "noise", "y"])
    said = waldboot.factorial(frame, "noise + y ~ a*b", **ONLY).results_sentence
    assert (
        "y differed most: its mean was higher for a = q (3.5) than for a = p (0.5), by 3." in said
    )
    assert "for a = q, against a = p, was 10 higher at b = r and 4 lower at b = s." in said


def test_the_results_sentence_of_contrasts_gives_each_direction_and_claim():
    data = DATA.assign(x=DATA["x"] + DATA["g"].map({"a": 0, "b": 9, "c": -9}))
    result = waldboot.anova(data, "g", "x", against="a", alternative="greater", margin=2, **B)
    up, down = (f"{abs(each):.3g}" for each in result.contrasts["estimate"])
    assert re.search(
        rf"was {up} higher for g = b than for g = a \(.* or more; non-inferiority shown .*"
        rf"was {down} lower for g = c than for g = a \(.* or more; non-inferiority not shown",
        result.results_sentence,
    )


def test_equal_means_are_given_no_direction():
    samples = [[0.1, 0.2, 0.3] * 4, [0.3, 0.1, 0.2] * 5]
    for asked in ({}, {"compare": "group"}):
        said = waldboot.two_sample(samples, **asked, **B).results_sentence
        assert re.search("was 0.2 at every level|2 - 1 the value zero", said)


def test_the_primary_test_answers_and_is_cited_and_changes_no_digit():
    plain = waldboot.manova(DATA, "g", tests="mats_wild", **B)
    chosen = waldboot.manova(DATA, "g", primary="mats-wild", **B)
    assert (chosen.recommended, chosen.tests) == ("mats_wild", plain.tests)
    assert f"p = {plain.tests['mats_wild'].p_value:.2g}," in chosen.answer[1]
    assert "using MATS with a wild bootstrap (Friedrich and Pauly 2018)" in chosen.answer[-1]
    effects = waldboot.factorial(DATA, "x ~ g", primary="johansen", **ONLY).effects
    assert list(effects["test"]) == ["johansen"]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"primary": "welch"}, "'welch' cannot run, since it takes a single response"),
        ({"primary": "all"}, "no test 'all'"),
        ({"primary": "recommended", "location": "median"}, "compares means"),
    ],
)
def test_no_test_stands_in_for_a_primary_one(asked, cause):
    with pytest.raises(waldboot.InputError, match=cause):
        waldboot.manova(DATA, "g", **asked, **B)


@pytest.mark.parametrize(("r", "warned"), [(0.69, False), (0.71, True), (-0.9, True)])
def test_the_caution_of_correlations_depends_on_those_within_the_groups_alone(rng, r, warned):
    drawn = rng.normal(size=(20, 2))
    u, v = np.linalg.qr(drawn - drawn.mean(axis=0)).Q.T
    rows = np.column_stack([u, 1e6 * (r * u + np.sqrt(1 - r**2) * v)])
    for shift in (0, [9, 9e6]):
        lines = waldboot.manova([rows, rows + shift], **B).answer
        said = [each for each in lines if each.startswith("Caution") and "decorrelated" in each]
        assert [f"{r:.2f} for 'y1' and 'y2'" in each for each in said] == [True] * warned
    lines = waldboot.manova([rows, rows], primary="decorrelated", **B).answer
    assert not any("strongly correlated" in each for each in lines)
    assert "MATS of the decorrelated responses" in lines[-1]


@pytest.mark.slow
def test_the_plot_draws_each_contrast_with_its_margin_and_an_arrow_for_an_open_end(tmp_path):
    asked = {"against": "a", "alternative": "less", "margin": 3}
    result = waldboot.factorial(DATA, "x ~ g", **asked, **ONLY)
    axes = result.plot(tmp_path / "plot.png").axes[0]
    assert [each.get_text() for each in axes.get_yticklabels()] == ["b − a", "c − a"]
    drawn = {x for line in axes.lines for x in line.get_xdata()}
    assert {3, *result.contrasts["estimate"], *result.contrasts["upper"]} <= drawn
    assert sum(line.get_marker() == "<" for line in axes.lines) == 2


@pytest.mark.slow
def test_the_plot_of_groups_draws_the_adjusted_means_and_their_intervals(tmp_path):
    result = waldboot.anova(DATA, "g", "x", covariates="y", **B)
    axes = result.plot(tmp_path / "plot.png").axes[0]
    np.testing.assert_allclose(axes.lines[0].get_ydata(), result.estimates["estimate"])
    bars = np.array(axes.collections[0].get_segments())[..., 1]
    np.testing.assert_allclose(bars, result.estimates[["lower", "upper"]])
    assert (result.title, axes.get_ylabel()) == ("One-way ANCOVA", "x, adjusted")


@pytest.mark.parametrize(
    ("rows", "asked", "warned"),
    [
        (49, {"alternative": "less"}, True),
        (49, {"margin": 1}, True),
        (49, {"compare": "g"}, False),
        (50, {"alternative": "less"}, False),
    ],
)
def test_one_side_gets_a_caution_in_small_groups(rows, asked, warned):
    lines = waldboot.factorial(groups((rows, 60)), "x ~ g", **asked, **ONLY).answer
    assert any("skewed data make one-sided tests" in each for each in lines) == warned
