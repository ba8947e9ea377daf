"""`covariates` in the tests of means: against R's emmeans, and on data that cannot be adjusted."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from rivals import FOLDER, frame
from runs import ROOT

import waldboot
from waldboot import InputError

R = json.loads((FOLDER / "follow_up.json").read_text())["covariate_y3"]
QUICK = {"n_resamples": 199, "rng": 1}
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def trial(rng):
    data = pd.DataFrame({"arm": np.repeat(["a", "b", "c"], [12, 16, 20])})
    data = data.assign(before=rng.normal(50, 8, 48), site=np.resize(["n", "s", "s", "w", "n"], 48))
    return data.assign(after=0.8 * data["before"] + 3 * (data["arm"] == "c") + rng.normal(0, 3, 48))


def anova(data, covariates, **options):
    return waldboot.anova(data, "arm", "after", covariates=covariates, **QUICK, **options)


def cautions(result):
    return " ".join(line for line in result.answer if line.startswith("Caution"))


def test_the_adjusted_means_contrasts_and_wald_tests_are_those_of_r():
    data = frame("oneway")
    result = waldboot.anova(data, "group", "y1", covariates="y3", against="g1", **QUICK)
    means, contrasts = pd.DataFrame(R["means"]), pd.DataFrame(R["against_g1"])
    np.testing.assert_allclose(result.estimates[["estimate", "se"]], means[["emmean", "SE"]])
    np.testing.assert_allclose(result.contrasts[["estimate", "se"]], contrasts[["estimate", "SE"]])
    np.testing.assert_allclose(result.estimates["unadjusted"], data.groupby("group")["y1"].mean())
    assert result.covariates["adjusted_to"].item() == pytest.approx(data["y3"].mean())
    both = waldboot.manova(data, "group", covariates="y3", **QUICK)
    assert both.responses == ["y1", "y2"]
    assert both.tests["wald_chi2"].statistic == pytest.approx(R["wald_of_y1_and_y2"])


def test_a_category_is_adjusted_to_its_shares_as_in_statsmodels(trial):
    result = anova(trial, ["log(before)", "site"], against="a")
    fit = smf.ols("after ~ arm + np.log(before) + site", trial).fit(cov_type="HC2")
    means = [fit.predict(trial.assign(arm=arm)).mean() for arm in "abc"]
    np.testing.assert_allclose(result.estimates["estimate"], means)
    np.testing.assert_allclose(result.contrasts["se"], fit.bse[["arm[T.b]", "arm[T.c]"]])
    shares = result.covariates.set_index("category")["adjusted_to"]
    assert shares["s"] == pytest.approx((trial["site"] == "s").mean())


def test_no_digit_depends_on_the_order_of_rows_or_on_the_covariates_units(trial):
    moved = trial.sample(frac=1, random_state=1).assign(
        before=lambda d: d["before"] * 1e150 + 1e155
    )
    first, second = (anova(each, ["before", "site"], compare="arm") for each in (trial, moved))
    numbers = ["estimate", "lower", "upper", "p_value"]
    by_size = [np.sort(each.contrasts[numbers].abs(), axis=0) for each in (first, second)]
    np.testing.assert_allclose(*by_size, rtol=1e-7)


def test_two_samples_get_their_adjusted_difference_with_the_tests_p_value(trial):
    result = waldboot.two_sample(trial[:28], "arm", "after", covariates="before", **QUICK)
    assert result.contrasts["p_value"].item() == result.tests["recommended"].p_value


def test_a_baseline_leaves_the_visits_in_long_form_as_in_wide():
    long, wide = (pd.read_csv(ROOT / f"examples/{name}.csv") for name in ("grip", "grip-wide"))
    long = long.merge(wide[["id", "grip_0"]])
    asked = {"within": "week", "covariates": "grip_0", "compare": "therapy", "by": "week", **QUICK}
    first = waldboot.repeated(long, "grip ~ therapy*week", subject="id", **asked)
    second = waldboot.repeated(wide, "grip ~ therapy*week", **asked)
    assert "left out of the visits" in " ".join(first.warnings)
    pd.testing.assert_frame_equal(first.contrasts, second.contrasts)
    fit = smf.ols("grip_12 ~ therapy + grip_0", wide).fit(cov_type="HC2")
    assert first.contrasts["se"].iloc[-1] == pytest.approx(fit.bse.iloc[1])
    changing = long.assign(later=np.arange(len(long)))
    with pytest.raises(InputError, match="'later' changes within a subject, from row 0 to row 1"):
        waldboot.repeated(changing, "grip ~ week", subject="id", within="week", covariates="later")


@pytest.mark.parametrize(
    ("made", "covariates", "message"),
    [
        (lambda d: 3.0, ["before", "x"], "'x' is constant"),
        (lambda d: "yes", ["x"], "'x' is constant"),
        (lambda d: np.nan, ["x"], "'x' has no values"),
        (lambda d: d["before"] / 3 + 1, ["before", "site", "x"], "'x' is collinear with 'before',"),
        (lambda d: d["before"] + (d["arm"] == "a"), ["before", "x"], "'before' and the groups"),
        (lambda d: d["site"] == "s", ["site", "x"], "'x' is collinear with 'site',"),
        (lambda d: 0.1 * (d["arm"] == "a"), ["before", "x"], "'x' is determined by the groups"),
        (lambda d: d["arm"] + d["site"], ["x"], "determined by the groups of arm.*--cluster"),
        (lambda d: d["site"].mask(d.index == 7, "e"), ["x"], "Only row 7 has the level 'e'"),
        (lambda d: 1.0 * (d.index == 9), ["x"], "'x' hardly varies, apart from row 9"),
        (lambda d: d.index.astype(str) + "a", ["x"], "takes 47 slopes"),
        (lambda d: 2 * d["after"], ["x"], "'after' follows exactly from the covariates"),
        (lambda d: 1, ["arm"], "'arm' is a factor too"),
        (lambda d: 1, ["after"], "both a response and a covariate"),
        (lambda d: 1, ["before", "Before"], "named twice"),
        (lambda d: 1, ["befor"], "no column 'befor'"),
    ],
)
def test_a_covariate_that_cannot_be_used_is_named(trial, made, covariates, message):
    with pytest.raises(InputError, match=message):
        anova(trial.assign(x=made), covariates)


@pytest.mark.parametrize(
    "option", [{"tests": "welch"}, {"primary": "rank"}, {"location": "median"}]
)
def test_a_test_that_would_ignore_the_covariates_is_refused(trial, option):
    with pytest.raises(InputError, match="cannot adjust for covariates"):
        anova(trial, "before", **option)


def test_rows_that_lack_a_covariate_are_left_out_and_counted(trial):
    result = anova(trial.assign(before=trial["before"].mask(trial.index < 2)), "before")
    assert (result.n, result.dropped, result.tests) == (46, 2, anova(trial[2:], "before").tests)
    assert "'before' is missing in 2 rows" in " ".join(result.warnings)


def test_unequal_slopes_are_named_with_each_groups_own(trial):
    assert "slope" not in cautions(anova(trial, ["before", "site"]))
    trial["after"] -= 1.5 * (trial["before"] - 50) * (trial["arm"] == "b")
    own = np.polyfit(*trial.loc[trial["arm"] == "b", ["before", "after"]].T.to_numpy(), 1)[0]
    said = cautions(anova(trial, "before"))
    assert f"on 'before' plainly differs between the groups, from {own:.3g} in 'b'" in said


def test_an_adjustment_beyond_a_groups_range_is_named(trial):
    trial[["before", "after"]] += np.outer(trial["arm"] == "a", [40, 32])
    assert "outside the range of group 'a'" in cautions(anova(trial, "before"))


def test_the_level_check_shows_the_classical_tests_failing_beside_ours(trial, rng):
    trial["after"] = trial["before"] + rng.normal(size=48) * np.where(trial["arm"] == "a", 8, 1)
    result = anova(trial, "before", against="a", check_level=True, level_runs=400)
    verdicts = result.levels.set_index("test")["verdict"]
    assert verdicts["classical"] == verdicts["pooled_t"] == "liberal"
    assert "liberal" not in (verdicts["recommended"], verdicts["max_t"])


def test_mlm_points_to_covariates(trial):
    result = waldboot.mlm(trial.assign(other=trial["before"] ** 2), "after + other ~ arm")
    assert "--covariates" in " ".join(result.answer)
