"""What a file says about its own values is used or named, and an unused column stops nothing."""

import io
import struct
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pyreadstat
import pytest
import xlwt
from r_objects import NA, data_frame, integer64, rds, vector
from table_forms import csv, grid, ods, ods_of, read, saved, xls, xlsx, zipped

import waldboot
from waldboot import InputError
from waldboot.analysis.means import groups

DATA = pd.DataFrame({"g": ["a", "b"] * 6, "y": [1.0, 2, 3, 4, 5, 6, 6, 2, 3, 1, 4, 4]})
SCALE = {1.0: "none", 2.0: "little", 3.0: "some", 4.0: "much", 5.0: "full", 6.0: "Don't know"}


def layout(content, responses="y", group="g", **options):
    return groups.several(read(content, **options), group, responses)


def in_r(**more):
    return rds(data_frame(DATA.to_dict("list") | more, len(DATA)))


def sav(frame, **options):
    return saved(lambda path: pyreadstat.write_sav(frame, path, **options))


def dta(frame, **options):
    return saved(lambda path: pyreadstat.write_dta(frame, path, **options))


LABELLED = {
    "sav": lambda labels: sav(DATA, variable_value_labels={"y": labels}),
    "dta": lambda labels: dta(
        DATA, variable_value_labels={"y": {int(code): text for code, text in labels.items()}}
    ),
    "rds": lambda labels: in_r(
        y=vector(DATA["y"], "haven_labelled", labels=vector(labels, names=list(labels.values())))
    ),
}


@pytest.mark.parametrize("form", LABELLED)
@pytest.mark.parametrize("labels", [SCALE, {6.0: "Don't know"}], ids=["all", "some"])
def test_a_non_answer_is_quoted_and_goes_by_its_code_or_its_label(form, labels):
    content = LABELLED[form](labels)
    found = layout(content)
    [warning] = found.reading.warnings
    assert "6 ('Don't know') in 2 rows" in warning
    assert np.concatenate(found.values, axis=1).sum() == DATA["y"].sum()
    for missing in (6, "don’t know"):
        without = layout(content, missing=missing)
        assert (without.dropped, without.reading.warnings) == (2, [])
        assert without.reading.missing_values == [{"column": "y", "text": str(missing), "count": 2}]
        assert read(content, missing=missing).to_frame()["y"].isna().sum() == 2


def test_codes_on_a_scale_are_noted_and_one_off_it_is_warned_of_in_any_language():
    assert layout(LABELLED["sav"](SCALE | {6.0: "absolute"})).reading.warnings == []
    assert "1 ('none')" in layout(LABELLED["sav"](SCALE)).reading.notes[0]
    labels = {"y": {1: "ei", 5: "kyllä", 7: "en osaa sanoa"}}
    found = layout(sav(DATA.replace(6.0, 7.0), variable_value_labels=labels))
    assert "7 ('en osaa sanoa')" in found.reading.warnings[0]


def test_a_labelled_group_of_text_codes_goes_by_its_code():
    frame = DATA.assign(g=["a", "b", "x"] * 4)
    content = sav(frame, variable_value_labels={"g": {"a": "A", "b": "B", "x": "no answer"}})
    assert layout(content, missing="x").cells == ["A", "B"]


@pytest.mark.parametrize("missing", [-99, "n/a"])
def test_a_missing_that_matches_nothing_is_remarked(missing):
    for content in (csv(DATA), sav(DATA)):
        [warning] = read(content, missing=missing).reading.warnings
        assert f"--missing {missing} changes nothing" in warning
    holed = DATA.assign(y=[missing, *DATA["y"][1:]])
    assert read(csv(holed), missing=missing).reading.warnings == []


def test_the_weight_of_an_spss_file_is_named():
    frame = DATA.assign(story="x" * 300, cases_in_row=2.0, last=1.0)
    content = bytearray(sav(frame, column_labels={"y": "odd"}, missing_ranges={"y": [9]}))
    assert read(bytes(content)).reading.warnings == []
    [records] = struct.unpack_from("<i", content, 68)
    struct.pack_into("<i", content, 76, records - 1)
    assert "weights its cases by 'cases_in_row'" in read(bytes(content)).reading.warnings[0]


def test_the_weight_of_a_stata_survey_is_named():
    frame = DATA.assign(w=2.0)
    content = saved(lambda path: frame.to_stata(path, write_index=False, version=114))
    field = b"_dta".ljust(33, b"\0") + b"_svy_wvar".ljust(33, b"\0") + b"w\0"
    end = 109 + 3 * (1 + 33 + 2 + 49 + 33 + 81) + 2  # of the header and the variables' descriptions
    content = content[:end] + struct.pack("<bi", 1, len(field)) + field + content[end:]
    assert "weights its cases by 'w'" in read(content).reading.warnings[0]


IDS = [7304419586200113401, 7304419586200113402, None] * 4


def test_long_identifiers_stay_apart_in_a_long_file():
    many = pd.DataFrame({"g": IDS[0] + np.arange(3000) * 300, "y": 1.5})
    assert len(read(csv(many))._columns.labels("g").categories) == 3000


