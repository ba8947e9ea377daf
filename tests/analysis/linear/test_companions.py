"""The analyses of Olive (2013) and Pathiravasan (2015)."""

import itertools

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from data_sets import linear
from scipy import stats
from statsmodels.multivariate.manova import MANOVA

import waldboot

DATA = linear(90)
FORMULA = "log(y) + z ~ a + b + c"
CRITERIA = ("wilks", "pillai", "hotelling_lawley", "roy")


def test_mlm_criteria_equal_statsmodels_and_olives_f_approximations():
    result = waldboot.mlm(DATA, FORMULA, test="a = b, c = 0")
    model = MANOVA.from_formula("np.log(y) + z ~ a + b + c", DATA)
    each = result.coefficient_tests.query("term == 'b'").set_index("test")
    for ours, matrix in [
        ([result.tests[f"manova_{name}"] for name in CRITERIA], np.eye(4)[1:]),
        (
            [result.tests[f"partial_{name}"] for name in CRITERIA],
            np.array([[0, 1, -1, 0], [0, 0, 0, 1]]),
        ),
        ([each.loc[name] for name in CRITERIA], np.eye(4)[2:3]),
    ]:
        wilks, pillai, trace, roy = model.mv_test([("", matrix)]).results[""]["stat"]["Value"]
        assert [test.statistic for test in ours] == pytest.approx([wilks, pillai, trace, roy])
        n, p, m, r = 90, 4, 2, len(matrix)
        f = np.array(
            [-(n - p - (m - r + 3) / 2) * np.log(wilks), (n - p) * pillai, (n - p) * trace]
        ) / (r * m)
        h = max(r, m)
        last = stats.f.sf((n - p - h + r) / h * roy, h, n - p - h + r)
        assert [test.p_value for test in ours] == pytest.approx(
            [*stats.f.sf(f, r * m, n - m * p), last]
        )


def test_with_one_response_the_partial_test_is_the_partial_f_test():
    ours = waldboot.mlm(DATA, "y ~ a + b + c", test="b, c").tests["partial_hotelling_lawley"]
    assert ours.f_value == pytest.approx(
        smf.ols("y ~ a + b + c", DATA).fit().f_test("b = 0, c = 0").fvalue
    )


@pytest.mark.parametrize(("correction", "share"), [("theorem", 0.9 + 2 / 90), ("full", 0.95)])
def test_predictions_and_their_region_follow_theorem_2(correction, share):
    new = linear(30, seed=9).query("f != 'p'")
    result = waldboot.mlm(DATA, "y + z ~ a + f", predict=new, correction=correction)
    fits = [smf.ols(f"{name} ~ a + f", DATA).fit() for name in "yz"]
    residuals, predicted = (
        np.array([fit.resid for fit in fits]),
        np.array([fit.predict(new) for fit in fits]),
    )

    def distances(columns):
        return np.sqrt((columns * np.linalg.solve(np.cov(residuals), columns)).sum(axis=0))

    cutoff = np.quantile(distances(residuals), share)
    assert result.regions.loc[0, "cutoff"] == pytest.approx(cutoff)
    assert result.regions.loc[2, "cutoff"] ** 2 == pytest.approx(stats.chi2.ppf(share, 2))
    np.testing.assert_allclose(result.predictions["estimate"], predicted.T.ravel())
    np.testing.assert_allclose(
        result.predictions["upper"], (predicted.T + cutoff * residuals.std(axis=1, ddof=1)).ravel()
    )
    held = result.new_cases.query("region == 'nonparametric'")
    assert list(held["row"]) == list(new.index)
    assert list(held["inside"]) == list(
        distances(new[["y", "z"]].to_numpy().T - predicted) <= cutoff
    )


def test_new_cases_are_checked():
    far = waldboot.mlm(DATA, FORMULA, predict={"a": [2, 50], "b": [2, 2], "c": [2, 2]})
    assert far.new_cases is None
    assert "Predicting 1 of the new cases is extrapolation" in far.summary()
    for new, message in [
        ({"a": [1]}, "no column 'f'"),
        ({"a": [1], "f": ["s"]}, "without the level 's'"),
        ({"a": [1, None], "f": ["p", "q"]}, "row 1: the value is missing"),
    ]:
        with pytest.raises(ValueError, match=f"cases to predict: .*{message}"):
            waldboot.mlm(DATA, "y + z ~ a + f", predict=new)


