"""The tests of each effect, against R packages, literal formulas and classical special cases."""

import functools
import itertools

import literal_rivals as literal
import numpy as np
import pandas as pd
import pytest
from rivals import REFERENCE, assert_near, frame
from scipy import stats

import waldboot

QUICK = {"n_resamples": 99, "rng": 1}
RESAMPLES = 20_000


def close(expected):
    return pytest.approx(expected, rel=1e-7)


def crossed(data=None, formula="y1 + y2 ~ A*B", **options):
    data = frame("factorial") if data is None else data
    return waldboot.factorial(data, formula, **QUICK | options)


def split_plot(data=None, formula="y ~ group*time", **options):
    data = frame("repeated") if data is None else data
    return waldboot.repeated(data, formula, subject="subject", within="time", **QUICK | options)


@pytest.mark.parametrize(("name", "analyse"), [("factorial", crossed), ("repeated", split_plot)])
def test_every_effect_matches_manova_rm_and_welch_adf(name, analyse):
    theirs, result = REFERENCE[name], analyse(n_resamples=RESAMPLES)
    assert list(result.tests) == [key for key in theirs["wts"] if key != "source"]
    for effect, tests in result.tests.items():
        for ours, key in (("wald_chi2", "wts"), ("johansen", "johansen"), ("anova_type", "ats")):
            if expected := theirs.get(key, {}).get(effect):
                test = tests[ours]
                df2 = float(expected.get("df2", "Inf"))
                assert [test.statistic, test.p_value, test.df1, test.df2 or np.inf] == close(
                    [
                        expected["statistic"],
                        expected["p"],
                        expected.get("df1", expected.get("df")),
                        df2,
                    ]
                )
        if "mats" in theirs:
            assert tests["mats_wild"].statistic == close(theirs["mats"][effect]["statistic"])
        for scheme in ("parametric", "wild"):
            drawn = theirs[f"{scheme}_bootstrap"]
            for statistic, key in (("wald", "p_wts"), ("mats", "p_mats")):
                if key in drawn[effect]:
                    ours = tests[f"{statistic}_{scheme}"].p_value
                    assert_near(ours, drawn[effect][key], RESAMPLES, drawn["iterations"])


def test_two_factors_of_each_kind_and_two_responses_equal_the_literal_matrices(rng):
    levels = {"a": 2, "b": 3, "s": 3, "t": 2}
    groups = [rng.exponential(size=(n, 12)) for n in (9, 12, 10, 8, 11, 9)]
    rows = [
        (f"{a}{b}-{number}", a, b, s, t, *subject.reshape(3, 2, 2)[s, t])
        for (a, b), group in zip(np.ndindex(2, 3), groups, strict=True)
        for number, subject in enumerate(group)
        for s, t in np.ndindex(3, 2)
    ]
    data = pd.DataFrame(rows, columns=["id", *levels, "y", "z"]).sample(frac=1, random_state=1)
    result = waldboot.repeated(
        data,
        "y + z ~ t*a*s*b",
        subject="id",
        within=["s", "t"],
        tests=["wald_chi2", "mats_wild"],
        **QUICK,
    )
    assert len(result.tests) == 15
    for effect, tests in result.tests.items():
        parts = [literal.centring(n) if f in effect else np.ones((1, n)) for f, n in levels.items()]
        t = functools.reduce(np.kron, [*parts, np.eye(2)])
        assert tests["wald_chi2"].statistic == close(literal.wald(groups, t))
        assert tests["wald_chi2"].df1 == np.linalg.matrix_rank(t)
        assert tests["mats_wild"].statistic == close(literal.mats(groups, t))


def test_three_crossed_factors_equal_the_literal_matrices(rng):
    cells = list(itertools.product((1, 2), (0.5, 10, 2), ("x", "y")))
    groups = [rng.normal(size=(5 + number % 3, 1)) for number in range(len(cells))]
    rows = [(*cell, y) for cell, group in zip(cells, groups, strict=True) for [y] in group]
    result = crossed(pd.DataFrame(rows, columns=list("abcy")), "y ~ (a + b + c)^3")
    assert len(result.tests) == 7
    for effect, tests in result.tests.items():
        pairs = zip("abc", (2, 3, 2), strict=True)
        parts = [literal.centring(n) if f in effect else np.ones((1, n)) / n for f, n in pairs]
        t = functools.reduce(np.kron, parts)
        assert tests["johansen"].p_value == close(literal.johansen(groups, t)[1])
        assert tests["anova_type"].p_value == close(literal.anova_type(groups, t)[1])


def test_two_visits_of_one_group_give_the_paired_t_statistic(rng):
    data = pd.DataFrame(rng.normal(size=(12, 2)), columns=["before", "after"])
    test = waldboot.repeated(data, "before + after ~ time", within="time", **QUICK).tests["time"]
    paired = stats.ttest_rel(data["before"], data["after"])
    assert test["johansen"].statistic == close(paired.statistic**2)
    assert test["johansen"].p_value == close(paired.pvalue)


