import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from data_sets import linear

import waldboot

DATA = linear().assign(**{"pre.weight": lambda data: data["c"]})
OPTIONS = {"n_resamples": 200, "rng": 1}


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("y ~ a + b", None),
        ("y ~ a*f", None),
        ("y ~ (a + b + c)^2", "y ~ (a + b + c)**2"),
        ("y ~ 0 + f + a:b", None),
        ("y ~ a - 1", None),
        ("log(y) ~ sqrt(a) + log(b):f", "np.log(y) ~ np.sqrt(a) + np.log(b):f"),
        ("y ~ a + a^2 + I(b**3) + {a/b}", "y ~ a + I(a**2) + I(b**3) + I(a/b)"),
        ("y^2 ~ log(a)**2 + log(b^2)", "I(y**2) ~ I(np.log(a)**2) + np.log(b**2)"),
        (
            "y ~ (a - 2)^2 + (log(b))^2 + (b - c)^2:f",
            "y ~ I((a - 2)**2) + I(np.log(b)**2) + I((b - c)**2):f",
        ),
        ("y - z ~ pre.weight", "I(y - z) ~ c"),
        ("y ~ . - pre.weight - z", "y ~ a + b + c + f"),
    ],
)
def test_estimates_and_standard_errors_equal_statsmodels(ours, theirs):
    result, fit = waldboot.regress(DATA, ours, **OPTIONS), smf.ols(theirs or ours, DATA).fit()
    table, order = result.coefficients.sort_values("estimate"), np.argsort(fit.params.to_numpy())
    columns = {"estimate": fit.params, "se": fit.bse, "p_value": fit.pvalues}
    columns |= {f"se_hc{number}": getattr(fit, f"HC{number}_se") for number in range(4)}
    for name, values in columns.items():
        np.testing.assert_allclose(table[name], values.to_numpy()[order], rtol=1e-7)
    assert result.residual_sd == pytest.approx(fit.scale**0.5)
    if "0 +" not in ours:  # where statsmodels, unlike R, finds the constant among the levels
        assert (result.r_squared, result.tests["classical"].statistic) == pytest.approx(
            (fit.rsquared, fit.fvalue)
        )


def test_hc4_is_cribari_netos_formula():
    fit = smf.ols("y ~ a + I(b**6)", DATA).fit()
    x, h = fit.model.exog, fit.get_influence().hat_matrix_diag
    weights = fit.resid.to_numpy() ** 2 / (1 - h) ** np.minimum(4, 60 * h / 3)
    expected = np.sqrt(np.diag(np.linalg.pinv(x) @ np.diag(weights) @ np.linalg.pinv(x).T))
    ours = waldboot.regress(DATA, "y ~ a + b^6", **OPTIONS).coefficients["se_hc4"]
    np.testing.assert_allclose(ours, expected)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("a = 0, b = 0", None),
        ("a = 1", None),
        ("a - 2*b = 0.5, Intercept = 4", None),
        ("a == b == 1/2", "a = b, b = 0.5"),
        ("-(a + b)/2 = -1e0", "a + b = 2"),
        ("b:a = 0, c^2", "a:b = 0, I(c ** 2) = 0"),
        ("f", "f[T.q] = 0, f[T.r] = 0"),
        ("f[T.q] = f[T.r]", None),
        ("a:b, I(c^2) = 0", "a:b = 0, I(c ** 2) = 0"),
    ],
)
def test_hypotheses_give_the_f_tests_of_statsmodels(ours, theirs):
    formula = "y ~ a * b + f + I(c**2)"
    test = waldboot.regress(DATA, formula, test=ours, **OPTIONS).tests["classical"]
    expected = smf.ols(formula, DATA).fit().f_test(theirs or ours)
    assert (test.statistic, test.p_value) == pytest.approx((expected.fvalue, expected.pvalue))


