"""The forms of table that make a design, and the messages about those that do not."""

import numpy as np
import pandas as pd
import pytest
from rivals import frame

import waldboot
from waldboot import InputError, WaldbootWarning

QUICK = {"n_resamples": 99, "rng": 1, "tests": "johansen"}


@pytest.fixture
def cases():
    return frame("factorial")


@pytest.fixture
def long():
    return frame("repeated")


def widened(long, *responses, within="time"):
    wide = long.pivot(index=["subject", "group"], columns=within, values=list(responses or "y"))
    return wide.set_axis(["_".join(each) for each in wide.columns], axis=1).reset_index()


def crossed(data, formula="y1 + y2 ~ A*B", **options):
    return waldboot.factorial(data, formula, **QUICK | options)


def repeated(data, formula="y ~ group*time", **options):
    return waldboot.repeated(
        data, formula, **{"subject": "subject", "within": "time"} | QUICK | options
    )


@pytest.mark.parametrize("left", ["y", "y_t1 + y_t2 + y_t3 + y_t4", "y_t3 + y_t1 + y_t4 + y_t2"])
def test_the_wide_form_gives_the_digits_of_the_long_one(long, left):
    result = repeated(widened(long), f"{left} ~ group*time", subject=None)
    assert (result.tests, result.responses, result.subjects) == (repeated(long).tests, ["y"], 31)


def test_several_responses_and_within_factors_in_wide_form(long, rng):
    long["z"] = rng.exponential(size=len(long))
    long["day"] = np.where(long["time"] < "t3", "d1", "d2")
    long["hand"] = np.where(long["time"].isin(["t1", "t3"]), "left", "right")
    wide, both = widened(long, "y", "z", within=["day", "hand"]), {"within": ["day", "hand"]}
    formula = "y + log(z) ~ group*day*hand"
    assert repeated(wide, formula, **both).tests == repeated(long, formula, **both).tests
    listed = " + ".join(wide.columns[2:]) + " ~ group*day*hand"
    result = repeated(wide, listed, within={"day": ["d1", "d2"], "hand": ["left", "right"]})
    assert result.tests == repeated(long, "y + z ~ group*day*hand", **both).tests
    assert result.responses == ["y", "z"]


def test_columns_that_look_like_two_responses_draw_a_warning(long):
    wide = widened(long).set_axis(["subject", "group", "a1", "a2", "b1", "b2"], axis=1)
    with pytest.warns(WaldbootWarning, match="write 'a \\+ b'"):
        repeated(wide, "a1 + a2 + b1 + b2 ~ time")
    assert repeated(wide, "a + b ~ time").responses == ["a", "b"]


def test_given_levels_choose_among_the_columns_of_a_stem(long):
    wide = widened(long).assign(y_mean=0.0)
    assert repeated(wide, within={"time": ["t1", "t2", "t3", "t4"]}).tests == repeated(long).tests


