import re

import pytest

from waldboot import InputError
from waldboot.analysis.means.layout import Factor
from waldboot.analysis.means.written_contrast import as_written, level_named, weights_of

WORDS = ["control", "low", "high"]
DIGITS = ["0", "2", "10"]
SIGNED = ["-1", "0", "1"]
ODD = ["pre", "post", "pre-post", "low dose", "a+b (2)", "it's 1/2"]


@pytest.mark.parametrize(
    ("levels", "text", "weights"),
    [
        (WORDS, "low + high - 2*control", [-2, 1, 1]),
        (WORDS, "(low+high)/2-control", [-1, 0.5, 0.5]),
        (WORDS, "-control + .25 * low + high*3/4", [-1, 0.25, 0.75]),
        (WORDS, "high − low = 0", [0, -1, 1]),
        (WORDS, "(high - low) - (low - control)", [1, -2, 1]),
        (DIGITS, "2 + 10 - 2*0", [-2, 1, 1]),
        (DIGITS, "2*10 - 2*2", [0, -2, 2]),
        (DIGITS, "(2 + 10)/2 - 0", [-1, 0.5, 0.5]),
        (DIGITS, "1/2*10 + 2/2 - 0.0", [-1, 0.5, 0.5]),
        (DIGITS, "'10'*2 - 2*`0`", [-2, 0, 2]),
        (SIGNED, "1 - -1", [-1, 0, 1]),
        (SIGNED, "-1 + 1 - 2*0", [1, -2, 1]),
        (SIGNED, '-1*0 + "-1"', [1, -1, 0]),
        (ODD, "pre-post - low  dose", [0, 0, 1, -1, 0, 0]),
        (ODD, "pre - post", [1, -1, 0, 0, 0, 0]),
        (ODD, "a+b (2) - it's 1/2", [0, 0, 0, 0, 1, -1]),
        (ODD, "'low dose'-`a+b (2)`", [0, 0, 0, 1, -1, 0]),
    ],
)
def test_a_contrast_has_the_weights_that_it_spells(levels, text, weights):
    assert weights_of(text, Factor("f", levels)).tolist() == weights


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("low + high - control", "does not sum to zero: its weights add up to 1."),
        ("0.333*low + 0.666*high - control", "add up to -0.001"),
        ("low - low", "is zero"),
        ("0*high", "is zero"),
        ("1 - 1", "names no level of 'f'"),
        ("", "lacks a level"),
        ("low -", "lacks a level"),
        ("hihg - low", "'hihg', which is no level of 'f'. Did you mean 'high'?"),
        ("low + high - 2 control", "Write * between"),
        ("high - low - 1", "not a level times a number"),
        ("high*low - control", "not a level times a number"),
        ("high/low", "divides by a level"),
        ("(high - low)/0", "or by zero"),
        ("(high - low", "closing parenthesis"),
        ("high - low)", "cannot be read from ')'"),
        ("1e999*high - 1e999*low", "not finite"),
        pytest.param("(" * 5000, "deep", id="deep"),
    ],
)
def test_what_is_no_contrast_is_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=re.escape(cause)):
        weights_of(text, Factor("f", WORDS))


def test_the_name_of_a_difference_reads_back_as_that_difference():
    factor = Factor("f", [*ODD, "-1", 'a "b"-c'])
    for place, level in enumerate(factor.levels[1:], start=1):
        weights = weights_of(f"{as_written(level)} - pre", factor)
        assert (weights[0], weights[place], abs(weights).sum()) == (-1, 1, 2)


def test_a_level_is_found_by_its_number_or_in_quotes():
    factor = Factor("f", DIGITS)
    assert [level_named(factor, each) for each in (0, 2.0, "'10'")] == DIGITS
    with pytest.raises(InputError, match=r"no level '5'\. The choices are 0, 2, 10"):
        level_named(factor, 5)
