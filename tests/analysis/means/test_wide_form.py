"""Which column of a wide table becomes which response and visit, and what is said of it."""

import numpy as np
import pandas as pd
import pytest

import waldboot
from waldboot import InputError
from waldboot.analysis.means.formula import read_formula
from waldboot.analysis.means.subjects import read_subjects
from waldboot.data.sources import as_columns


def table(names, **made):
    names = names.split()
    values = np.random.default_rng(1).normal(50, 5, (12, len(names))).round(1)
    return pd.DataFrame(values, columns=names).assign(g=["a", "b"] * 6, **made)


def layout(frame, left, within="time", subject=()):
    columns = as_columns(frame)
    right = within if isinstance(within, str) else "*".join(within)
    formula = read_formula(f"{left} ~ g*{right}", columns, subject)
    return read_subjects(columns, formula, subject, within, False)


def taken(found):
    return " ".join(each["column"] for each in found.reading.visit_columns)


@pytest.mark.parametrize(
    ("names", "levels"),
    [
        ("y_-15 y_0 y_15", "-15 0 15"),
        ("y-7 y0 y7", "-7 0 7"),
        ("y-1 y-2", "1 2"),
        ("y0 y0.5 y1", "0 0.5 1"),
        ("y0 y6 yFU", "0 6 FU"),
        ("yPre yPost", "Pre Post"),
        ("ypre ypost", "pre post"),
        ("y_30_min y_60_min y_2_h", "30_min 60_min 2_h"),
        ("y_baseline y_6m y_12m", "baseline 6m 12m"),
        ("y_gain y_loss y_neutral", "gain loss neutral"),
        ("y_morning y_afternoon y_evening", "morning afternoon evening"),
        ("y_placebo y_10 y_20", "placebo 10 20"),
        ("y_min y_mean y_max", "min mean max"),
        ("y_word y_non_word y_blank", "word non_word blank"),
    ],
)
def test_the_ends_of_the_names_are_the_levels_and_draw_no_warning(names, levels):
    found = layout(table(f"{names} year yield"), "y")
    assert (taken(found), found.within[0].levels) == (names, levels.split())
    assert (found.reading.warnings, found.reading.left_out_columns) == ([], [])


@pytest.mark.parametrize("levels", [["-15", "-5"], ["0.25", "0.5"]])
def test_listed_columns_keep_their_signs_and_points(levels):
    names = [f"y_{level}" for level in levels]
    found = layout(table(" ".join(names)), "`{}` + `{}`".format(*names))
    assert (found.responses, found.within[0].levels) == (["y"], levels)


@pytest.mark.parametrize(
    ("name", "make", "reason"),
    [
        ("y_diff", lambda d: d.y_post - d.y_pre, "'y_post' less 'y_pre'"),
        ("y_xy", lambda d: d.y_pre - d.y_post, "'y_pre' less 'y_post'"),
        ("y_post_pre", lambda d: d.y_post - d.y_pre, "'y_post' less 'y_pre'"),
        ("y_ratio", lambda d: [np.inf, *d.spare[1:]], "not that of a visit"),
        ("y_total", lambda d: d.y_post + d.y_pre, "the sum"),
        ("y_avg", lambda d: ((d.y_post + d.y_pre) / 2).round(1), "the mean"),
        ("y_max", lambda d: np.maximum(d.y_post, d.y_pre), "the largest"),
        ("y_sd", lambda d: d.spare, "not that of a visit"),
        ("y_change1", lambda d: d.spare, "not that of a visit"),
        ("y_pre_z", lambda d: d.spare, "at the visit of 'y_pre'"),
        ("y", lambda d: d.spare, "and then a visit"),
        ("baseline_y", lambda d: d.spare, "and then a visit"),
    ],
)
def test_a_column_that_is_no_visit_is_left_out_by_name(name, make, reason):
    found = layout(table("y_pre y_post spare", **{name: make}), "y")
    [left_out], [warning] = found.reading.left_out_columns, found.reading.warnings
    assert (taken(found), left_out["column"]) == ("y_pre y_post", name)
    assert f"'{name}'" in warning
    assert reason in left_out["reason"]


def test_the_note_has_each_visit_and_each_like_column():
    found = layout(table("y_1 y_2 z_1 z_2 yChange y1y2", y_remark="fine"), "y + z")
    assert found.reading.warnings == []
    [note] = found.reading.notes
    assert "y is 'y_1' (time = 1) and 'y_2' (time = 2); z is 'z_1' (time = 1)" in note
    assert "'y_remark'" in note
    assert "'yChange'" in note
    assert "'y_3'" in layout(table("y_1 y_2 y_3"), "y_1 + y_2").reading.notes[0]


@pytest.mark.parametrize(
    "frame",
    [
        table("y_near y_far y_total"),
        table("y_near y_far", y_gap=lambda d: d.y_near - d.y_far),
        table("y_1 y_2 spare", y_index=lambda d: d.spare / 100),
    ],
)
def test_a_column_that_may_or_may_not_be_a_visit_is_refused(frame):
    with pytest.raises(InputError, match=r"unclear whether the column 'y_.*List the visits"):
        layout(frame, "y")


