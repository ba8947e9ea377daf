"""Data that break similar software, in every analysis that can meet them."""

import csv
import html
import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from data_sets import decisions, groups, linear

import waldboot

OPTIONS = {"n_resamples": 300, "rng": 1}
X = ["x", "y", "z"]
ANALYSES = {
    "manova": lambda data: waldboot.manova(data, "g", X, **OPTIONS),
    "medians": lambda data: waldboot.manova(
        data, "g", X, location="median", dispersion="bootstrap", **OPTIONS
    ),
    "two_sample": lambda data: waldboot.two_sample(data[data["g"] != "c"], "g", X, **OPTIONS),
    "anova": lambda data: waldboot.anova(data, "g", "x", **OPTIONS),
    "regress": lambda data: waldboot.regress(data, "x ~ y + z + g", **OPTIONS),
    "mlm": lambda data: waldboot.mlm(data, "x + y ~ z + g"),
    "select": lambda data: waldboot.select(data, "x ~ y + z + g", **OPTIONS),
    "correlation": lambda data: waldboot.correlation(data, X, **OPTIONS),
    "wild_test": lambda data: waldboot.wild_test(data, "x ~ y + z + g", test="y", **OPTIONS),
}
each_analysis = pytest.mark.parametrize("analyse", ANALYSES.values(), ids=ANALYSES)


def test_copies_of_one_group_give_statistics_of_zero(rng):
    one = groups((30,))
    data = pd.concat([one.sample(frac=1, random_state=rng).assign(g=label) for label in "abc"])
    for name in ("manova", "two_sample", "anova"):
        for test_name, test in ANALYSES[name](data).tests.items():
            assert not test.reject
            assert test.statistic == (test_name == "wilks") or test_name == "prediction_region"


@pytest.mark.parametrize("order", [1, -1])
def test_a_constant_column_is_named(order):
    data = groups().assign(y=0.1)[::order]
    result = waldboot.manova(data, "g", reference="ac"[order > 0], **OPTIONS)
    assert list(result.tests) == ["prediction_region", "bickel_ren", result.recommended]
    assert all("'y' is constant" in reason for reason in result.not_run.values())
    for name in ("regress", "mlm", "select", "correlation", "wild_test"):
        with pytest.raises(ValueError, match="'y' is constant"):
            ANALYSES[name](data)
    steps = data.assign(x=data["g"].map({"a": 0.1, "b": 0.7, "c": 0.3}))
    with pytest.raises(ValueError, match="'x' is constant within every group"):
        ANALYSES["anova"](steps)


@pytest.mark.parametrize("flat", "abc")
def test_one_constant_group_stops_only_the_tests_that_divide_by_its_variance(flat):
    data = groups()
    data.loc[data["g"] == flat, "x"] = 10.1
    reason = f"the column 'x' is constant in group '{flat}'"
    assert ANALYSES["anova"](data).not_run == dict.fromkeys(
        ["welch", "modified_welch", "recommended"], reason
    )


def nulls_in(result):
    """JSON writes a value that is not finite as null, as it does one that does not apply."""
    return {
        (table, number, column)
        for table, rows in json.loads(result.summary("json")).items()
        for number, row in enumerate(rows if isinstance(rows, list) else ())
        if isinstance(row, dict)
        for column, value in row.items()
        if value is None
    }


@each_analysis
@pytest.mark.parametrize(("factor", "shift"), [(1e-150, 0), (1e150, 0), (1e200, 0), (1, 1e9)])
def test_units_and_origin_change_no_decision(analyse, factor, shift):
    data = groups()
    data[X] = (data[X] * 64).round() / 64  # which adding 1e9 leaves exact
    moved = analyse(data.assign(**{name: data[name] * factor + shift for name in X}))
    assert decisions(moved) == decisions(analyse(data))
    lost = {table for table, *_ in nulls_in(moved) - nulls_in(analyse(data))}
    said = any("residual covariance is too large" in each for each in moved.warnings)
    assert lost == ({"residual_covariance"} if said else set())


@pytest.mark.parametrize(("factor", "shift"), [(1e-150, 0), (1e150, 0), (1, 1e9)])
def test_units_and_origin_change_no_decision_on_one_sample(factor, shift):
    values = groups()[X]
    moved = waldboot.one_sample(values * factor + shift, null=10.7 * factor + shift, **OPTIONS)
    assert decisions(moved) == decisions(waldboot.one_sample(values, null=10.7, **OPTIONS))


def test_with_more_columns_than_rows_or_a_copy_only_the_tests_without_an_inverse_run(rng):
    wide = waldboot.two_sample([rng.standard_normal((12, 500)) for _ in "ab"], **OPTIONS)
    copied = waldboot.manova(groups().assign(again=lambda data: data["y"]), "g", **OPTIONS)
    for result, reason in ((wide, "needs 502 rows"), (copied, "the column 'again'")):
        assert list(result.tests) == ["prediction_region", "bickel_ren", "recommended"]
        assert len(result.not_run) >= 3
        assert all(reason in each for each in result.not_run.values())
    with pytest.raises(ValueError, match=r"No test can run: .* needs 501 rows"):
        waldboot.one_sample(rng.standard_normal((12, 500)), dispersion="pooled", n_resamples=10)