def test_repeated_rows_leave_the_nonparametric_region_and_say_why_there_is_no_other(tmp_path):
    result = waldboot.mlm(pd.concat([DATA.head(20), *[DATA.head(1)] * 25]), FORMULA)
    assert list(result.regions["region"]) == ["nonparametric"]
    assert "half of the cases lie in one plane" in result.not_run["semiparametric"]
    assert len(result.plot(tmp_path / "plot.svg").axes) == 4


def test_too_few_rows_for_olives_f_leave_the_textbook_one():
    few = DATA.head(8)
    assert "more than m·p = 8 rows" in waldboot.mlm(few, FORMULA).not_run["manova_wilks"]
    assert len(waldboot.mlm(few, FORMULA, approximation="textbook").tests) == 4
    assert "zero or negative" in waldboot.mlm(DATA.head(3), "y + z ~ 1").not_run["manova_wilks"]
    barely = waldboot.mlm(DATA.head(6), FORMULA, approximation="textbook")
    assert "no degrees of freedom" in barely.not_run["manova_hotelling_lawley"]
    with pytest.raises(ValueError, match="are 0"):
        waldboot.mlm(DATA, FORMULA, test="a = 1")


@pytest.mark.parametrize("seed", range(4))
def test_select_finds_the_subset_of_least_cp_that_statsmodels_finds(seed):
    data, terms = linear(40, seed), ["a", "b", "c", "f"]
    subsets = (each for size in range(5) for each in itertools.combinations(terms, size))
    fits = {each: smf.ols(" + ".join(["y ~ 1", *each]), data).fit() for each in subsets}
    cp = {
        each: fit.ssr / fits[tuple(terms)].scale + 2 * len(fit.params) - 40
        for each, fit in fits.items()
    }
    best = min(cp, key=cp.get)
    result = waldboot.select(data, "y ~ a + b + c + f", n_resamples=100, rng=1)
    assert (result.chosen, result.cp) == (["Intercept", *best], pytest.approx(cp[best]))
    table = result.coefficients.set_index("term")
    np.testing.assert_allclose(
        table["estimate"], fits[best].params.reindex(table.index, fill_value=0)
    )
    np.testing.assert_allclose(table["se"], fits[best].bse.reindex(table.index))
    selected = result.intervals.query("method == 'selected'")
    np.testing.assert_allclose(selected["estimate"], table["estimate"])


def test_a_term_that_no_resample_chooses_is_reported_and_not_inverted():
    data = DATA.assign(
        y=lambda data: data["y"] - smf.ols("y ~ a + c", data).fit().params["c"] * data["c"]
    )
    results = (
        waldboot.select(data, "y ~ a + c", test="c", n_resamples=4, rng=seed) for seed in range(30)
    )
    result = next(each for each in results if each.frequencies["share"][1] == 0)
    assert "singular" in result.not_run["selected"]
    assert "No resample chose 'c'" in result.summary()
    assert result.intervals.query("parameter == 'c'").iloc[0, -2:].tolist() == [0, 0]


def test_select_refuses_more_terms_than_its_limit(rng):
    with pytest.raises(ValueError, match="16 terms to choose among are past the limit of 15"):
        waldboot.select(rng.standard_normal((50, 16)), rng.standard_normal(50))


def test_correlations_equal_pandas_and_their_intervals_are_near_fishers(rng):
    data = pd.DataFrame(
        rng.multivariate_normal([0, 0, 0], [[1, 0.5, 0], [0.5, 1, 0], [0, 0, 1]], 600),
        columns=list("abc"),
    )
    result = waldboot.correlation(data, rng=1)
    for row in result.to_frame().to_dict("records"):
        theirs = stats.pearsonr(data[row["response"]], data[row["other"]])
        assert row["estimate"] == pytest.approx(theirs.statistic)
        assert (row["lower"], row["upper"]) == pytest.approx(theirs.confidence_interval(), abs=0.02)
    assert result.tests["prediction_region"].reject
    assert (
        not waldboot.correlation(data, ["a", "c"], alpha=0.001, rng=1)
        .tests["prediction_region"]
        .reject
    )


def test_resamples_with_a_constant_column_are_drawn_again_and_counted():
    result = waldboot.correlation(
        linear(30).assign(rare=1.0 * (np.arange(30) < 2)), ["a", "rare"], rng=1
    )
    assert result.singular_resamples == pytest.approx(2000 * 0.126 / 0.874, rel=0.2)