@pytest.mark.parametrize("form", ["csv", "parquet", "rds"])
def test_long_identifiers_stay_apart(form):
    frame = DATA.assign(g=pd.array(IDS, "Int64"))
    pa.parquet.write_table(pa.table({"g": IDS, "y": DATA["y"]}), parquet := io.BytesIO())
    content = {"csv": csv(frame), "parquet": parquet.getvalue(), "rds": in_r(g=integer64(IDS))}
    found = layout(content[form])
    assert (found.cells, found.dropped) == (list(map(str, IDS[:2])), 4)


def test_r_classes_are_read_as_their_text_would_be():
    parts = {"sec": [5.0], "min": [30], "hour": [9], "mday": [28], "mon": [2], "year": [121]}
    columns = {
        "big": integer64([-5]),
        "level": vector([2], "factor", levels=["a", None]),
        "day": vector([18714.0], "Date"),
        "tokyo": vector([1616891405.0], "POSIXct", "POSIXt", tzone=["Asia/Tokyo"]),
        "clock": vector(parts.values(), "POSIXlt", "POSIXt", names=list(parts)),
        "scaled": vector([0.5], dim=[1, 1]),
        "lap": vector([2.5], "difftime", units=["mins"]),
    }
    dplyr = data_frame({".rows": vector([[1]], "vctrs_list_of")}, 1)
    table = read(rds(data_frame(columns, 1, "grouped_df", groups=dplyr)))
    moment = pd.Timestamp("2021-03-28 09:30:05")
    row = table.to_frame().iloc[0]
    assert row.drop("level").tolist() == [-5, moment.normalize(), moment, moment, 0.5, 2.5]
    assert pd.isna(row["level"])
    assert "'lap' holds durations, which are read in mins." in " ".join(table.reading.notes)


def test_an_r_factor_keeps_its_order_and_a_matrix_its_names():
    factor = vector([1, 2, NA] * 4, "factor", levels=["low", "high"])
    assert layout(in_r(g=factor)).between[0].sequence == ["low", "high"]
    matrix = vector([1, 2, 3, 4], dim=[2, 2], dimnames=[["r", "s"], ["x", "y"]])
    assert read(rds(matrix)).to_frame().to_dict() == {"x": {"r": 1, "s": 2}, "y": {"r": 3, "s": 4}}


def test_a_short_part_of_an_r_list_keeps_its_value_labels():
    labels = vector([6.0], names=["Don't know"])
    parts = [vector([1.0, 6.0, 2.0], "haven_labelled", labels=labels), [1.0, 2.0, 3.0, 5.0]]
    found = layout(rds(vector(parts, names=["a", "b"])), None, None, wide=True)
    assert [each.tolist() for each in found.values] == [[[1, 6, 2]], [[1, 2, 3, 5]]]
    assert "6 ('Don't know')" in found.reading.warnings[0]


def unknown_zone():
    odd = pa.array(range(12), pa.timestamp("s", "Nowhere/Land"))
    pa.parquet.write_table(pa.table({**DATA.to_dict("list"), "odd": odd}), buffer := io.BytesIO())
    return buffer.getvalue()


def replaced(content, old, new):
    parts = zipfile.ZipFile(io.BytesIO(content))
    return zipped({name: parts.read(name).replace(old, new) for name in parts.namelist()})


def with_formulas(saved_value):
    content = xlsx(grid(DATA.assign(odd="=LN(B2)")))
    for empty in (b"<v></v>", b"<v />", b"<v/>"):
        content = replaced(content, empty, b"<v>%s</v>" % saved_value)
    return content


UNREADABLE = {
    "a matrix": lambda: in_r(odd=vector(np.arange(24.0), dim=[12, 2])),
    "a list": lambda: in_r(odd=[[1.0]] * 12),
    "a list or a table": lambda: in_r(odd=data_frame({"x": [1.0] * 12}, 12)),
    "values of the R class 'float32'": lambda: in_r(odd=vector(range(12), "float32")),
    "values that cannot be decoded": lambda: sav(
        DATA.assign(odd=1e15), variable_format={"odd": "DATE11"}
    ),
    "values of the type timestamp": unknown_zone,
    "formulas": lambda: with_formulas(b""),
    "formulas that no": lambda: with_formulas(b"0"),
    "formulas that no spreadsheet": lambda: xls(
        [[*row, xlwt.Formula("B2*2") if line else "odd"] for line, row in enumerate(grid(DATA))]
    ),
}


@pytest.mark.parametrize("held", UNREADABLE)
def test_a_column_that_cannot_be_read_stops_only_a_question_that_uses_it(held):
    content, cause = UNREADABLE[held](), f"'odd'(, which)? holds {held}"
    found = layout(content)
    assert (found.sizes, found.reading.warnings) == ([6, 6], [])
    with pytest.raises(InputError, match=cause):
        layout(content, "odd")
    with pytest.raises(InputError, match=cause):
        waldboot.regress(read(content), "y ~ .")
    with pytest.raises(InputError, match=cause):
        waldboot.regress(read(content), np.arange(12.0))
    with pytest.warns(waldboot.WaldbootWarning, match=cause):
        read(content).to_frame()


