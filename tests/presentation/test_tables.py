"""The one renderer of tables, against what a terminal, a parser of HTML and LaTeX make of it."""

import re
from html.parser import HTMLParser

import pytest
import runs

from waldboot.presentation import markup
from waldboot.presentation.fitting import Page
from waldboot.presentation.latex_tables import as_latex, prose
from waldboot.presentation.markup import Phrase
from waldboot.presentation.tables import Column, Marked, Row, ShownTable, as_html, as_text

HOSTILE = r"<b>50% & $x_1$ \input{y} #~^"
PLACES = {
    "one column": (Page(), "", ""),
    "two columns": (Page(), "twocolumn", ""),
    "in place": (Page(floats=False), "", r"\usepackage{booktabs,longtable}"),
}


def numbers(rows, columns, label="row{}"):
    return ShownTable(
        [Column("Name"), *(Column(f"Heading number{j}", numeric=True) for j in range(columns))],
        [
            Row([label.replace("{}", str(i)), *(f"{i}.{j:03}" for j in range(columns))])
            for i in range(rows)
        ],
        "Numbers",
        ["The last word."],
        name="n",
    )


def test_text_is_aligned_and_cannot_move_the_cursor():
    columns = [Column("名"), Column(Phrase("$β_{p−1}$"), numeric=True)]
    table = ShownTable(columns, [Row(["a\x1b", "-1.5"]), Row(["b", Marked("2", "*")])], "Title")
    assert as_text(table).splitlines() == [
        "Title",
        "名     βp−1",
        "-----  ----",
        r"a\x1b  -1.5",
        "b        2*",
    ]


def test_in_html_a_users_text_is_never_markup():
    table = ShownTable(
        [Column(HOSTILE)], [Row([Marked(HOSTILE, hint='"><i>')])], HOSTILE, [HOSTILE]
    )
    tags, texts, parser = set(), [], HTMLParser()
    parser.handle_starttag, parser.handle_data = lambda tag, _: tags.add(tag), texts.append
    parser.feed(as_html(table))
    assert "".join(texts).count(HOSTILE) == 4
    assert not tags & {"b", "i", "sub"}


def test_an_overlong_word_breaks_after_its_slashes_and_a_short_one_nowhere():
    assert prose("a/b " + "lognormal/" * 5) == "a/b " + r"\allowbreak{}".join(["lognormal/"] * 5)


def test_only_our_own_phrases_hold_symbols():
    words = Phrase("a & $ρ_{12}, F_M$"), "$x$"
    assert markup.as_latex(words) == r"a \& $\rho_{12}, F_M$\$x\$"
    assert markup.as_html(words[0]) == (
        "a &amp; <i>ρ</i><sub>12</sub>,\xa0<i>F</i><sub><i>M</i></sub>"
    )


@pytest.mark.slow
@runs.needs_latex
@pytest.mark.parametrize("place", PLACES)
def test_a_long_and_wide_table_keeps_every_number_under_its_headings(tmp_path, place):
    page, options, preamble = PLACES[place]
    text = runs.typeset(as_latex(numbers(250, 20), page), tmp_path, options, preamble)
    seen = []
    for sheet in text.split("\f"):
        found = re.findall(r"\b(\d+)\.(\d{3})\b", sheet)
        assert all(f"row{i}" in sheet and f"number{int(j)}" in sheet for i, j in found)
        seen += found
    assert sorted((int(i), int(j)) for i, j in seen) == [
        (i, j) for i in range(250) for j in range(20)
    ]
    assert set(re.findall(r"Table (\d+)", text)) == {"1"}
    assert text.count("The last word.") == 1


@pytest.mark.slow
@runs.needs_latex
@pytest.mark.parametrize("place", PLACES)
def test_long_labels_wrap_between_words_and_only_an_endless_word_is_broken(tmp_path, place):
    page, options, preamble = PLACES[place]
    label = "the Srivastava–Katayama–Kano group with electroencephalography number{} of many"
    tables = [numbers(30, 8, label), numbers(2, 3, "W" * 200), numbers(2, 1, HOSTILE + " 中文")]
    tables.append(ShownTable([Column("a")], [], "m" * 300, ["words " * 2000]))
    text = runs.typeset(
        "".join(as_latex(each, page) for each in tables), tmp_path, options, preamble
    )
    assert text.count("electroencephalography") == text.count("Srivastava–Katayama–Kano") >= 30
    assert text.count("W") >= 400
    assert "input{y}" in text