def test_one_factor_of_two_levels_gives_welchs_t_test():
    data = frame("factorial")
    welch = stats.ttest_ind(*(part for _, part in data.groupby("A")["y1"]), equal_var=False)
    assert crossed(data, "y1 ~ A").tests["A"]["johansen"].p_value == close(welch.pvalue)


@pytest.mark.parametrize(("name", "analyse"), [("factorial", crossed), ("repeated", split_plot)])
def test_the_order_of_the_rows_changes_no_digit(name, analyse):
    shuffled = frame(name).sample(frac=1, random_state=2)
    if "subject" in shuffled:
        shuffled["subject"] = shuffled["subject"].str[::-1]
    assert analyse(shuffled).summary("json") == analyse().summary("json")


def test_an_effect_does_not_depend_on_which_others_or_which_tests_are_asked():
    whole = crossed().tests
    assert crossed(formula="y1 + y2 ~ A + B").tests == {key: whole[key] for key in "AB"}
    alone = crossed(formula="y1 + y2 ~ A:B", tests="wald-wild")
    assert alone.tests == {"A:B": {key: whole["A:B"][key] for key in ("recommended", "wald_wild")}}
    assert "No other is assumed absent" in " ".join(alone.notes)


def test_units_and_origins_of_any_magnitude_change_no_p_value():
    data = frame("factorial")
    moved = data.assign(y1=data["y1"] * 1e200, y2=(data["y2"] + 1e4) * 1e-200)
    ours, plain = crossed(moved), crossed()
    assert list(ours.to_frame("tests")["p_value"]) == close(
        list(plain.to_frame("tests")["p_value"])
    )
    assert list(ours.estimates["sd"][:6]) == close(list(plain.estimates["sd"][:6] * 1e200))


def test_a_transformed_response_and_an_awkward_name_equal_a_prepared_column():
    data = frame("factorial")
    awkward = data.rename(columns={"y1": "mass (g)", "A": "a + b"})
    ours = crossed(awkward, "log(`mass (g)`) ~ C(`a + b`)*b").tests
    prepared = crossed(data.assign(y1=np.log(data["y1"])), "y1 ~ A*B").tests
    assert list(ours) == ["a + b", "B", "a + b:B"]
    assert list(ours.values()) == list(prepared.values())


def test_a_constant_baseline_leaves_the_tests_of_contrasts_and_an_answer():
    data = frame("repeated")
    change = data["y"] - data.groupby("subject")["y"].transform("first")
    result = split_plot(data.assign(y=change))
    expected = REFERENCE["repeated"]["johansen"]["group:time"]["p"]
    assert result.tests["group:time"]["johansen"].p_value == close(expected)
    assert "'y at time = t1' is constant" in result.not_run["mats_wild"]
    assert result.effects["p_value"].notna().all()


def test_a_test_that_fits_only_some_effects_says_which_it_lacks():
    data = frame("repeated")
    few = data[data["subject"].isin(data.groupby("group")["subject"].unique().str[:3].explode())]
    with pytest.warns(waldboot.WaldbootWarning, match="only 3 subjects"):
        result = split_plot(few)
    assert "johansen" in result.tests["group"]
    assert result.not_run["johansen"].startswith("for time and group:time, ")


@pytest.mark.slow
def test_the_level_check_of_an_effect_is_blind_to_the_effects_that_are_there(rng):
    data = pd.DataFrame({"a": np.repeat([0, 0, 1, 1], 40), "b": np.repeat([0, 1, 0, 1], 40)})
    data["y"] = rng.normal(size=160)
    options = {"formula": "y ~ a*b", "tests": "johansen", "check_level": True, "level_runs": 600}
    null = crossed(data, **options).levels
    strong = crossed(data.assign(y=data["y"] + 8 * data["a"] * data["b"]), **options)
    assert strong.effects["reject"].all()
    pd.testing.assert_frame_equal(strong.levels, null)
    assert list(null["effect"]) == ["a", "a", "b", "b", "a:b", "a:b"]
    assert null["actual_level"].between(0.02, 0.08).all()


def test_changes_that_vary_by_rounding_alone_are_not_tested():
    data = frame("repeated")
    parallel = data.groupby("subject")["y"].transform("first") + 0.1 * (data.index % 4)
    result = split_plot(data.assign(y=parallel))
    assert [name for name, tests in result.tests.items() if tests] == ["group"]
    assert "can run, since the subjects of a group do not differ" in result.answer[2]
    assert '"p_value": null' in result.summary("json")
    partly = split_plot(data.assign(y=parallel.where(data["time"] < "t3", data["y"])))
    assert "mats_wild" in partly.tests["time"]
    assert "singular" in partly.not_run["johansen"]


def test_no_test_of_an_interaction_depends_on_the_main_effects():
    data = frame("repeated")
    moved = data.assign(y=data["y"] + 50 * (data["group"] == "g1") + (data.index % 4) ** 3)
    ours, plain = (split_plot(each).tests["group:time"] for each in (moved, data))
    assert len(plain) == 9
    for name, test in plain.items():
        assert [ours[name].statistic, ours[name].cutoff] == close([test.statistic, test.cutoff])
