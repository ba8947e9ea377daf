"""The same question on the same data gets the same cautions and options through any command."""

import numpy as np
import pandas as pd
import pytest
from data_sets import groups, output, refusal
from scipy import stats

import waldboot
from waldboot.methods.groups import catalogue

B = {"n_resamples": 199, "rng": 1}
COMMANDS = {
    "manova": lambda data, **options: waldboot.manova(data, "g", "x", **B, **options),
    "anova": lambda data, **options: waldboot.anova(data, "g", "x", **B, **options),
    "two_sample": lambda data, **options: waldboot.two_sample(data, "g", "x", **B, **options),
    "factorial": lambda data, **options: waldboot.factorial(data, "x ~ g", **B, **options),
}


def apart(first, second):
    """Two groups whose difference is so plain that no seed could decide it."""
    values = [*first, *(np.add(second, 100))]
    return pd.DataFrame({"x": values, "g": ["a"] * len(first) + ["b"] * len(second)})


def spread(n, law=stats.norm):
    return law.ppf((np.arange(n) + 0.5) / n)


def cautions(result):
    return [line for line in result.answer if line.startswith("Caution")]


def all_tests(result):
    return result.tests["g"] if isinstance(result, waldboot.DesignResult) else result.tests


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (apart(spread(7), spread(20)), "Group 'a' has only 7 rows"),
        (apart(spread(8), spread(20)), None),
        (apart(spread(4), spread(20)), "Group 'a' has only 4 rows"),
        (apart(np.ones(9), spread(20)), "'x' is constant in group 'a'"),
        (apart(3 * spread(12, stats.lognorm(1)), spread(40)), "skewed, and group 'a' is small"),
        (apart([np.nan, *spread(12)], spread(20)), "leaves out 1 row"),
    ],
)
def test_two_groups_get_the_same_cautions_from_every_command(data, words):
    first, *others = (cautions(command(data)) for command in COMMANDS.values())
    assert [words in line for line in first] == ([True] if words else [])
    assert others == [first] * 3


@pytest.mark.parametrize("n", [7, 8])
def test_subjects_are_few_below_the_same_number_as_rows(rng, n):
    data = pd.DataFrame({"before": spread(n), "after": rng.permutation(spread(n)) + 100})
    results = (
        waldboot.one_sample(data, "after - before", **B),
        waldboot.repeated(data, "before + after ~ time", within="time", **B),
    )
    assert ["With so few" in " ".join(cautions(each)) for each in results] == [n < 8] * 2


def test_every_command_gives_the_same_pairs_and_the_same_tests_that_draw_nothing():
    data = groups((12, 15))
    first, *others = (
        command(data, tests="all", pairwise=True, reference="a", df=9)
        for command in COMMANDS.values()
    )
    exact = {name: t.p_value for name, t in first.tests.items() if t.law != "bootstrap"}
    assert len(exact) > 15
    for other in others:
        assert all_tests(other).keys() == catalogue.entries().keys()
        assert {name: all_tests(other)[name].p_value for name in exact} == pytest.approx(exact)
        pd.testing.assert_frame_equal(other.pairwise, first.pairwise)
        assert other.answer[2].partition(".")[0] == first.answer[2].partition(".")[0]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_answers_for_another_location_with_the_chosen_dispersion(command):
    data = groups((12, 15))
    result = COMMANDS[command](data, location="median", dispersion="pooled")
    a, b = (part["x"] for _, part in data.groupby("g"))
    variance = (11 * a.var() + 14 * b.var()) / 25 * (1 / 12 + 1 / 15)
    assert result.recommended == "bickel_ren"
    assert "median of x" in result.answer[0]
    statistic = all_tests(result)["bickel_ren"].statistic
    assert statistic == pytest.approx((a.median() - b.median()) ** 2 / variance)
    assert list(result.estimates["estimate"]) == pytest.approx([a.median(), b.median()])
    assert "lower" not in result.estimates
    assert f"by {abs(a.median() - b.median()):.3g}" in result.results_sentence


def test_a_test_of_one_factor_changes_no_digit_or_level_of_a_formulas_other_tests():
    fewer, more = (
        COMMANDS["factorial"](groups(), tests=tests, check_level=True, level_runs=40, alpha=0.5)
        for tests in ("johansen", "johansen welch bickel_ren")
    )
    assert list(more.tests["g"]) == ["recommended", "johansen", "welch", "bickel_ren"]
    assert fewer.tests["g"].items() <= more.tests["g"].items()
    pd.testing.assert_frame_equal(more.levels.head(2), fewer.levels)


def test_one_sample_takes_every_test_that_has_a_meaning_for_it():
    x = groups()["x"]
    result = waldboot.one_sample(x, null=10, tests="all", **B)
    student = stats.ttest_1samp(x, 10)
    assert result.tests["johansen"].p_value == pytest.approx(student.pvalue)
    for name in ("wald_parametric", "mats_wild", "anova_type", "large_sample", "bootstrap_cutoff"):
        assert result.tests[name].statistic == pytest.approx(student.statistic**2)
    assert result.not_run["welch"] == "it compares two or more groups"


def test_the_commands_have_those_options_and_several_factors_refuse_them(folder):
    groups().assign(h=lambda data: data.index % 2).to_csv("data.csv", index=False)
    assert len(output("factorial", "data.csv", "x ~ g", "--pairwise")["pairwise"]) == 6
    added = output("one-sample", "data.csv", "--response", "x", "--tests", "johansen")
    assert added["tests"][-1]["test"] == "johansen"
    line = refusal("factorial", "data.csv", "x ~ g*h", "--pairwise")
    assert "pairwise applies to the groups of a single factor, and the formula has g and h" in line
