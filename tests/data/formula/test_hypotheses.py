import numpy as np
import pandas as pd
import pytest

import waldboot
from waldboot.data.formula import coding, terms
from waldboot.data.formula.hypotheses import read_hypothesis
from waldboot.data.formula.model import read_model

NAMES = ["dose 1", "dose1", "pre", "post", "pre-post", "a", "b", "a:b", "A", "2", "Intercept"]
FRAME = pd.DataFrame(np.random.default_rng(1).normal(size=(30, 12)), columns=[*NAMES, "y"])
MODEL = read_model("y ~ . + a:b", FRAME)
COEFFICIENTS = ["constant", *NAMES, "interaction"]


@pytest.mark.parametrize(
    ("text", "weights", "value", "echo"),
    [
        ("dose1", {"dose1": 1}, 0, "dose1 = 0"),
        ("dose 1", {"dose 1": 1}, 0, "dose 1 = 0"),
        ("`dose 1` = dose1", {"dose 1": 1, "dose1": -1}, 0, "dose 1 - dose1 = 0"),
        ("`pre` - `post`", {"pre": 1, "post": -1}, 0, "pre - post = 0"),
        ("pre - post", {"pre": 1, "post": -1}, 0, "pre - post = 0"),
        ("`pre-post`", {"pre-post": 1}, 0, "`pre-post` = 0"),
        ("a:b", {"interaction": 1}, 0, "a:b = 0"),
        ("`a:b`", {"a:b": 1}, 0, "`a:b` = 0"),
        ("A + 1 = a/2", {"A": 1, "a": -0.5}, -1, "A - 0.5*a = -1"),
        ("2*`2` = 2", {"2": 2}, 2, "2*`2` = 2"),
        ("Intercept = 1e-3", {"constant": 1}, 0.001, "Intercept = 0.001"),
        ("`Intercept`", {"Intercept": 1}, 0, "`Intercept` = 0"),
    ],
)
def test_the_coefficient_named_is_tested_and_the_echo_says_which(text, weights, value, echo):
    for written in (text, echo):
        found = read_hypothesis(written, MODEL.coding.vocabulary)
        assert found.matrix.tolist() == [[weights.get(name, 0) for name in COEFFICIENTS]]
        assert (found.values.tolist(), found.text) == ([value], echo)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("pre-post", "may mean `pre-post` = 0 or pre - post = 0"),
        ("do se1", "names 'do'"),
        ("a = 1e999", "too large"),
        ("1e999*a = 0", "too large"),
        ("1e-300*a = 1e300", "too large"),
        ("(" * 500 + "a" + ")" * 500, "must be linear"),
    ],
    ids=range(6),
)
def test_a_doubtful_hypothesis_is_refused(text, cause):
    with pytest.raises(waldboot.InputError, match=cause):
        read_hypothesis(text, MODEL.coding.vocabulary)


def test_a_model_with_too_many_coefficients_is_refused_before_it_is_coded(monkeypatch):
    monkeypatch.setattr(coding, "Formula", None)
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(rng.integers(70, size=(900, 3)), columns=list("abc")).map("v{}".format)
    with pytest.raises(waldboot.InputError, match="343,000 or more coefficients"):
        waldboot.regress(frame.assign(y=rng.normal(size=900)), "y ~ a:b:c")


@pytest.mark.parametrize("right", [".^9", ". * . * . * . * . * . * .", ".:.:.:.:.:.:."])
def test_a_formula_with_too_many_terms_is_refused_before_it_is_expanded(monkeypatch, right):
    monkeypatch.setattr(terms, "Formula", None)
    with pytest.raises(waldboot.InputError, match="products of terms"):
        waldboot.regress(FRAME, f"y ~ {right}")
