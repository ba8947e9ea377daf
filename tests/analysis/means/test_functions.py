import numpy as np
import pandas as pd
import pytest
from data_sets import decisions, groups
from scipy import stats
from statsmodels.multivariate.manova import MANOVA
from statsmodels.stats import multivariate, oneway

import waldboot

DATA, TWO = groups(), groups((20, 31))
X = ["x", "y", "z"]


def parts(data, columns):
    return [part[columns].to_numpy() for _, part in data.groupby("g")]


@pytest.mark.parametrize("sizes", [(24, 30), (24, 30, 36), (9, 12, 10, 14, 11)])
def test_manova_criteria_equal_statsmodels(sizes):
    data = groups(sizes)
    ours = waldboot.manova(data, "g", rng=1).tests
    theirs = MANOVA.from_formula("x + y + z ~ g", data).mv_test().results["g"]["stat"].astype(float)
    for name, row in zip(
        ("wilks", "pillai", "hotelling_lawley", "roy"), theirs.to_numpy(), strict=True
    ):
        test = ours[name]
        assert test.statistic == pytest.approx(row[0])
        if name != "hotelling_lawley":  # for which statsmodels follows SAS, and not R
            assert (test.df1, test.df2, test.f_value, test.p_value) == pytest.approx(row[1:])


def test_hotelling_lawley_f_is_the_pillai_samson_approximation_that_r_uses():
    test = waldboot.manova(DATA, "g", rng=1).tests["hotelling_lawley"]
    s, m, n = 2, (abs(3 - 2) - 1) / 2, (87 - 3 - 1) / 2
    df1, df2 = s * (2 * m + s + 1), 2 * (s * n + 1)
    assert (test.df1, test.df2, test.f_value) == pytest.approx(
        (df1, df2, df2 * test.statistic / s / df1)
    )


@pytest.mark.parametrize("name", ["wilks", "pillai", "hotelling_lawley", "roy", "large_sample"])
def test_at_alpha_equal_to_the_p_value_the_cutoff_is_the_statistic(name):
    first = waldboot.manova(DATA, "g", rng=1).tests[name]
    again = waldboot.manova(DATA, "g", alpha=first.p_value, rng=1).tests[name]
    assert again.cutoff == pytest.approx(first.statistic)


def test_hotelling_tests_equal_statsmodels():
    two = waldboot.two_sample(TWO, "g", rng=1).tests["classical"]
    theirs = multivariate.test_mvmean_2indep(*parts(TWO, X))
    assert (two.statistic, two.p_value) == pytest.approx((theirs.t2, theirs.pvalue))
    one = waldboot.one_sample(TWO, null=[10, 11, 10.5], rng=1).tests["classical"]
    theirs = multivariate.test_mvmean(TWO[X].to_numpy(), [10, 11, 10.5])
    assert (one.statistic, one.p_value) == pytest.approx((theirs.t2, theirs.pvalue))


def test_degrees_of_freedom_follow_the_rule_or_the_number():
    def laws(function, data, df):
        tests = function(data, "g", df=df, rng=1).tests
        return [(tests[name].df1, tests[name].df2) for name in ("classical", "large_sample")]

    assert laws(waldboot.two_sample, TWO, "standard") == [(3, 47), (3, 20)]
    assert laws(waldboot.two_sample, TWO, "dissertation") == [(3, 49), (3, 17)]
    assert laws(waldboot.manova, DATA, "dissertation") == [(6, 24), (6, 24)]
    assert laws(waldboot.manova, DATA, 40) == [(6, 40), (6, 40)]
    cutoff = waldboot.two_sample(TWO, "g", df="dissertation", rng=1).tests["classical"].cutoff
    assert cutoff == pytest.approx(3 * stats.f.ppf(0.95, 3, 49))


def test_anova_equals_scipy_and_statsmodels():
    ours, samples = waldboot.anova(DATA, "g", "y", rng=1).tests, parts(DATA, "y")
    assert list(ours)[7:] == ["recommended"]
    ranks = parts(DATA.assign(y=DATA["y"].rank()), "y")
    for name, theirs in [
        ("classical", stats.f_oneway(*samples)),
        ("welch", oneway.anova_oneway(samples, use_var="unequal")),
        ("rank", stats.f_oneway(*ranks)),
    ]:
        assert (ours[name].statistic, ours[name].p_value) == pytest.approx(
            (theirs.statistic, theirs.pvalue)
        )
    brown_forsythe = oneway.anova_oneway(samples, use_var="bf")
    assert ours["modified"].p_value == pytest.approx(brown_forsythe.pvalue2)
    assert ours["bootstrap_cutoff"].statistic == pytest.approx(ours["classical"].statistic)