def test_subjects_that_each_group_numbers_anew_are_told_apart_by_both_columns(long):
    numbered = long.assign(subject=long.groupby("group").cumcount() // 4)
    with pytest.raises(InputError, match=r"12 other subjects.*--subject subject,group"):
        repeated(numbered)
    assert repeated(numbered, subject=["subject", "group"]).tests == repeated(long).tests


def test_a_row_with_a_missing_value_is_dropped_and_counted(cases):
    holes = cases.assign(y1=cases["y1"].mask(cases.index == 3), B=cases["B"].mask(cases.index == 9))
    with pytest.warns(WaldbootWarning, match="Dropped 2 rows"):
        result = crossed(holes)
    assert (result.n, result.dropped) == (72, 2)
    assert result.tests == crossed(cases.drop([3, 9])).tests
    assert [each["column"] for each in result.reading.missing_values] == ["y1", "B"]


@pytest.mark.parametrize(("kept", "words"), [(0, "is empty"), (1, "has only 1 row")])
def test_a_cell_that_is_too_small_is_named(cases, kept, words):
    rows = cases.index[(cases["A"] == "a2") & (cases["B"] == "b2")][kept:]
    with pytest.raises(InputError, match=rf"\(A = a2, B = b2\) {words}\."):
        crossed(cases.drop(rows))
    cases.loc[rows, "y2"] = np.nan
    with pytest.raises(InputError, match=rf"b2\) {words}, after leaving out {9 - kept} rows with"):
        crossed(cases)


def changed(data, row, **values):
    return data.assign(**{k: data[k].mask(data.index == row, v) for k, v in values.items()})


FAULTS = {
    r"Only row 6 has time = t3\?\.": lambda d: changed(d, 6, time="t3?"),
    r"Only row 1 has group = g 1\.": lambda d: changed(widened(d), 1, group="g 1"),
    r"'s02' has no row for the visit \(time = t3\)\.": lambda d: d.drop(6),
    r"'s02' has no value of 'y' at the visit \(time = t3\), in row 6": lambda d: changed(
        d, 6, y=np.nan
    ),
    r"'s02' has no value of 'group' at the visit": lambda d: changed(d, 6, group=None),
    r"'s02' has no row .*t3\), and row 6 lacks": lambda d: changed(d, 6, time=None),
    r"'s02' has no row .*, and row 6 lacks its subject": lambda d: changed(d, 6, subject=None),
    r"'s02' has 2 rows for the visit \(time = t2\): row 5 and row 6": lambda d: changed(
        d, 6, time="t2"
    ),
    r"'s02' is in two groups: \(group = g1\) in row 4 and \(group = g2\) in row 6": lambda d: (
        changed(d, 6, group="g2")
    ),
    r"\(group = g3\) has only 1 subject": lambda d: d.assign(
        group=d["group"].mask(d["subject"] == "s02", "g3")
    ),
    r"'s02' has no value of 'y_t3' in row 1": lambda d: changed(widened(d), 1, y_t3=np.nan),
    r"'s01' has 2 rows: row 0 and row 1": lambda d: changed(widened(d), 1, subject="s01"),
    r"'s01' is in two groups": lambda d: changed(widened(d), 30, subject="s01"),
    r"no column 'time'.* Did you mean 'times'": lambda d: d.rename(columns={"time": "times"}),
    r"factor 'group' has only the level 'g1'": lambda d: d[d["group"] == "g1"],
}


@pytest.mark.parametrize("words", FAULTS)
def test_a_faulty_subject_is_named(long, words):
    with pytest.raises(InputError, match=words):
        repeated(FAULTS[words](long))


def test_incomplete_subjects_are_left_out_only_on_request_and_by_name(long):
    holes = changed(long, 6, y=np.nan).drop(120)
    with pytest.raises(InputError, match=r"Also incomplete: 's31'\. .*--drop-incomplete"):
        repeated(holes)
    complete = repeated(long[~long["subject"].isin(["s02", "s31"])])
    for data, dropped in ((holes, 7), (widened(holes), 2)):
        with pytest.warns(WaldbootWarning, match="2 incomplete subjects: 's02' and 's31'"):
            result = repeated(data, drop_incomplete=True)
        assert f"Caution: This leaves out {dropped} rows of incomplete subjects." in result.answer
        assert (result.tests, result.subjects, result.dropped) == (complete.tests, 29, dropped)


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        ("y1 ~ A/B", "must be crossed"),
        ("y1 ~ A*log(y2)", "'log\\(y2\\)' is not a factor"),
        ("y1 ~ A*y2", "numbers in 'y2' is taken as a level"),
        ("y1 + 2 ~ A", "write `2`"),
        ("y1 ~ 1", "names no factor"),
        ("y1 + y1 ~ A", "named twice"),
        ("y1 ~ A*y1", "cannot be a response and"),
        ("cbind(y1, y2) ~ A", "Join the responses"),
        ("y1 ~ A*D", "no column 'D'"),
        ("y1", "needs the form"),
    ],
)
def test_a_formula_that_makes_no_design_is_refused(cases, formula, words):
    with pytest.raises(InputError, match=words):
        crossed(cases, formula)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"subject": None}, "--subject"),
        ({"subject": "time"}, "cannot name the subjects"),
        ({"within": ["time", "group"]}, "No subject has every visit: 's01' has no row"),
        ({"within": []}, "Name a within-subject factor"),
        ({"within": {"time": ["t1", "t2"]}}, "is a column, which gives its levels"),
        ({"tests": "pillai"}, "only compares the groups of one factor"),
        ({"tests": "johanson"}, "Did you mean 'johansen'"),
    ],
)
def test_options_that_make_no_design_are_refused(long, options, words):
    with pytest.raises(InputError, match=words):
        repeated(long, **options)


def test_limits_come_before_the_work(rng):
    data = pd.DataFrame({name: rng.permutation(5000) for name in "abcdefg"} | {"y": 1.0})
    with pytest.raises(InputError, match=r"cells are past the limit of 200\. 'a' has 5,000"):
        crossed(data, "y ~ a + b + c + d + e + f")
    with pytest.raises(InputError, match="5,000 visits are past the limit"):
        repeated(data, "y ~ a", subject="b", within="a")
    wide = pd.DataFrame(rng.normal(size=(20, 200))).add_prefix("y_").assign(g=np.arange(20) % 5)
    with pytest.raises(InputError, match="operations are past the limit"):
        repeated(wide, "y ~ g*time", subject=None, n_resamples=10_000)
