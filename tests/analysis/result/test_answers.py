import json
from dataclasses import replace

import pytest
from data_sets import groups

import waldboot
from waldboot.analysis.result import answers
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.rounding import rounded
from waldboot.analysis.settings import Settings

QUESTION = answers.Question("Do they differ?", "that they agree")
METHOD = answers.Method("a fine test", "It holds its level.", "Someone 1999")


def lines(p_value, law="bootstrap", dropped=0, cautions=()):
    findings = Findings(Settings(0.05, 1999, 7), 30, dropped, waldboot.Reading())
    findings.tests["t"] = waldboot.HypothesisTest(1.0, 2.0, p_value <= 0.05, p_value, 0.05, law)
    return answers.answer(findings, "t", QUESTION, METHOD, cautions)


def test_an_answer_has_the_question_the_outcome_the_test_its_cautions_and_a_citation():
    assert lines(0.2, dropped=2, cautions=["It is skewed."]) == [
        "Question: Do they differ?",
        "Answer: The data do not show it at the level 0.05: p = 0.2, with a Monte Carlo standard "
        f"error of {(0.2 * 0.8 / 1999) ** 0.5:.2g}.",
        "Test: A fine test. It holds its level.",
        "Caution: This leaves out 2 rows with a missing value.",
        "Caution: It is skewed.",
        "For a methods section: We tested that they agree, using a fine test (Someone 1999) and "
        f"1,999 resamples (seed 7), in waldboot {waldboot.__version__}.",
    ]


def test_only_a_resampled_p_value_has_a_floor_an_error_or_a_caution_about_the_seed():
    assert lines(1 / 2000)[1].endswith("p = 0.0005, the least that 1,999 resamples can give.")
    assert "another seed" in lines(0.055)[3]
    assert "seed" not in " ".join(lines(0.055, "F(1, 9)"))
    assert lines(1e-30, "F(1, 9)")[1] == "Answer: Yes, at the level 0.05: p < 0.0001."


@pytest.mark.parametrize(
    ("value", "digits", "other", "text"),
    [
        (0.123456, 3, 0.05, "0.123"),
        (0.050025, 2, 0.05, "0.05003"),
        (0.05, 2, 0.05, "0.05"),
        (0.0124, 2, 0.0123, "0.0124"),
        (0.999981, 4, 0.999974, "0.99998"),
        (123456.7, 4, None, "123457"),
        (1.23456e30, 4, None, "1.235e+30"),
    ],
)
def test_rounding_never_hides_on_which_side_a_value_lies(value, digits, other, text):
    assert rounded(value, digits, other) == text


def test_a_short_interval_far_from_zero_keeps_its_ends_apart():
    result = waldboot.one_sample(groups()["x"] + 1e9, rng=1)
    for end in result.intervals.loc[0, ["lower", "upper"]]:
        assert result.summary().count(f"{end:.2f}") >= 2  # in the answer and in the table


def test_the_answer_opens_what_people_read_as_text_and_stays_out_of_the_csv():
    plain = waldboot.correlation(groups(), rng=1)
    result = replace(plain, answer=["Is a_b < 5%?"])
    for format, shown in {
        "text": "Is a_b < 5%?",
        "html": "Is a_b &lt; 5%?",
        "latex": r"Is a\_b \textless{} 5\%?",
    }.items():
        summary = result.summary(format)
        assert summary.index(result.title) < summary.index(shown) < summary.index("Rows used")
    assert json.loads(result.summary("json"))["answer"] == result.answer
    assert result.summary("csv") == plain.summary("csv")