@pytest.mark.parametrize(("method", "equal_var"), [("pooled", True), ("welch", False)])
def test_two_sample_intervals_equal_scipy_for_the_other_group_less_the_reference(method, equal_var):
    a, b = parts(TWO, "x")
    for reference, pair in (("b", (a, b)), ("a", (b, a))):
        table = waldboot.two_sample(TWO, "g", "x", reference=reference, rng=1).intervals
        assert len(table) == 8
        ours = table.set_index("method").loc[method, ["lower", "upper"]]
        assert tuple(ours) == pytest.approx(
            stats.ttest_ind(*pair, equal_var=equal_var).confidence_interval()
        )


@pytest.mark.parametrize(("location", "estimator"), [("mean", np.mean), ("median", np.median)])
def test_the_br_test_agrees_with_scipys_bootstrap(location, estimator):
    def contrasts(a, b, c, axis=-1):
        return np.concatenate(
            [estimator(each, axis=axis) - estimator(c, axis=axis) for each in (a, b)]
        )

    samples = [part.T for part in parts(DATA, X)]
    replicates = stats.bootstrap(
        samples, contrasts, axis=-1, n_resamples=8000, method="percentile", rng=1
    ).bootstrap_distribution
    observed = contrasts(*samples)
    distances = ((replicates - observed[:, None]) ** 2).sum(axis=0)
    ours = waldboot.manova(DATA, "g", location=location, n_resamples=8000, rng=2).tests[
        "bickel_ren"
    ]
    assert ours.statistic == pytest.approx(observed @ observed)
    assert ours.cutoff == pytest.approx(np.quantile(distances, 0.95), rel=0.05)
    assert ours.p_value == pytest.approx(np.mean(distances >= observed @ observed), abs=0.025)


def test_p_values_count_the_observed_and_levels_show_the_correction():
    far = DATA.assign(x=DATA["x"] + 100 * (DATA["g"] == "a"))
    tests = waldboot.manova(far, "g", n_resamples=399, rng=1).tests
    assert tests["bickel_ren"].p_value == 1 / 400
    assert tests["bickel_ren"].level == 0.05
    assert tests["bootstrap_cutoff"].level == pytest.approx(0.05 - 10 * 0.05 * 6 / 399)


def test_the_reference_group_is_named_and_changes_only_the_tests_with_c_equal_i():
    last, first = (waldboot.manova(DATA, "g", reference=each, rng=1) for each in (None, "a"))
    assert (last.reference, first.reference) == ("c", "a")
    assert "units of the responses and on the reference group, 'a'" in " ".join(first.notes)
    for name, test in last.tests.items():
        same = test.cutoff == pytest.approx(first.tests[name].cutoff)
        assert same == (name not in ("prediction_region", "bickel_ren"))


def test_a_given_matrix_is_in_the_datas_own_units():
    plain = waldboot.two_sample(TWO, "g", rng=1).tests["bickel_ren"]
    given = waldboot.two_sample(TWO, "g", dispersion=4 * np.eye(3), rng=1).tests["bickel_ren"]
    assert (given.statistic, given.cutoff) == pytest.approx((plain.statistic / 4, plain.cutoff / 4))
    with pytest.raises(ValueError, match="must be 3 × 3"):
        waldboot.two_sample(TWO, "g", dispersion=np.eye(2))


def test_frames_arrays_lists_and_files_give_one_result_and_are_left_unchanged(tmp_path):
    before, array = DATA.copy(deep=True), DATA[X].to_numpy()
    array.flags.writeable = False
    DATA.to_csv(tmp_path / "data.csv")
    expected = decisions(waldboot.manova(DATA, "g", rng=1))
    for arguments in [
        (array, DATA["g"].to_list()),
        (parts(DATA, X),),
        (dict(zip("abc", parts(DATA, X), strict=True)),),
        (DATA.to_dict("list"), "g"),
        (DATA, DATA["g"]),
        (tmp_path / "data.csv", "g"),
        (pd.read_csv(tmp_path / "data.csv"), "g"),
    ]:
        assert decisions(waldboot.manova(*arguments, rng=1)) == expected
    pd.testing.assert_frame_equal(DATA, before)


