import io

import pandas as pd
import pytest
from data_sets import command, groups, output, refusal

DATA = groups((8, 9, 10)).rename(columns={"x": "größe"})[["g", "größe", "y", "z"]]
TEXT = DATA.to_csv(index=False)
HEADER, *LINES = TEXT.splitlines()
SEMICOLONS = DATA.to_csv(index=False, sep=";", decimal=",")


def workbook(*frames, **options):
    with pd.ExcelWriter(buffer := io.BytesIO()) as writer:
        for number, frame in enumerate(frames):
            frame.to_excel(writer, sheet_name=f"sheet{number}", **options)
    return buffer.getvalue()


FORMS = {
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16 unmarked": TEXT.encode("utf-16-be"),
    "windows-1252": TEXT.encode("cp1252"),
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "tabs": TEXT.replace(",", "\t"),
    "tabs and decimal commas": SEMICOLONS.replace(";", "\t"),
    "semicolons": TEXT.replace(",", ";"),
    "semicolons and decimal commas": SEMICOLONS,
    "quoted decimal commas": DATA.to_csv(index=False, decimal=","),
    "all quoted": DATA.to_csv(index=False, quoting=1),
    "sep line": "\ufeffsep=;\n" + SEMICOLONS,
    "title": "Trial of 2021, final\n\n" + TEXT,
    "title as wide as the table": "Trial 3, spring, 2020, final\n" + TEXT,
    "padded title": "Trial;;;\n;;;\n" + SEMICOLONS,
    "empty rows": "\n".join(["", HEADER, *LINES[:4], "", ",,,", *LINES[4:], " ", ",,,"]),
    "spaces": TEXT.replace(",", " , ").replace("\n", " \n "),
    "trailing separators": TEXT.replace("\n", ",\n"),
    "row names": DATA.to_csv(),
    "row names with no header cell": DATA.to_csv(index_label=False),
    "unused text": DATA.assign(note=["OK", "ok", 'a "b", c\nd'] * 9).to_csv(index=False),
    "xlsx": workbook(DATA, index=False),
    "xlsx with row names and an offset": workbook(DATA, startrow=2, startcol=1),
    "parquet": DATA.to_parquet(),
    "parquet with the group as index": DATA.set_index("g").to_parquet(),
}


@pytest.fixture
def file(tmp_path):
    def write(content):
        (tmp_path / "data").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "data"

    return write


def numbers(result):
    return {key: result[key] for key in result.keys() - {"reading", "notes", "warnings"}}


def manova(path, *options, **keywords):
    return output("manova", path, "--group", "g", *options, **keywords)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_result_of_the_clean_file(file, form):
    clean = manova(file(TEXT))
    assert (clean["n"], clean["responses"]) == (27, ["größe", "y", "z"])
    assert numbers(manova(file(FORMS[form]))) == numbers(clean)


@pytest.mark.parametrize("form", ["utf-16", "xlsx", "parquet"])
def test_standard_input_reads_as_a_file_does(file, form):
    assert manova("-", stdin=FORMS[form]) == manova(file(FORMS[form]))


@pytest.mark.parametrize("labels", [["1", "2", "10"], ["None", "n/a", "null"], ["A", "B", "nan"]])
def test_numbers_and_words_for_nothing_are_group_labels(file, labels):
    relabelled = DATA.assign(g=DATA["g"].map(dict(zip("abc", labels, strict=True))))
    found = manova(file(relabelled.to_csv(index=False)))
    assert (list(found["sizes"]), found["reference"]) == (labels, labels[-1])
    assert found["tests"] == manova(file(TEXT))["tests"]


def test_only_the_four_spellings_are_missing_unless_more_are_named(file):
    holes = TEXT + "".join(f"a,{word},1,1\n" for word in ("", "NA", "NaN", "#N/A"))
    assert manova(file(holes))["dropped"] == 4
    path = file(holes + "a,-99.0,1,1\na,1,null,1\n")
    assert "Column 'y', row 33 (line 34): 'null' is not a number" in refusal(
        "manova", path, "--group", "g"
    )
    assert manova(path, "--missing", "null", "--missing", "-99")["dropped"] == 6


def means(path, *options):
    return [row["estimate"] for row in output("one-sample", path, *options)["estimates"]]


def test_an_ambiguous_comma_is_refused_until_the_decimal_mark_is_named(file):
    path = file('x\n"1,234"\n"2,000"\n766\n')
    assert "Column 'x', row 1 (line 2): '1,234' is ambiguous" in refusal("one-sample", path)
    assert "--decimal" in refusal("one-sample", path)
    assert means(path, "--decimal", ".") == [pytest.approx(4000 / 3)]
    assert means(path, "--decimal", ",") == [pytest.approx(769.234 / 3)]


