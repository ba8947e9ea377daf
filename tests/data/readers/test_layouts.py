"""Titles, units, comments and notes around a table, in text and in workbooks."""

import numpy as np
import pandas as pd
import pytest
from data_sets import groups, output, refusal
from table_forms import WORKBOOKS, grid, read

import waldboot

SMALL, LARGE = (groups(sizes)[["g", "x", "y"]] for sizes in ((4, 5), (60, 70)))


def assert_reads_as(content, frame, **options):
    table = read(content, **options)
    found = table.to_frame()
    assert list(found) == list(frame)
    assert found.to_numpy().tolist() == frame.to_numpy().tolist()
    return table.reading


def with_lines(frame, above=(), under=(), within=(), below=(), **options):
    header, *lines = frame.to_csv(index=False, **options).splitlines()
    half = len(lines) // 2
    return "\n".join([*above, header, *under, *lines[:half], *within, *lines[half:], *below]) + "\n"


ASIDES = [
    ("a title", {"above": ["Trial of 2021"]}),
    ("a title", {"above": ["Trial 3, spring, final"]}),
    ("a title", {"above": ["Trial,2021,final"]}),
    ("a title", {"above": ["Operator:,Ann,Lab 2", "Instrument,K-9", ""]}),
    ("a title", {"above": ["Operator,Ann", "Runs,3", ""]}),
    ("a title", {"above": [",Measurements,"]}),
    ("a title", {"above": ["Which feed was given?,How much did it weigh?,How tall did it grow?"]}),
    ("units or descriptions", {"under": [",mm,MPa"]}),
    ("units or descriptions", {"under": ["-,(kg),[%]"]}),
    ("units or descriptions", {"under": ["label,mg/L,°C"]}),
    ("units or descriptions", {"under": [",,cm"]}),
    ("units or descriptions", {"under": ["a,mm,(kg)"]}),
    ("units or descriptions", {"under": ["text,n.d.,lost"]}),
    ("units or descriptions", {"under": ["Which arm?,How old are you?,Rate it", "{Q1},{Q2},{Q3}"]}),
    ("a comment", {"above": ["# logger 2"], "within": ["# restarted, at 10, or so"]}),
    ("a comment", {"above": [f"# setting {number}; on" for number in range(70)]}),
    ("a comment", {"within": ["#a,1.5,2.5", "// moved"], "below": ["# end"]}),
    ("a comment", {"within": ["# paused,,"]}),
    ("a note below the table", {"below": ["", "Source: bench book 4"]}),
    ("a note below the table", {"below": ["Source: bench book, page 4, 2021"]}),
    ("a note below the table", {"below": [",,", "Provisional,,", "* estimated,,"]}),
    ("a note below the table", {"below": ["Exported by LabSoft"]}),
    ("a note below the table", {"below": ["", "Printed,2021"]}),
]


@pytest.mark.parametrize("frame", [SMALL, LARGE], ids=["small", "large"])
@pytest.mark.parametrize(("reason", "lines"), ASIDES)
def test_rows_that_are_no_cases_are_skipped_and_named(frame, reason, lines):
    text = with_lines(frame, **lines)
    reading = assert_reads_as(text, frame)
    added = {line for part in lines.values() for line in part if line.strip(",")}
    expected = [number for number, line in enumerate(text.splitlines(), 1) if line in added]
    assert [(row["line"], row["reason"]) for row in reading.skipped_rows] == [
        (line, reason) for line in expected
    ]
    assert reading.header_line == len(lines.get("above", ())) + 1
    [warning] = reading.warnings
    assert f" {expected[0]} (" in warning


@pytest.mark.parametrize("form", WORKBOOKS)
def test_a_sheet_with_a_title_units_and_a_note_reads_as_its_table(form):
    header, *rows = grid(SMALL)
    sheet = [["Trial"], [], header, [None, "mm", "kg"], *rows, [], ["Source: book 4"]]
    reading = assert_reads_as(WORKBOOKS[form](sheet), SMALL)
    assert (reading.format, reading.header_line) == (form, 3)
    assert [row["line"] for row in reading.skipped_rows] == [1, 4, 15]


@pytest.mark.parametrize("form", WORKBOOKS)
def test_merged_cells_label_each_row_and_hidden_rows_are_named(form):
    content = WORKBOOKS[form](grid(SMALL), merged=[(2, 5), (6, 10)], hidden=[3, 4, 8])
    [warning] = assert_reads_as(content, SMALL).warnings
    assert "3 hidden rows" in warning
    assert "--skip 3-4,8" in warning
    assert not assert_reads_as(content, SMALL.drop([1, 2, 6]), skip=[3, 4, 8]).warnings


PLACES = SMALL.assign(g=SMALL["g"].map({"a": "New York", "b": "Rome"}))


@pytest.mark.parametrize(
    ("text", "frame"),
    [
        (SMALL.to_string(index=False), SMALL),
        (LARGE.to_string(index=False), LARGE),
        (SMALL.to_string(index=False, decimal=","), SMALL),
        (PLACES.to_csv(index=False, sep=" "), PLACES),
        (PLACES.to_csv(index=False).replace(",", "   "), PLACES),
        (PLACES.to_csv(sep=" ", index_label=False, quoting=2), PLACES),
        (with_lines(SMALL, ["# logger 2"], within=["# paused 10"], sep=" "), SMALL),
        (with_lines(SMALL, ["Trial"], below=["", "Source: book 4 of 9"], sep=" "), SMALL),
        ("# " + SMALL.to_csv(index=False, sep=" "), SMALL),
        (SMALL.to_csv(index=False, sep="\t").replace("a\t", "a\t\t"), SMALL),
        ("x\n1 234\n2 500\n", pd.DataFrame({"x": [1234, 2500]})),
        ("body mass\n12\n25\n", pd.DataFrame({"body mass": [12, 25]})),
        ("at,x\n1 10:00,5\n2 10:00,6\n", pd.DataFrame({"at": ["1 10:00", "2 10:00"], "x": [5, 6]})),
    ],
    ids=range(13),
)
def test_spaces_separate_cells_where_nothing_else_does(text, frame):
    assert_reads_as(text, frame)


