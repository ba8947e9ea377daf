import pytest
from comparisons import made_up

from waldboot.reporting.comparison.evidence import Evidence
from waldboot.reporting.comparison.ranking import rank


def ranked(results, **options):
    return rank(Evidence.of(made_up(results, **options)))


@pytest.mark.parametrize(
    ("odd_levels", "standing"),
    [
        ([0.075] * 20, "holds"),
        ([0.11, 0.019, 0], "holds"),
        ([0.111], "liberal"),
        ([0.076] * 2, "liberal"),
        ([0.02] * 20, "holds"),
        ([0.019] * 3, "conservative"),
        ([0.2, 0, 0, 0], "liberal"),
    ],
)
def test_the_bounds_on_the_level(odd_levels, standing):
    levels = [0.05] * (20 - len(odd_levels)) + odd_levels
    [score] = ranked({"a": [(level, 0.5) for level in levels]}).scores
    assert (score.standing, score.highest) == (standing, max(levels))
    assert levels[score.worst] == max(levels)


def test_level_comes_before_power():
    pairs = {
        "wild": (0.4, 0.9),
        "loose": (0.08, 0.1),
        "timid": (0.01, 0.8),
        "weak": (0.05, 0.3),
        "strong": (0.07, 0.4),
    }
    ranking = ranked({test: [pair] for test, pair in pairs.items()})
    assert [each.test for each in ranking.scores] == ["strong", "weak", "timid", "loose", "wild"]


def test_a_test_gains_nothing_by_running_only_where_power_is_easy():
    ranking = ranked(
        {
            "picky": [(0.05, 0.8), (0.05, 0.8), None],
            "general": [(0.05, 0.9), (0.05, 0.9), (0.05, 0)],
            "narrow": [(0.05, 1), None, None],
            "absent": [None] * 3,
        }
    )
    assert [each.test for each in ranking.scores] == ["general", "picky", "narrow", "absent"]
    picky = ranking.of("picky")
    assert picky.adjusted > ranking.reference.adjusted
    assert (picky.gap, picky.common) == (pytest.approx(-0.1), 2)


def test_the_bounds_follow_each_scenarios_nominal_level():
    results = {"a": [(0.1, 0.5), (0.03, 0.5)]}
    [score] = ranked(results, vary=lambda place: {"alpha": [0.1, 0.01][place]}).scores
    assert (score.not_above, score.worst) == (0.5, 1)


def test_scenarios_that_differ_only_in_their_shifts_count_as_one_null():
    results = {"a": [(0.05, 0.2), (0.05, 0.6)]}
    [score] = ranked(results, vary=lambda place: {"sizes": [8, 8], "shifted": place + 1}).scores
    assert (score.scenarios, score.adjusted) == (1, pytest.approx(0.4))
