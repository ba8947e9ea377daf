import gzip
import io
import zipfile

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata
from data_sets import groups
from table_forms import FORMS, csv, for_r, grid, ods_of, read, saved, xlsx, zipped

import waldboot
from waldboot.data import limits
from waldboot.data.readers.grid import table as grid_table

DATA = groups((8, 9, 10))[["g", "x", "y"]]
OPTIONS = {"n_resamples": 100, "rng": 1}
CLEAN = csv(DATA)


@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_result_of_the_frame_and_no_remark(form):
    ours = waldboot.manova(read(FORMS[form](DATA)), "g", **OPTIONS)
    assert ours.tests == waldboot.manova(DATA, "g", **OPTIONS).tests
    assert ours.reading.warnings == ours.reading.notes == []


@pytest.mark.parametrize(
    "form", sorted(set(FORMS) - {"csv", "tabs", "semicolons", "spaces", "utf-16"})
)
def test_a_truncated_file_is_refused(form):
    content = FORMS[form](DATA)
    with pytest.raises(waldboot.InputError):
        read(content[: len(content) // 3])


def test_spss_value_labels_and_declared_missing_codes_are_honoured():
    coded = DATA.assign(g=DATA["g"].map({"a": 3.0, "b": 2.0, "c": 1.0}))
    coded.loc[0, "x"], coded.loc[1, "g"] = -99, 9
    labels = {"g": {3: "a", 2: "b", 1: "NA", 9: "refused"}, "x": {-99: "lost"}}
    content = saved(
        lambda path: pyreadstat.write_sav(
            coded, path, variable_value_labels=labels, missing_ranges={"x": [-99], "g": [9]}
        )
    )
    result = waldboot.manova(table := read(content), "g", **OPTIONS)
    assert (result.sizes, result.dropped) == ({"NA": 10, "a": 6, "b": 9}, 2)
    assert result.reading.missing_values == [
        {"column": "x", "text": "-99", "count": 1},
        {"column": "g", "text": "9", "count": 1},
    ]
    [mean] = waldboot.one_sample(table, "g", **OPTIONS).estimates["estimate"]
    assert mean == pytest.approx(coded["g"].drop(1).mean())


def test_stata_codes_that_share_a_label_stay_apart():
    coded = DATA.assign(g=DATA["g"].map({"a": 1, "b": 2, "c": 3}))
    labels = {"g": {1: "other", 2: "other", 3: "c"}}
    content = saved(lambda path: pyreadstat.write_dta(coded, path, variable_value_labels=labels))
    assert sorted(waldboot.anova(read(content), "g", "x").sizes.values()) == [8, 9, 10]


def test_a_file_of_several_tables_is_refused_until_one_is_named():
    both = {"first": for_r(DATA), "second": for_r(DATA.head(20))}
    rda = saved(lambda path: rdata.write_rda(path, both))
    archive = zipped({"first": CLEAN, "second": csv(DATA.head(20))})
    for content in (rda, archive):
        with pytest.raises(waldboot.InputError, match=r"first and second\. Name one.* --sheet"):
            read(content)
        assert len(read(content, sheet="second")) == 20
    [warning] = read(zipped({"README.txt": "About", "data.csv": CLEAN})).reading.warnings
    assert "Read 'data.csv'" in warning


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("<!DOCTYPE html><table></table>", "HTML or XML"),
        ('[{"g": "a"}]', "JSON"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(CLEAN)))), "too many times"),
        (zipped({"notes.pdf": "x"}), "holds no table"),
        (b"\xff\x81\x00\x01" * 9, "not a CSV"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_is_named(content, cause):
    with pytest.raises(waldboot.InputError, match=cause):
        read(content)


@pytest.mark.parametrize("form", FORMS)
def test_the_limit_on_values_holds_in_every_format_before_a_table_is_built(form, monkeypatch):
    content = FORMS[form](DATA)
    monkeypatch.setattr(limits, "VALUES", 50)
    monkeypatch.delattr(grid_table, "typed_frame")
    with pytest.raises(waldboot.InputError, match="values are past the limit of 50"):
        read(content)


@pytest.mark.parametrize("form", ["gzip", "bzip2", "xz", "zip", "xlsx", "ods", "rds"])
def test_the_limit_on_bytes_is_on_the_unpacked_file(form, monkeypatch):
    content = FORMS[form](pd.concat([DATA] * 40, ignore_index=True))
    monkeypatch.setattr(limits, "FILE_BYTES", len(content))
    with pytest.raises(waldboot.InputError, match="unpacked bytes are past the limit"):
        read(content)


def test_a_repeated_cell_of_an_ods_file_is_counted_and_not_expanded():
    row = (
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value="1" '
        'table:number-columns-repeated="16000"/></table:table-row>'
    )
    with pytest.raises(waldboot.InputError, match="16,000,000,000 or more values"):
        read(ods_of(row))


def test_a_formatted_cell_in_the_far_corner_of_a_sheet_is_no_part_of_the_table():
    parts = zipfile.ZipFile(io.BytesIO(xlsx(grid(DATA))))
    far = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    content = zipped({n: parts.read(n).replace(b"</sheetData>", far) for n in parts.namelist()})
    np.testing.assert_array_equal(read(content).to_frame(), DATA)