@pytest.mark.parametrize(
    "frame",
    [
        SMALL,
        LARGE,
        SMALL.rename(columns={"g": "#", "x": "# of eggs", "y": "% dry"}),
        SMALL.assign(g=[f"#{number}" for number in range(9)]),
        SMALL.assign(g=["#ff0000", "#00ff00", "blue"] * 3),
        SMALL.assign(g=[*"aaaabbb", "Notes", "Source"]),
        SMALL.rename(columns={"x": "1990", "y": "1991"}),
        SMALL.rename(columns={"g": "Which arm were you in?", "x": "m", "y": "kg"}),
        SMALL[["x", "y"]].set_axis(["0", "1"], axis=1),
        SMALL[["x"]],
    ],
    ids=range(10),
)
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_ordinary_table_gets_no_remark(frame, form):
    content = frame.to_csv(index=False) if form == "csv" else WORKBOOKS[form](grid(frame))
    reading = assert_reads_as(content, frame)
    assert reading.warnings == reading.notes == reading.skipped_rows == []


@pytest.mark.filterwarnings("error::FutureWarning")
def test_a_table_with_no_numbers_is_read():
    assert_reads_as("g,h\na,p\nb,q\n", pd.DataFrame({"g": ["a", "b"], "h": ["p", "q"]}))


@pytest.mark.parametrize("first", ["a,oops,2.5", "a,oops,lost", "c,oops,NA", "c,<1,<2"])
def test_a_word_in_the_first_case_is_an_error_and_not_a_unit(first):
    with pytest.raises(waldboot.InputError, match=r"Column 'x', row 1 \(line 2\)"):
        waldboot.manova(read(with_lines(SMALL, under=[first])), "g")


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize(
    "frame",
    [SMALL, SMALL[["x", "y"]], SMALL[["x"]], SMALL.assign(g=[f"s{n}" for n in range(9)])],
    ids=["labels", "numbers", "one column", "names"],
)
def test_a_header_of_numbers_is_warned_of_and_none_reads_every_row(frame, separator):
    text = frame.to_csv(index=False, header=False, sep=separator)
    assert "--header none" in read(text).reading.warnings[0]
    assert read(text, header=1).reading.warnings == []
    named = frame.set_axis([f"V{index + 1}" for index in range(frame.shape[1])], axis=1)
    assert assert_reads_as(text, named, header="none").header_line is None


def test_the_header_and_the_lines_to_skip_can_be_named(folder):
    text = with_lines(LARGE, above=["one,two,three"], within=["a,1"], below=["b,1,1", "b,2,2"])
    (folder / "data").write_text(text)
    assert "The header is line 1" in refusal("manova", "data", "--group", "g", "--skip", "68")
    assert "pass --skip 68" in refusal("manova", "data", "--group", "g", "--header", 2)
    found = output("manova", "data", "--group", "G", "--header", 2, "--skip", "68,134-135")
    assert found["n"] == 130
    assert [row["line"] for row in found["reading"]["skipped_rows"]] == [1, 68, 134, 135]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"header": 99}, "line 99 is empty or absent"),
        ({"header": 0}, "counted from 1"),
        ({"header": "first"}, "counted from 1"),
        ({"skip": 99}, "no line 99"),
        ({"skip": ["Total"]}, "counted from 1"),
        ({"decimal": ";"}, "decimal mark"),
    ],
)
def test_a_bad_option_is_refused(options, cause):
    with pytest.raises(waldboot.InputError, match=cause):
        read(with_lines(SMALL), **options)


def test_a_short_header_means_row_names_only_if_they_can_be():
    text = LARGE.to_csv(index_label=False)
    [warning] = assert_reads_as(text, LARGE).warnings
    assert "taken as row names" in warning
    with pytest.raises(waldboot.InputError, match=r"cannot be row names.*line 102"):
        read(text.replace("\n100,", "\n7,"))


def test_a_row_in_the_bulk_of_a_file_is_named_by_its_own_line():
    lines = with_lines(LARGE, within=["", 'a,1,"2', '"', "a,oops,1"]).replace("\n", "\r\n")
    for text, place in ((with_lines(LARGE, within=["a,oops,1"]), 67), (lines, 70)):
        with pytest.raises(waldboot.InputError, match=rf"\(line {place}\): 'oops'"):
            waldboot.manova(read(text), "g")


@pytest.mark.parametrize("padding", ["", ",", ",NA"])
def test_columns_of_unequal_length_are_the_groups_of_the_long_table(folder, padding):
    a, b = (SMALL["x"][SMALL["g"] == label].tolist() for label in "ab")
    lines = [f"{second},{first}" for first, second in zip(a, b, strict=False)]
    (folder / "wide").write_text("\n".join(["b,a", *lines, f"{b[-1]}{padding}"]))
    SMALL.to_csv(folder / "long", index=False)
    wide = output("two-sample", "wide", "--wide")
    long = output("two-sample", "long", "--group", "g", "--response", "x")
    for key in ("tests", "intervals", "sizes", "dropped", "warnings", "notes"):
        assert wide[key] == long[key]
    from_dict = waldboot.read({"b": b, "a": np.array(a)}, wide=True)
    assert waldboot.anova(from_dict).sizes == long["sizes"]
    assert "no column of labels" in refusal("anova", "wide", "--wide", "--group", "a")
