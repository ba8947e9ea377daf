import numpy as np
import pandas as pd
import pytest
from data_sets import linear

import waldboot
from waldboot.data.formula.model import read_model

B = {"n_resamples": 300, "rng": 1}


def test_regress_answers_its_hypothesis_by_the_pairs_bootstrap():
    result = waldboot.regress(linear(), "y ~ a + c", test="c = 0", **B)
    test = result.tests[result.recommended]
    assert result.recommended == "pairs_prediction_region"
    assert "is the hypothesis c = 0 false?" in result.answer[0]
    assert f"do not show it at the level 0.05: p = {test.p_value:.2g}," in result.answer[1]
    assert not any(line.startswith("Caution") for line in result.answer)


def test_regress_says_what_stands_in_and_repeats_the_doubts_about_its_design():
    data = linear(24).assign(pair=[f"p{row // 2}" for row in range(24)])
    result = waldboot.regress(data, "y ~ a + pair", test="a", **B)
    few = waldboot.regress(linear(), "y ~ a + b", n_resamples=2, rng=1)
    assert few.recommended == "classical"
    assert "since 2 restrictions need more than 2 resamples" in few.answer[2]
    assert "Caution: 13 coefficients want 130 rows (10 each); there are 24." in result.answer
    lone = data.assign(pair=np.minimum(np.arange(24), 12).astype(str))
    assert waldboot.regress(lone, "y ~ a + C(pair)", test="a", **B).recommended.startswith("wild")


def test_mlm_answers_the_partial_test_if_there_is_one_and_never_by_roys():
    formula = "y + z ~ a + b + c"
    assert waldboot.mlm(linear(), formula).recommended == "manova_hotelling_lawley"
    partial = waldboot.mlm(linear(), formula, test="c")
    assert partial.recommended == "partial_hotelling_lawley"
    assert f"p = {partial.tests[partial.recommended].p_value:.2g}." in partial.answer[1]
    short = waldboot.mlm(linear(8), formula)
    textbook = waldboot.mlm(linear(8), formula, approximation="textbook")
    assert short.tests[short.recommended] == textbook.tests["manova_hotelling_lawley"]
    assert "the textbook's F, since Olive's F needs more" in short.answer[2]


def test_mlm_adds_the_textbook_rows_and_says_where_they_disagree(rng):
    data = pd.DataFrame(rng.normal(size=(26, 5))).add_prefix("y").assign(g=np.arange(26) % 4)
    data["y0"] += 3 * data["g"]
    data["y1"] += 3 * (data["g"] % 2)
    result = waldboot.mlm(data, "y0 + y1 + y2 + y3 + y4 ~ C(g)")
    pillai = waldboot.manova(data, "g", **B).tests["pillai"]
    assert list(result.tests)[3:5] == ["manova_roy", "manova_wilks_textbook"]
    assert result.tests["manova_pillai_textbook"].p_value == pytest.approx(pillai.p_value)
    assert (pillai.reject, result.tests["manova_pillai"].reject) == (True, False)
    assert any("textbook's disagree" in line and "Pillai" in line for line in result.answer)
    assert "disagree" not in waldboot.mlm(linear(), "y + z ~ a + b").summary()


@pytest.mark.parametrize(
    ("formula", "test", "point"),
    [
        ("y ~ a*f", "f", "interaction a:f, so f is tested only where a is 0."),
        ("y ~ a*f", "a", "only where f is 'p'."),
        ("y ~ log(a)*b*f", "b = 1", "only where log(a) is 0 and f is 'p'."),
        ("y ~ a*f", "f, a:f", None),
        ("y ~ a*f", "a:f", None),
        ("y ~ a*f + b", "b", None),
        ("y ~ a*f", None, None),
    ],
)
def test_a_term_that_is_tested_without_its_interaction_draws_a_caution(formula, test, point):
    for result in (
        waldboot.regress(linear(), formula, test=test, **B),
        waldboot.mlm(linear(), formula, test=test and test.removesuffix(" = 1")),
    ):
        cautions = [line for line in result.answer if "interaction" in line]
        assert [point in line for line in cautions] == [True] * bool(point)


@pytest.mark.parametrize("right", ["(.)^2", ".^2", "((a + b + c))^2", "(. - c + c)^2", "( . )**2"])
def test_a_power_of_the_dot_crosses_the_columns(right):
    names = read_model(f"y ~ {right}", linear()[["y", "a", "b", "c"]]).names
    assert names == ["Intercept", "a", "b", "c", "a:b", "a:c", "b:c"]
