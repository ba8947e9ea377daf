import numpy as np
from data_sets import linear

import waldboot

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
    assert (list(short.tests), short.recommended) == (["manova_roy"], None)
    assert "the textbook approximation needs fewer" in short.answer[1]