def test_a_copied_column_is_named_by_the_models():
    data = groups().assign(z=lambda data: 2 * data["y"])
    with pytest.raises(ValueError, match="predictor 'z' follows from those before it"):
        ANALYSES["regress"](data)
    with pytest.raises(ValueError, match="response 'z' follows from"):
        waldboot.mlm(data, "y + z ~ x")
    assert "y, z is ±1" in ANALYSES["correlation"](data).not_run["prediction_region"]
    with pytest.raises(ValueError, match="2 columns are named 'y'"):
        waldboot.manova(data.set_axis(["x", "y", "y", "g"], axis=1), "g")


@each_analysis
def test_missing_values_drop_only_rows_that_need_them_and_are_counted(analyse):
    data = groups().assign(unused=np.nan)
    assert analyse(data).dropped == 0
    holes = data.copy()
    holes.loc[[3, 40], "x"] = np.nan
    found = analyse(holes)
    assert (found.dropped, found.tests) == (2, analyse(data.drop([3, 40])).tests)
    assert "Dropped 2 rows" in found.summary()


@pytest.mark.parametrize("name", ["manova", "anova", "regress"])
def test_a_missing_group_label_drops_its_row(name):
    data = groups()
    data.loc[5, "g"] = None
    found = ANALYSES[name](data)
    assert (found.dropped, found.tests) == (1, ANALYSES[name](data.drop(5)).tests)


def test_a_group_of_one_is_named():
    with pytest.raises(ValueError, match="Group 'c' has 1 complete row"):
        waldboot.manova(groups((10, 10, 1)), "g")


@pytest.mark.parametrize(
    "name",
    [
        "body mass",
        "size-avg",
        "C",
        "1B",
        "a_b%",
        "<b>",
        "=1+1",
        "log",
        "v0",
        "exit(3)",
        "1",
        "f0[T.1]",
    ],
)
def test_any_column_name_is_usable_and_stays_text(name):
    data, renamed = groups(), groups().rename(columns={"y": name})
    compared = waldboot.manova(renamed, "g", ["x", name, "z"], **OPTIONS)
    assert compared.tests == ANALYSES["manova"](data).tests
    fitted = waldboot.regress(
        renamed, f"x ~ `{name}` + log(`{name}`):C(g)", test=f"`{name}` = 0", **OPTIONS
    )
    assert (
        fitted.tests == waldboot.regress(data, "x ~ y + log(y):C(g)", test="y = 0", **OPTIONS).tests
    )
    for result in (compared, fitted):
        assert f">{html.escape(name)}</td>" in result._repr_html_()
        assert "<b>" not in result._repr_html_()
        assert not re.search(r"(?<!\\)[%_]|<", result.summary("latex"))
        cells = [cell for row in csv.reader(io.StringIO(result.summary("csv"))) for cell in row]
        assert name in cells or f"'{name}" in cells
        assert not any(cell.startswith("=") for cell in cells)


@each_analysis
def test_a_level_with_no_rows_changes_nothing(analyse):
    data = groups().astype({"g": pd.CategoricalDtype(list("0abcz"))})
    before = data.copy(deep=True)
    assert analyse(data).tests == analyse(groups()).tests
    pd.testing.assert_frame_equal(data, before)


@each_analysis
@pytest.mark.parametrize(
    ("stray", "cause"), [("oops", "'oops' is not a number"), (np.inf, "the value is infinite")]
)
def test_a_stray_value_is_named_with_its_column_and_row(analyse, stray, cause):
    data = groups().astype({"x": object})
    data.loc[7, "x"] = stray
    with pytest.raises(ValueError, match=f"Column 'x', row 7: {cause}"):
        analyse(data)


def test_a_stray_word_makes_no_factor_and_drops_no_default_response():
    data = groups().astype({"y": object})
    data.loc[7, "y"] = "n/a"
    for analyse in (lambda: waldboot.manova(data, "g"), lambda: waldboot.regress(data, "x ~ y")):
        with pytest.raises(ValueError, match="Column 'y', row 7: 'n/a' is not a number"):
            analyse()


def test_singular_pairs_resamples_are_counted():
    data = linear(30).assign(rare=np.arange(30) < 2)
    result = waldboot.regress(data, "y ~ a + rare", n_resamples=4000, rng=1)
    share = (28 / 30) ** 30  # and each redraw may be singular in its turn
    assert result.singular_resamples == pytest.approx(4000 * share / (1 - share), rel=0.15)
    assert f"{result.singular_resamples} resamples of rows were singular" in result.summary()
    assert np.isfinite(result.intervals[["lower", "upper"]]).all(axis=None)
    assert len(result.tests) == 10


def test_a_row_of_leverage_one_is_named_and_leaves_finite_errors():
    data = linear(30).assign(only=lambda data: 1.0 * (data.index == 17))
    result = waldboot.regress(data, "y ~ a + only", **OPTIONS)
    assert "Leverage is 1 in row 17" in result.summary()
    assert "wild-test" in result.summary()
    without = waldboot.regress(data.drop(17), "y ~ a", **OPTIONS).coefficients
    for column in ("se_hc0", "se_hc2", "se_hc3"):
        np.testing.assert_allclose(result.coefficients[column][:2], without[column])
    assert 0 < result.coefficients["se_hc4"].max() < 1


def test_a_median_tied_with_its_cutoff_is_not_rejected_in_any_units():
    values = np.repeat([0, 1, 2, 3], [3, 9, 9, 4])
    for unit in (1, 0.1, 0.7, 1e-150):
        test = waldboot.one_sample(values * unit, null=unit, location="median", **OPTIONS).tests[
            "bickel_ren"
        ]
        assert (test.statistic, test.reject) == (pytest.approx(test.cutoff, rel=1e-9, abs=0), False)