def test_an_ambiguous_point_among_decimal_commas_is_refused(file):
    path = file("x;y\n1,5;1.234\n2,5;766\n2;2.000\n")
    assert "'1.234' is ambiguous" in refusal("one-sample", path)
    assert means(path, "--decimal", ",") == pytest.approx([2, 4000 / 3])


@pytest.mark.parametrize(
    "text",
    [
        'x\n"1,234.5"\n765.5\n',
        "x\n1234,5\n765,5\n",
        "x;t\n1.234,5;a\n765,5;b\n",
        "x;t\n999,500;a\n1000,500;b\n",
    ],
)
def test_a_column_that_settles_its_own_notation_needs_no_option(file, text):
    assert means(file(text)) == [1000]


def test_labels_that_differ_in_case_are_refused_until_they_are_kept(file):
    path = file(TEXT.replace("\na,", "\nMale,").replace("\nb,", "\nmale,"))
    message = refusal("manova", path, "--group", "g")
    assert all(
        part in message for part in ("'Male' and 'male'", "spell them alike", "--exact-labels")
    )
    assert manova(path, "--exact-labels")["sizes"] == {"Male": 8, "c": 10, "male": 9}


def test_another_code_page_draws_a_warning_and_can_be_named(file):
    path = file(TEXT.replace("größe", "высота").encode("cp1251"))
    assert "looks like another script" in manova(path)["warnings"][0]
    assert manova(path, "--encoding", "cp1251")["responses"][0] == "высота"


def test_the_sheet_that_was_read_is_named_and_can_be_chosen(file):
    path = file(workbook(DATA.head(20), DATA, index=False))
    assert "Read the sheet 'sheet0'" in manova(path)["warnings"][0]
    assert manova(path, "--sheet", "sheet1")["n"] == 27
    assert "Did you mean 'sheet1'" in refusal("manova", path, "--group", "g", "--sheet", "shet1")


def test_a_workbooks_formulas_without_values_are_text_and_never_missing(file):
    named = manova(file(workbook(DATA.rename(columns={"y": "=1+1"}), index=False)))
    assert named["responses"] == ["größe", "=1+1", "z"]
    path = file(workbook(DATA.assign(y=["=1+1", *DATA["y"][1:]]), index=False))
    assert "'y' holds formulas that no spreadsheet" in refusal("manova", path, "--group", "g")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no data"),
        (HEADER, "no data"),
        ("1.5,2\n3,4\n5,7\n", "line 1 holds numbers where a header"),
        ("\n".join(LINES), "line 1 holds numbers where a header"),
        (
            TEXT.replace("\na,", "\n1.1,").replace("\nb,", "\n1.10,").replace("\nc,", "\n2,"),
            "labels '1.1' and '1.10'",
        ),
        (DATA.assign(y="<1").to_csv(index=False), "'<1' is not a number"),
        (TEXT + "a,1,2\n", "line 29 has 3 cells, but the header has 4"),
        (TEXT + "a,1,2,3,4\n", "line 29 has 5 cells"),
        (TEXT.replace("\nb,", '\n"b,', 1), "line 10 opens a quotation"),
        (TEXT.replace(",z\n", ",\n"), "column 4 has values but no name"),
        (
            TEXT.encode() + b"\xe9",
            "line 29 is not UTF-8, UTF-16 or Windows-1252 text. Name the encoding with --encoding",
        ),
        (b"\x89PNG\r\n\x1a\n\0\0\0", "not a CSV"),
        (FORMS["xlsx"][:500], "not a readable xlsx"),
        (FORMS["parquet"][:500], "not a readable Parquet"),
        (b"\xd0\xcf\x11\xe0", "Save it as xlsx"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 45 else "",
)
def test_a_file_that_is_no_table_is_refused_with_the_cause(file, content, cause):
    assert cause in refusal("manova", file(content), "--group", "g")


def test_a_missing_or_oversized_file_is_refused_unread(tmp_path):
    assert "No such file" in refusal("one-sample", tmp_path / "absent.csv")
    with (tmp_path / "large.csv").open("wb") as large:
        large.truncate(1_000_000_001)
    assert "past the limit of 1,000,000,000" in refusal("one-sample", tmp_path / "large.csv")


def test_a_column_that_counts_the_rows_draws_a_warning(file):
    done = command("manova", file(DATA.to_csv(index_label="id")), "--group", "g")
    assert "'id' only counts the rows" in done.stderr
