"""Missing values, marked numbers, dates, and the columns that an analysis passes over."""

import json

import numpy as np
import pandas as pd
import pytest
from data_sets import groups, output
from table_forms import FORMS, read

import waldboot

DATA = groups((10, 12, 14))
OPTIONS = {"n_resamples": 50, "rng": 1}
SOURCES = {"frame": pd.DataFrame.copy, "dict": lambda frame: frame.to_dict("list")} | {
    form: lambda frame, form=form: read(FORMS[form](frame)) for form in ("csv", "xlsx")
}


@pytest.fixture(params=SOURCES)
def source(request):
    return SOURCES[request.param]


def manova(data, *responses):
    return waldboot.manova(data, "g", *responses, **OPTIONS)


def test_clean_data_have_an_empty_account_which_the_json_holds_whole(source):
    result = manova(source(DATA))
    account = json.loads(result.summary("json"))["reading"]
    assert account == vars(result.reading)
    assert not any(each for each in account.values() if isinstance(each, list))


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        (DATA["x"], [-999]),
        (DATA["x"], [9999]),
        (DATA["x"], [-99.9, -99.9]),
        (DATA["x"], [998, 999]),
        (DATA["x"], [-9]),
        (DATA["x"], [-1, -1]),
        (np.arange(36) * 7 % 47 + 18, [99, 99, 99]),
        (np.arange(36) % 5 + 1, [9, 9]),
    ],
)
def test_a_missing_code_is_named_with_the_option_that_removes_it(source, values, codes):
    frame = DATA.assign(x=[*codes, *values[len(codes) :]])
    for result in (manova(source(frame)), waldboot.regress(source(frame), "y ~ x", **OPTIONS)):
        [warning] = result.reading.warnings
        assert "'x'" in warning
        assert all(f"--missing={code}" in warning for code in codes)
    assert manova(source(frame), ["y"]).reading.warnings == []
    without = manova(waldboot.read(frame, missing=codes))
    assert (without.dropped, without.reading.warnings) == (len(codes), [])


@pytest.mark.parametrize(
    "values",
    [
        np.arange(64, 100),
        [-1, 0, 1] * 12,
        [1, 3, 9] * 12,
        np.arange(36) % 10,
        np.arange(36) % 19 - 9,
    ],
)
def test_ordinary_values_that_could_be_codes_raise_no_alarm(values):
    assert manova(DATA.assign(x=values), ["x", "y"]).reading.warnings == []


def test_a_dot_among_numbers_is_missing_however_many_there_are(source):
    holes = np.arange(36) % 3 > 0
    result = manova(source(DATA.assign(z=DATA["z"].astype(str).mask(holes, "."))))
    assert result.tests == manova(DATA[~holes]).tests
    assert result.reading.missing_values == [{"column": "z", "text": ".", "count": 24}]
    assert "Took '.' as missing in 24 rows of the column 'z'" in result.warnings[0]


DATES = ["2021-03-%02d", "%d/3/2021", "%02d.03.21", "%d Mar 2021", "March %d, 2021", "%d-Mar-21"]
DATES += ["2021-03-%02dT10:30:00Z", "2021/03/%02d 10:30"]
TIMES = ["4:%02d", "1:04:%02d.5", "9:%02d PM", "1h %dm", "0 days 00:04:%02d"]


def column(form):
    return [form % (13 + number % 4) for number in range(36)]


@pytest.mark.parametrize(
    ("values", "held"),
    [
        *((column(form), "dates") for form in DATES),
        *((column(form), "times") for form in TIMES),
        (pd.to_timedelta(np.arange(36), unit="min"), "times"),
        (pd.date_range("2021-03-01", periods=36), "dates"),
        (column("%d kg"), "numbers with text, such as '13 kg'"),
        (["1.5", "-", "-"] * 12, "numbers among text such as '-'"),
        ([np.nan] * 36, "no values"),
    ],
)
def test_a_column_that_leaves_the_responses_is_named_with_the_reason(values, held):
    for data in (frame := DATA.assign(w=values), read(FORMS["csv"](frame))):
        result = manova(data)
        assert result.reading.left_out_columns == [{"column": "w", "reason": f"it holds {held}"}]
        assert f"'w', which holds {held}" in result.warnings[0]
        assert manova(data, ["x"]).reading.left_out_columns == []


def test_plain_text_leaves_the_responses_with_only_a_note(source):
    result = manova(source(DATA.assign(site=["north", "south"] * 18)))
    assert result.reading.warnings == []
    assert "leave out 'site', which holds text" in result.summary()


@pytest.mark.parametrize("form", [*DATES, "202103%02d"])
def test_a_date_as_a_predictor_is_warned_of_and_days_counts_it(source, form):
    data = source(DATA.assign(visit=column(form)))
    [warning] = waldboot.regress(data, "y ~ visit", **OPTIONS).reading.warnings
    assert "'visit'" in warning
    assert "days(visit)" in warning
    counted = waldboot.regress(data, "y ~ days(visit)", **OPTIONS)
    slope = np.polyfit(np.arange(36) % 4, DATA["y"], 1)[0]
    assert counted.coefficients["estimate"][1] == pytest.approx(slope)
    assert counted.reading.warnings == []
    assert waldboot.regress(data, "y ~ C(visit)", **OPTIONS).reading.warnings == []


def test_dates_that_cannot_serve_are_refused_with_the_cause():
    with pytest.raises(waldboot.InputError, match="the day or the month first"):
        waldboot.regress(DATA.assign(d=["1/2/2021", "3/4/2021"] * 18), "y ~ days(d)")
    with pytest.raises(waldboot.InputError, match=r"holds dates .* days\(d\)"):
        waldboot.regress(DATA.assign(d=pd.date_range("2021", periods=36).astype(str)), "y ~ d")


