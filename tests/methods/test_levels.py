import pytest
from scipy import stats

from waldboot.methods.levels import (
    WIDE,
    Level,
    multiple,
    standing,
    standing_rule,
    verdict,
    verdict_rule,
)


@pytest.mark.parametrize(
    ("errors", "expected"),
    [(56, "conservative"), (57, "holds"), (133, "holds"), (134, "liberal")],
)
def test_the_usual_band_is_a_fifth_and_two_standard_errors(errors, expected):
    """With 1900 runs the standard error is 0.005, so the band runs from 0.03 to 0.07."""
    assert verdict(Level(errors / 1900, 0.05, 1900)) == expected


@pytest.mark.parametrize("runs", [2, 20, 99])
def test_few_runs_show_only_what_an_exact_binomial_test_shows(runs):
    for errors in range(min(runs, 20) + 1):
        plain = stats.binomtest(errors, runs, 0.06, alternative="greater").pvalue < 0.01
        expected = "liberal" if plain else "too few runs"
        assert verdict(Level(errors / runs, 0.05, runs)) == expected


def test_five_expected_events_of_the_rarer_kind_are_enough():
    assert verdict(Level(0.05, 1 - 0.95, 100)) == verdict(Level(0.95, 0.95, 100)) == "holds"
    assert verdict(Level(0.95, 0.95, 99)) == "too few runs"


def test_the_wide_band_takes_the_estimates_as_they_stand():
    found = [verdict(Level(rate, 0.05, 10), WIDE) for rate in (0.0199, 0.02, 0.075, 0.0751)]
    assert found == ["conservative", "holds", "holds", "liberal"]


@pytest.mark.parametrize(
    ("odd", "expected"),
    [
        ([0.08] * 5 + [0.02] * 10, "holds"),
        ([0.08] * 6 + [0.02] * 11, "liberal"),
        ([0.02] * 11, "conservative"),
        ([0.12], "holds"),
        ([0.121], "liberal"),
    ],
)
def test_the_shares_and_the_ceiling_across_scenarios(odd, expected):
    rates = odd + [0.05] * (100 - len(odd))
    assert standing(Level(rate, 0.05, 1900) for rate in rates).verdict == expected


def test_a_standing_counts_and_measures_the_misses():
    levels = [Level(0.17, 0.05, 1900), Level(0.08, 0.05, 1900), Level(0.01, 0.05, 1900)]
    found = standing([*levels, Level(0.1, 0.1, 1900)])
    assert (found.scenarios, found.liberal, found.conservative, found.extreme) == (4, 2, 1, 1)
    assert (found.excess, found.shortfall) == pytest.approx(((2 + 0.2) / 4, 0.4 / 4))


def test_a_method_never_holds_on_too_few_runs():
    assert standing([Level(0.05, 0.05, 1900), Level(0.05, 0.05, 20)]).verdict == "too few runs"


def test_the_words_give_the_limits_that_are_applied():
    assert "is more than 2 standard errors above 1.2α" in verdict_rule()
    assert "is above 0.075, and conservative if it is below 0.02." in verdict_rule(0.05, WIDE)
    assert "more than 5% of them, or if its error rate is above 0.11" in standing_rule(0.05, WIDE)


def test_a_multiple_of_a_nominal_rate_that_varies_is_written_with_alpha():
    assert [multiple(factor, None) for factor in (1, 2)] == ["α", "2α"]