def test_each_bootstrap_tends_to_the_sandwich_test_and_interval():
    data = linear(400)
    result = waldboot.regress(data, "y ~ a + b + c", test="a = 1, b = 0", n_resamples=5000, rng=1)
    fit = smf.ols("y ~ a + b + c", data).fit(cov_type="HC1")
    wald = fit.wald_test("a = 1, b = 0", scalar=True).statistic
    assert len(result.tests) == 10
    for name, test in list(result.tests.items())[1:]:
        assert (test.statistic, test.cutoff) == pytest.approx((wald, 5.99), rel=0.15), name
    shorths = result.intervals.query("parameter == 'a'")
    assert list(shorths["method"]) == ["pairs", "wild", "sliced"]
    np.testing.assert_allclose(
        shorths[["lower", "upper"]], [fit.conf_int().loc["a"]] * 3, atol=0.015
    )


def test_arrays_are_fitted_with_an_intercept():
    arrays = waldboot.regress(
        DATA[["a", "b"]].to_numpy(), DATA["y"].to_numpy(), test="x2 = 0", **OPTIONS
    )
    assert list(arrays.to_frame()["term"]) == ["Intercept", "x1", "x2"]
    assert arrays.tests == waldboot.regress(DATA, "y ~ a + b", test="b = 0", **OPTIONS).tests


@pytest.mark.parametrize(
    ("formula", "test", "message"),
    [
        ("y", None, "needs the form"),
        ("y ~ a +", None, "Cannot make sense"),
        ("y ~ a b", None, "backquotes"),
        ("y ~ aa", None, "no column 'aa'. Did you mean 'a'"),
        ("y ~ lg(a)", None, "'lg' is not among the functions"),
        ("y ~ a | b", None, "has no meaning"),
        ("y ~ log(a - 2)", None, r"'log\(a - 2\)' has no finite value in row \d"),
        ("f ~ a", None, "'p' is not a number"),
        ("y + z ~ a", None, r"Write I\(y \+ z\) for their sum, or use mlm"),
        ("y ~ y", None, "fit 'y' exactly"),
        ("y ~ C(a) + b", None, "has a level for each row"),
        ("y ~ . - zz", None, "no column 'zz'"),
        ("y ~ a + f", "a + f", "must be linear"),
        ("y ~ a + b", "c = 0", "names 'c', which is not a coefficient"),
        ("y ~ a + b", "a * b = 0", "must be linear"),
        ("y ~ a + b", "a = 0,", "must be linear"),
        ("y ~ a + b", "a = 0, 2*a = 1", "repeats or contradicts"),
    ],
)
def test_bad_formulas_and_hypotheses_are_named(formula, test, message):
    with pytest.raises(ValueError, match=message):
        waldboot.regress(DATA, formula, test=test)


def test_a_formula_cannot_run_python(tmp_path):
    for formula in (f"y ~ open('{tmp_path}/made', 'w')", "y ~ a.sum()", "y ~ {print(a)}"):
        with pytest.raises(ValueError, match="not among the functions"):
            waldboot.regress(DATA, formula)
    assert not list(tmp_path.iterdir())


def test_numbers_and_the_word_intercept_are_column_names_like_any_other():
    expected = waldboot.regress(DATA, "y ~ a + b + c", **OPTIONS).coefficients
    named = DATA[["a", "b", "c"]].set_axis([0, 1, "Intercept"], axis=1)
    found = waldboot.regress(named, DATA["y"], **OPTIONS).coefficients
    assert list(found["term"]) == ["Intercept", "0", "1", "`Intercept`"]
    np.testing.assert_allclose(found["estimate"], expected["estimate"])


def test_a_categorical_column_sets_the_baseline_and_times_make_no_silent_factor():
    data = DATA.assign(
        f=pd.Categorical(DATA["f"], list("srpq")), t=pd.to_datetime(np.arange(60) % 4)
    )
    result = waldboot.regress(data, "y ~ f", test="f", **OPTIONS)
    assert (list(result.to_frame()["term"]), result.hypothesis) == (
        ["Intercept", "f[T.p]", "f[T.q]"],
        "f = 0",
    )
    with pytest.raises(ValueError, match="'t' holds times"):
        waldboot.regress(data, "y ~ t")
    with pytest.raises(ValueError, match="different indexes"):
        waldboot.regress(data[["a"]], data["y"][::-1])