def test_formulas_that_all_give_zero_are_doubted_and_others_are_not():
    def calculated(value):
        return replaced(with_formulas(value), b'fullCalcOnLoad="1"', b"")

    [warning] = layout(calculated(b"0"), ["y", "odd"]).reading.warnings
    assert "'odd' has formulas" in warning
    for content in (calculated(b"0.5"), with_formulas(b"0.5")):
        assert layout(content, ["y", "odd"]).reading.warnings == []


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ('office:value-type="float" office:value="0"><text:p>#REF!</text:p', "#REF!"),
        ('office:value-type="float" office:value="0"><text:p>Err:502</text:p', "Err:502"),
        ('office:value-type="string" office:string-value="clay"><x/', "clay"),
        ('office:value-type="time" office:time-value="PT1H30M05S"><x/', "01:30:05"),
    ],
)
def test_a_cell_of_an_ods_file_is_read_by_what_it_is(cell, text):
    cells = ["><text:p>x</text:p", cell]
    row = "<table:table-row><table:table-cell {}></table:table-cell></table:table-row>"
    assert read(ods_of("".join(map(row.format, cells)))).to_frame()["x"].tolist() == [text]


def test_an_error_among_labels_is_warned_of():
    [warning] = layout(xlsx(grid(DATA.assign(g=["a", "b", "#REF!"] * 4)))).reading.warnings
    assert "error '#REF!'" in warning


def hidden_first(form):
    draft, final = grid(DATA.head(4)), grid(DATA)
    if form == "ods":
        parts = [zipfile.ZipFile(io.BytesIO(ods(x))).read("content.xml") for x in (draft, final)]
        start, end = b'<table:table table:name="Sheet">', b"</office:spreadsheet>"
        rows = parts[0].partition(start)[2].partition(end)[0]
        style = (
            b'<s:style xmlns:s="urn:oasis:names:tc:opendocument:xmlns:style:1.0" s:name="off">'
            b'<s:table-properties table:display="false"/></s:style>'
        )
        first = b'<table:table table:name="draft" table:style-name="off">'
        return replaced(ods(final), start, style + first + rows + start)
    book = openpyxl.Workbook() if form == "xlsx" else xlwt.Workbook()
    for name, rows in (("draft", draft), ("final", final)):
        sheet = book.create_sheet(name) if form == "xlsx" else book.add_sheet(name)
        for line, row in enumerate(rows):
            for column, value in enumerate(row):
                if form == "xlsx":
                    sheet.cell(line + 1, column + 1, value)
                else:
                    sheet.write(line, column, value)
        if name == "draft":
            sheet.sheet_state, sheet.visibility = "hidden", 1
    return saved(book.save)


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_a_hidden_sheet_is_read_only_by_name(form):
    table = read(content := hidden_first(form))
    assert (len(table), len(read(content, sheet="draft"))) == (12, 4)
    assert "not the hidden 'draft'" in table.reading.warnings[0]


def test_a_strict_workbook_and_its_escapes_are_read():
    content = xlsx(grid(DATA.assign(g=["a", "b", "a_x000D_", "b_x000A_"] * 3)))
    for kind in (b"spreadsheetml", b"officeDocument"):
        usual = b"http://schemas.openxmlformats.org/%s/2006/" % kind
        content = replaced(content, usual, b"http://purl.oclc.org/ooxml/%s/" % kind)
    assert layout(content).sizes == [6, 6]


def test_a_remark_beside_a_table_is_left_out_by_its_place():
    rows = grid(DATA)
    rows[3] += [None, "checked"]
    [warning] = layout(xlsx(rows)).reading.warnings
    assert "column 4, which has values but no name" in warning


@pytest.mark.parametrize(
    ("delimiter", "names"), [(",", "xy"), ("\t", "xy"), (" ", "xy"), (", ", "xy"), (",", "x")]
)
def test_the_header_that_numpy_writes_is_read(delimiter, names):
    values = np.random.default_rng(1).normal(size=(5, len(names)))
    np.savetxt(text := io.StringIO(), values, delimiter=delimiter, header=delimiter.join(names))
    table = read(text.getvalue())
    assert (list(table.to_frame()), len(table), table.reading.warnings) == (list(names), 5, [])
    assert groups.one_sample(table, "# x").responses == ["x"]


def test_labels_that_are_written_only_once_are_named_and_counted():
    frame = DATA.assign(g=["a", *[None] * 5, "b", *[None] * 5], h=["p", "q"] * 6)
    for ask in (
        lambda: waldboot.anova(frame, "g", "y"),
        lambda: waldboot.factorial(frame, "y ~ g*h"),
        lambda: waldboot.regress(frame, "y ~ g"),
        lambda: waldboot.repeated(frame, "y ~ h", subject="g", within="h"),
    ):
        with pytest.raises(InputError, match=r"10 in 'g'.*fill the labels down") as caught:
            ask()
        assert "misspelt" not in str(caught.value)