def test_a_name_is_put_in_backquotes_wherever_a_formula_needs_them():
    dated = DATA.assign(**{"first visit": pd.date_range("2021", periods=36)})
    with pytest.raises(waldboot.InputError, match=r"days\(`first visit`\)"):
        waldboot.regress(dated, "y ~ `first visit`")
    assert waldboot.mlm(DATA[["x"]], DATA["y"].rename("भार")).responses == ["भार"]


def test_a_frame_with_no_rows_has_an_empty_account():
    assert waldboot.read(DATA.head(0)).reading == waldboot.Reading()


def test_a_factor_of_numbers_and_a_word_is_warned_of():
    frame = DATA.assign(w=DATA["x"].astype(str).mask(np.arange(36) > 5, "n/a"))
    [warning] = waldboot.regress(frame, "y ~ w", **OPTIONS).reading.warnings
    assert "'w' holds numbers and text such as 'n/a'" in warning


def test_a_group_called_na_is_named_and_can_be_kept(source, folder):
    frame = DATA.assign(g=DATA["g"].replace("c", "NA"))
    for result in (manova(source(frame)), waldboot.regress(source(frame), "y ~ g", **OPTIONS)):
        assert result.dropped == 14
        assert "'NA' as missing in 14 rows of the column 'g'" in result.warnings[0]
        assert "--keep-na" in result.warnings[0]
    holed = frame.assign(x=["NA", *frame["x"][1:]])
    (folder / "data").write_bytes(FORMS["csv"](holed))
    sizes = {"NA": 14, "a": 9, "b": 12}
    assert output("manova", "data", "--group", "g", "--keep-na")["sizes"] == sizes
    assert manova(waldboot.read(holed, keep_na=True).to_frame()).sizes == sizes


def test_na_is_a_label_as_a_key_or_a_category_and_if_kept_among_numbers():
    parts = {"NA": DATA["x"][:9], "EU": DATA["x"][9:]}
    assert waldboot.anova(parts).sizes == {"EU": 27, "NA": 9}
    labels = ["NA", "1", "2"] * 12
    assert "NA" in manova(DATA.assign(g=pd.Categorical(labels))).sizes
    assert "NA" in manova(read(FORMS["csv"](DATA.assign(g=labels)), keep_na=True)).sizes
    assert "--keep-na" in waldboot.manova(DATA[["x"]], ["NA", "a", "b"] * 12).warnings[0]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["9.4%", "12 %", "-0.5%"], [9.4, 12, -0.5]),
        (["9,4 %", "12 %", "0"], [9.4, 12, 0]),
        (["$1,966.50", "-$5", "($12.25)"], [1966.5, -5, -12.25]),
        (["$1,966", "$2,000", "$15"], [1966, 2000, 15]),
        (["1.966,50 €", "5,00 €", "-3 €"], [1966.5, 5, -3]),
        (["£ 3", "£4.5", "7"], [3, 4.5, 7]),
    ],
)
def test_a_sign_that_a_column_shares_is_no_part_of_its_numbers(source, cells, values):
    result = waldboot.one_sample(source(pd.DataFrame({"x": cells, "y": [1, 5, 2]})), **OPTIONS)
    assert result.estimates["estimate"][0] == pytest.approx(np.mean(values))


@pytest.mark.parametrize("cells", [["5%", "0.06", "7%"], ["$5", "€6", "$7"], ["5%", "oops", "7%"]])
def test_a_column_that_mixes_units_is_refused(cells):
    with pytest.raises(waldboot.InputError, match=r"Column 'x', row \d: .* is not a number"):
        waldboot.one_sample({"x": cells})


def test_marked_labels_keep_their_sign():
    table = read(FORMS["csv"](DATA.assign(g=["5%", "10%"] * 18)))
    assert list(manova(table).sizes) == ["10%", "5%"]


def test_letter_case_is_ignored_only_if_one_column_matches():
    upper = DATA.rename(columns=str.upper)
    assert manova(upper, ["x", "Y"]).responses == ["X", "Y"]
    fitted = waldboot.regress(upper, "y ~ . - z - g", test="x", **OPTIONS)
    assert (list(fitted.coefficients["term"]), fitted.hypothesis) == (["Intercept", "X"], "X = 0")
    with pytest.raises(waldboot.InputError, match="no column 'soil'"):
        waldboot.manova(DATA.assign(SOIL="a", Soil="b"), "soil")


def test_what_read_gives_serves_every_analysis_and_carries_its_account():
    table = read("Trial\n" + DATA[["x", "y", "z"]].to_csv(index=False))
    results = [
        waldboot.one_sample(table, **OPTIONS),
        waldboot.manova(table, DATA["g"].tolist(), **OPTIONS),
        waldboot.correlation(table, **OPTIONS),
        waldboot.regress(table, DATA["x"].to_numpy() ** 2, **OPTIONS),
        waldboot.mlm(table, "x + y ~ z", predict=table),
        waldboot.select(table, "x ~ .", **OPTIONS),
        waldboot.wild_test(table, "x ~ y", **OPTIONS),
        waldboot.bootstrap(table, pd.DataFrame.mean, **OPTIONS),
    ]
    assert {(each.n, each.reading.header_line) for each in results} == {(36, 2)}
    assert all(table.reading.warnings[0] in each.warnings for each in results)


def test_an_unused_column_of_any_type_changes_nothing():
    odd = DATA.assign(raw=[b"\xff"] * 36, pairs=[[1, 2]] * 36, root=1j, huge=1e308, end=np.inf)
    result = waldboot.regress(odd, "x ~ y", **OPTIONS)
    assert result.summary("json") == waldboot.regress(DATA, "x ~ y", **OPTIONS).summary("json")