@pytest.mark.parametrize(
    ("names", "left", "words"),
    [
        ("y y.1 y.2", "y", "'y' is taken as the visit 0"),
        ("y_1 y_2 y_extra", "y", "'y_extra' is taken as a visit"),
        ("y_pre y_post y_post_drug", "y", "'y_post_drug' is taken as a visit"),
        ("y_a_1 y_a_2 y_b_1 y_b_2", "y", "write 'y_a + y_b'"),
    ],
)
def test_a_doubtful_visit_is_warned_of(names, left, words):
    found = layout(table(names), left)
    assert taken(found) == names
    assert words in found.reading.warnings[0]


def test_another_response_with_a_longer_stem_is_left_out():
    found = layout(table("y_1 y_2 y_med_1 y_med_2"), "y")
    assert (taken(found), len(found.reading.warnings)) == ("y_1 y_2", 2)


def test_with_two_factors_a_total_and_the_means_over_one_are_left_out():
    visits = "y_mon_1 y_mon_2 y_tue_1 y_tue_2"
    found = layout(table(f"{visits} y_total y_mon_mean y_tue_mean"), "y", ["day", "lap"])
    assert (taken(found), len(found.reading.warnings)) == (visits, 3)


def test_columns_that_may_be_stems_are_warned_of():
    [warning] = layout(table("y y.1 z z.1"), "y + z").reading.warnings
    assert "leaves out 'y.1' and 'z.1'" in warning


TIMES, TWO = {"time": ["pre", "post"]}, {"day": ["mon", "tue"], "hand": ["l", "r"]}


@pytest.mark.parametrize(
    ("names", "within", "ordered"),
    [
        ("a_pre b_pre a_post b_post", TIMES, "a_pre a_post b_pre b_post"),
        ("PostA PreA PreB PostB", TIMES, "PreA PostA PreB PostB"),
        ("posttest pretest", TIMES, "pretest posttest"),
        ("y_l_mon y_l_tue y_r_mon y_r_tue", TWO, "y_l_mon y_r_mon y_l_tue y_r_tue"),
        ("w10 w1 w2", {"time": [1, 2, 10]}, "w1 w2 w10"),
        ("a b c d", TIMES, None),
        ("pressure_1 pressure_2", TIMES, None),
        ("y1 y2 y3", {"time": [0, 2, 4]}, None),
        ("base m1 m2", {"time": [1, 2, 3]}, None),
        ("y1_1 y1_2 y2_1 y2_2", {"time": [1, 2]}, None),
        ("y1_pre y1_post y2_pre y2_post", TIMES, None),
        ("t1_a t2_a t1_b t2_b", TIMES, None),
    ],
)
def test_listed_columns_go_by_name_where_they_can_and_else_by_place(names, within, ordered):
    found = layout(table(names), names.replace(" ", " + "), within)
    assert taken(found) == (ordered or names)
    assert len(found.reading.warnings) == bool(ordered)


@pytest.mark.parametrize(
    ("names", "within"),
    [
        ("y_post y_first", TIMES),
        ("a_1 b_1 a_2 b_2", TIMES),
        ("a_1 a_2 b_2 b_1", TIMES),
        ("a_pre b_pre a_post c_post", TIMES),
        ("y_mon_1 y_tue_1 y_mon_2 y_tue_2", TWO),
        ("y1_pre y1_post y2_pre y2_post", {"time": [1, 2]}),
        ("y_1_1 y_2_1 y_1_2 y_2_2", {"day": [1, 2], "lap": [1, 2]}),
    ],
)
def test_names_that_contradict_their_places_are_refused(names, within):
    with pytest.raises(InputError, match=r"place.*List every visit of one response"):
        layout(table(names), names.replace(" ", " + "), within)


def test_a_column_with_the_name_of_the_factor_is_a_clash_unless_levels_are_given():
    frame = table("y_1 y_2 time", id=range(12))
    for left, subject in (("y", []), ("y_1 + y_2", []), ("y_1 + y_2", ["id"])):
        with pytest.raises(InputError, match=r"'time'.*wide form.*a name that no column has"):
            layout(frame, left, subject=subject)
    assert taken(layout(frame, "y", {"time": [1, 2]})) == "y_1 y_2"


@pytest.mark.parametrize("within", [["drink", "lap"], {"drink": None, "lap": [1, 2]}])
@pytest.mark.parametrize("left", ["y", "y_1 + y_2"])
def test_a_table_that_is_half_long_is_told_to_be_long(left, within):
    frame = table("y_1 y_2", id=np.arange(12) % 6, drink=["tea"] * 6 + ["gel"] * 6)
    with pytest.raises(InputError, match="reshape the table to long form, with a column 'lap'"):
        layout(frame, left, within, ["id"])


@pytest.mark.parametrize("second", [["oops", *range(11)], 3.0])
def test_a_later_refusal_says_which_form_was_assumed(second):
    with pytest.raises(InputError, match="read in wide form, with the visits in 'y_1' and 'y_2'"):
        waldboot.repeated(table("x", y_1=1.0, y_2=second), "y ~ time", within="time")