def test_a_drawn_seed_repeats_the_result_and_a_generator_acts_as_its_seed():
    first = waldboot.manova(DATA, "g")
    assert waldboot.manova(DATA, "g", rng=first.seed).tests == first.tests
    assert waldboot.manova(DATA, "g", rng=np.random.default_rng(first.seed)).tests == first.tests
    assert waldboot.manova(DATA, "g", rng=first.seed + 1).tests != first.tests


def test_rules_of_thumb_warn_only_when_broken():
    with pytest.warns(UserWarning, match="wants 60 rows in each group") as caught:
        small = waldboot.manova(DATA, "g", details=True, rng=1)
    assert caught[0].filename == __file__
    assert len(small.warnings) == 1
    assert waldboot.manova(groups((60, 60, 60)), "g", n_resamples=300, rng=1).warnings == []
    [few] = waldboot.manova(groups((60, 60, 60)), "g", n_resamples=299, rng=1).warnings
    assert "at least 300 resamples" in few


def test_check_level_finds_the_level_that_scipys_t_tests_have_on_such_groups(rng):
    a, b = 4 * rng.standard_normal(25), 9 + rng.standard_normal(100)
    levels = waldboot.two_sample([a, b], check_level=True, n_resamples=200, rng=1).levels.set_index(
        "test"
    )
    draws = [rng.choice(each - each.mean(), (20_000, len(each))) for each in (a, b)]
    expected = np.mean(stats.ttest_ind(*draws, axis=1).pvalue < 0.05)
    found = levels.loc["classical"]
    assert found["actual_level"] == pytest.approx(expected, abs=3.5 * found["mcse"])
    assert found["mcse"] == pytest.approx(np.sqrt(expected * (1 - expected) / 2000), rel=0.1)
    assert (found["verdict"], levels.loc["large_sample", "verdict"]) == ("liberal", "holds")


def test_check_level_centres_medians_at_their_medians(rng):
    skewed, flat = rng.lognormal(size=81), rng.standard_normal(81)
    options = {"check_level": True, "level_runs": 300, "n_resamples": 200, "rng": 1}
    levels = waldboot.two_sample([skewed, flat], location="median", **options).levels
    assert levels["actual_level"].max() < 0.13


def test_check_level_counts_a_failed_run_against_its_own_test_only():
    options = {"check_level": True, "level_runs": 100, "n_resamples": 100, "rng": 1}
    levels = waldboot.anova(
        [[0, 0, 1], [1, 5, 2, 7, 4, 9], [3, 1, 4, 8, 5]], **options
    ).levels.set_index("test")
    assert levels.loc["welch", "failed"] > 15  # a third of the first group's resamples are constant
    assert levels.loc["classical", "failed"] == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": 5}, "alpha must lie between 0 and 1"),
        ({"n_resamples": 1.5}, "whole number"),
        ({"n_resamples": 10**7}, "past the limit of 1,000,000"),
        ({"rng": -1}, "seed must be"),
        ({"location": "medain"}, "Did you mean 'median'"),
        ({"dispersion": "poled"}, "Did you mean 'pooled'"),
        ({"df": 0}, "above zero"),
        ({"trim": 0.1}, "only to the location trimmed_mean"),
        ({"group": DATA["g"][::-1]}, "different indexes"),
        ({"group": DATA["x"].to_numpy()}, r"as in \[x, y\]"),
        ({"trim": 0.5}, "below 0.5"),
        ({"reference": "d"}, "no group 'd'"),
        ({"responses": ["x", "w"]}, "no column 'w'"),
        ({"responses": ["x", "x"]}, "'x' is named twice"),
        ({"group": "x"}, "Group '.*' has 1 complete row"),
        ({"check_level": True, "level_runs": 10**6, "n_resamples": 10**6}, "fewer runs"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        waldboot.manova(DATA, **{"group": "g"} | options)


def test_the_wrong_number_of_groups_or_responses_is_refused():
    with pytest.raises(ValueError, match=r"3 groups \(a, b and c\), not two"):
        waldboot.two_sample(DATA, "g")
    with pytest.raises(ValueError, match="only 1 group"):
        waldboot.manova(DATA[DATA["g"] == "a"], "g")
    with pytest.raises(ValueError, match="takes one response"):
        waldboot.anova(DATA, "g")
    with pytest.raises(ValueError, match="one for each of x, y and z"):
        waldboot.one_sample(DATA, null=[1, 2])
