"""What holds for any table, any names and any text. The examples are the same in every run."""

import contextlib

import numpy as np
import pandas as pd
import pytest
from data_sets import linear
from hypothesis import given, settings
from hypothesis import strategies as st
from table_forms import FORMS, read

import waldboot
from waldboot.data.columns import tidy_name
from waldboot.data.formula.hypotheses import read_hypothesis
from waldboot.data.formula.model import read_model

DATA = linear(30)
OPTIONS = {"n_resamples": 30, "rng": 1}
MODEL = read_model("y ~ a*f + log(b) + c^2", DATA)


def examples(count):
    return settings(
        max_examples=count,
        derandomize=True,
        database=None,
        deadline=None,
    )


def texts(*pieces):
    return st.lists(st.sampled_from(pieces) | st.characters(codec="utf-8"), max_size=14).map(
        "".join
    ) | st.lists(st.sampled_from(pieces), max_size=30).map("".join)


@st.composite
def tables(draw):
    """Labels, and numbers of any size with some missing. The longer ones are parsed in bulk."""
    n, m = draw(st.sampled_from([3, 7, 90])), draw(st.integers(1, 4))
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    values = rng.integers(-(10**6), 10**6, (n, m)) / 2.0 ** rng.integers(4, 9, m)
    values[1:][rng.random((n - 1, m)) < draw(st.sampled_from([0, 0.3]))] = np.nan
    words = st.sampled_from(["a", "two words", "x,y", "x;y", 'say "b"', "é", "None", "it's", "<b>"])
    labels = np.resize(draw(st.lists(words, min_size=1, max_size=3)), n)
    frame = pd.DataFrame(values).add_prefix("y")
    frame.insert(draw(st.integers(0, m)), "label", labels.astype(object))
    return frame


@pytest.mark.parametrize("form", FORMS)
@examples(6)
@given(frame=tables())
def test_a_table_written_in_any_form_reads_back_equal(form, frame):
    table = read(FORMS[form](frame))
    found = table.to_frame()
    assert list(found) == list(frame)
    assert list(found["label"]) == list(frame["label"])
    np.testing.assert_array_equal(found.drop(columns="label"), frame.drop(columns="label"))
    assert table.reading.warnings == []


AWKWARD = ["a", "b", "A", " ", "-", "+", "*", ":", "1", "e", ".", "(", ")", "[T.q]", ",", "=", "^"]
AWKWARD += ["log", "C", "Intercept", "v0", "c0", "f1", "~", "é", "\\", "%", "'", "#"]
names = st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=3).map("".join).map(tidy_name)


@examples(10)
@given(st.lists(names.filter(bool), min_size=6, max_size=6, unique=True))
def test_renaming_columns_changes_no_number(new):
    def numbers(frame):
        y, z, a, b, c, f = (f"`{name}`" for name in frame)
        formula, test = f"{y} ~ {a} + {b} + {a}:{c} + {f}", f"{a} - 2*{b} = 1, {c}:{a}, {f}"
        fitted = waldboot.regress(frame, formula, test=test, **OPTIONS)
        again = waldboot.regress(frame, formula, test=fitted.hypothesis, **OPTIONS)
        compared = waldboot.manova(
            frame, frame.columns[-1], [frame.columns[0], f"{z} - {a}"], **OPTIONS
        )
        return fitted.tests, again.tests["classical"].statistic, compared.tests

    assert numbers(DATA.set_axis(new, axis=1)) == numbers(DATA)


SYNTAX = [*"abcfy+-*/:^()`.,=~{}[] 012", "**", "log(", "C(", "I(", "days(", "1e999", "f[T.q]", "if"]


@examples(150)
@given(texts(*SYNTAX))
def test_any_formula_gives_a_model_or_an_input_error(text):
    for formula in (text, f"y ~ {text}", f"{text} ~ a"):
        with contextlib.suppress(waldboot.InputError):
            assert np.isfinite(read_model(formula, DATA).predictors).all()


@examples(150)
@given(texts(*SYNTAX))
def test_any_hypothesis_gives_an_input_error_or_an_echo_that_means_the_same(text):
    try:
        found = read_hypothesis(text, MODEL.coding.vocabulary)
    except waldboot.InputError:
        return
    again = read_hypothesis(found.text, MODEL.coding.vocabulary)
    np.testing.assert_array_equal(again.matrix, found.matrix)
    np.testing.assert_array_equal(again.values, found.values)


CELLS = [*',,;\t \n\n\n\r"#.%$a', "x,y\n", "1,2\n", "1", "2.5", "NA", "sep=", "Total", "mm", "  "]


@examples(150)
@given(
    texts(*CELLS),
    st.sampled_from([{}, {}, {"header": "none"}, {"header": 2}, {"wide": True}, {"skip": 1}]),
)
def test_any_text_gives_a_table_or_an_input_error(text, options):
    with contextlib.suppress(waldboot.InputError):
        table = read(text, **options)
        assert len(table.to_frame()) == len(table) > 0
        assert waldboot.one_sample(table, **OPTIONS).n <= len(table)
