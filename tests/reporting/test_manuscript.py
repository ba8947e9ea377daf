"""A template's own words are markup, and no value ever is."""

import re

import jinja2
import pytest
from fontTools.ttLib import TTFont
from hypothesis import example, given, settings
from hypothesis import strategies as st
from markupsafe import Markup, escape

from reports import prose
from waldboot.locations import TEMPLATES
from waldboot.reporting import formulas, manuscript
from waldboot.reporting.manuscript import Manuscript
from waldboot.reporting.typesetting import Typesetter

EVERYWHERE = """\
%% macro quoted(text)
*{{ text }}*
%% endmacro
# {{ v }}

{{ v }} and {{ quoted(v) }}, `{{ v }}`, $x = {{ v }}$, {{ "a " ~ v }}

- {{ v }}

Table: {{ v }}

| {{ v }} | b |
|---|---|
| {{ v }} | c |
"""
NUMBERED = """\
# One {#one}

See [](#two), [](#sum), [](#small), [](#appendix-a) and [nowhere](#gone), after @frey2013.
%% if true

$$ a + b $$ (sum)
%% endif

## Two {#two}

Table: Small {#small}

| a |
|---|
| b |

[references]

# More {#appendix-a}
"""


@pytest.fixture(scope="module", autouse=True)
def _templates():
    own = {"everywhere.md.j2": EVERYWHERE, "numbered.md.j2": NUMBERED, "bad.md.j2": "[](#gone)"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(manuscript._environment(), "loader", jinja2.DictLoader(own))
        yield


def typeset(value, file_format):
    return Typesetter(Manuscript.of("everywhere", v=value), file_format, {}).body()


def skeleton(page):
    return re.findall(r"</?\w+", page)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.text("*_`$[]()<>|#\\{}%&@!-:\"' a\ufdd0\ufdd1\ufdd2\ufdd30", min_size=1))
@example("Table: @frey2013 [references] {#one} {{ 1 + 1 }} \ufdd20\ufdd3 \ufdd041\ufdd1")
@example(Markup("<script>"))
def test_a_value_changes_no_element_and_comes_out_whole(text):
    value = text + "x"  # so that it is no number
    page = typeset(value, "html")
    assert skeleton(page) == skeleton(typeset("x", "html"))
    assert page.count(escape(str(value))) >= 10


def test_a_value_of_several_lines_starts_no_block():
    assert skeleton(typeset("a\n\n# b\n\n- c\n```", "html")) == skeleton(typeset("x", "html"))


def test_a_value_holds_no_latex_command():
    document = typeset(r"\input{x} $ % &", "tex")
    assert r"\input" not in document
    assert document.count(r"\textbackslash{}input\{x\} \$ \% \&") == 10


def test_references_get_their_numbers_and_only_cited_works_are_listed():
    lines = prose("numbered").splitlines()
    assert lines[1] == (
        "See Section 1.1, equation (1), Table I, Appendix A and nowhere, after Frey (2013)."
    )
    assert [line[:11] for line in lines[-3:]] == ["References", "Frey, J. (2", "A More"]


def test_a_reference_to_nothing_is_an_error():
    with pytest.raises(KeyError, match="gone"):
        prose("bad")


def test_the_embedded_font_has_every_sign_of_every_formula():
    known = TTFont(TEMPLATES / "math.woff").getBestCmap()
    sources = " ".join(f.read_text(encoding="utf-8") for f in manuscript.FOLDER.rglob("*.md.j2"))
    found = re.findall(r"\$\$?([^$]+)\$\$?", re.sub(r"\{\{.*?\}\}|\{%.*?%\}", "1", sources))
    pages = "".join(formulas.as_mathml(each, displayed=True) for each in found)
    text = Markup(pages).striptags()
    assert len(found) > 300
    assert {char for char in text if ord(char) not in known or char == "\\"} == set()
