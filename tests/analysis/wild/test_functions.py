import numpy as np
import pandas as pd
import pytest
from literal_wild import WildTest

import waldboot
from waldboot.methods.wild.procedures import PROCEDURES


def data_set(n, seed=3):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {"a": rng.lognormal(size=n), "b": rng.lognormal(size=n), "y": 2 + rng.standard_normal(n)}
    )


def literal(data, restrictions, values, code):
    x = np.column_stack([np.ones(len(data)), data.drop(columns="y")])
    return WildTest(x, np.array(restrictions, float), np.array(values, float), code)


HYPOTHESES = [
    ("b = 0", [[0, 0, 1]], [0]),
    ("a + b = 1, Intercept = 2", [[0, 1, 1], [1, 0, 0]], [1, 2]),
    ("Intercept = 2, a = 0, b = 0", np.eye(3), [2, 0, 0]),
]


@pytest.mark.parametrize(("number", "code"), list(enumerate(list(PROCEDURES)[::23])))
def test_statistic_p_value_and_theta_equal_the_literal_loop(number, code):
    data, (text, *system) = data_set(6, number), HYPOTHESES[number % 3]
    result, slow = (
        waldboot.wild_test(data, "y ~ a + b", test=text, procedure=code),
        literal(data, *system, code),
    )
    y, thetas = data["y"].to_numpy(), list(slow.thetas())
    assert (result.statistic, result.p_value, result.theta) == pytest.approx(
        (slow.statistic(y), slow.p_value(y), min(thetas)), abs=1e-9, rel=1e-7
    )
    assert result.theta_row is None or thetas[result.theta_row] == pytest.approx(
        min(thetas), abs=1e-9
    )
    test = result.tests["wild"]
    assert test.reject == (test.statistic > test.cutoff * (1 + 1e-9))


@pytest.mark.parametrize(
    "code", ["0:F:r:0:F:T:T", "-1:F:m:2:T:T:T", "3:F:m:2:F:F:T", "3:T:m:2:T:T:T"]
)
def test_a_row_of_leverage_one_gives_the_literal_theta(code):
    data = data_set(7).assign(b=np.eye(7)[2])
    result = waldboot.wild_test(data, "y ~ a + b", test="b = 0", procedure=code)
    assert result.theta == pytest.approx(
        min(literal(data, [[0, 0, 1]], [0], code).thetas()), abs=1e-9
    )


@pytest.mark.parametrize(
    ("one", "other", "equivalent"),
    [
        ("3:F:m:2:F:T:T", "3:F:m:2:F:T:F", True),
        ("2:T:m:0:F:T:F", "2:T:m:0:T:T:F", True),
        ("0:T:m:3:F:F:F", "1:T:m:3:F:F:F", True),
        ("3:T:m:2:F:T:T", "3:T:m:2:F:T:F", False),
        ("2:T:m:2:F:T:F", "2:T:m:2:T:T:F", False),
    ],
)
def test_the_three_equivalences_hold_in_the_literal_loop_and_no_others_are_assumed(
    one, other, equivalent
):
    data = data_set(7)
    tests = [literal(data, [[0, 0, 1]], [0], code) for code in (one, other)]
    first, second = ([test.p_value(data["y"].to_numpy()), *test.thetas()] for test in tests)
    assert np.allclose(first, second, atol=1e-9) == equivalent
    assert (PROCEDURES[one].representative == PROCEDURES[other].representative) == equivalent


@pytest.mark.parametrize("code", ["0:F:r:0:F:F:F", "3:T:m:2:T:T:T", "-1:T:r:4:F:T:F"])
def test_nothing_depends_on_the_units(code):
    data = data_set(10)
    results = [
        waldboot.wild_test(each, "y ~ a + b", test="b", procedure=code)
        for each in (data, data * [1e-8, 1e9, 1e-12])
    ]
    assert len({(round(r.statistic, 7), r.p_value, r.theta, r.theta_row) for r in results}) == 1


def test_it_enumerates_up_to_twelve_rows_and_otherwise_samples_within_its_standard_error():
    assert waldboot.wild_test(data_set(12), "y ~ a + b", rng=5).n_resamples == 4096
    exact, sampled = (
        waldboot.wild_test(data_set(13), "y ~ a + b", n_resamples=each, rng=1)
        for each in (10_000, None)
    )
    assert (exact.enumerated, exact.theta_se, sampled.enumerated, sampled.n_resamples) == (
        True,
        None,
        False,
        2000,
    )
    assert sampled.theta == pytest.approx(exact.theta, abs=3.5 * sampled.theta_se)
    assert sampled.p_value == pytest.approx(exact.p_value, abs=3.5 * sampled.p_value_se)


def test_named_options_replace_their_parts_of_the_code():
    named = {
        "covariance": "uc",
        "multipliers": "rademacher",
        "weights": "HC4",
        "centre": "unrestricted",
    }
    assert waldboot.wild_test(data_set(6), "y ~ a", **named).procedure == "-1:F:r:4:F:T:F"
    assert waldboot.wild_test(data_set(6), "y ~ a").procedure == "3:T:m:2:T:T:T"
    with pytest.raises(ValueError, match="seven parts"):
        waldboot.wild_test(data_set(6), "y ~ a", procedure="5:T:m:2:T:T:T")


def test_the_screen_ranks_all_960_as_single_runs_do_and_the_verdicts_follow_theta():
    data = data_set(8).assign(a=lambda data: data["a"] ** 3)
    screen = waldboot.wild_test(data, "y ~ a + b", screen=True).screen
    assert len(set(screen["procedure"])) == 960
    assert screen["theta"].is_monotonic_decreasing
    best, worst = (
        waldboot.wild_test(data, "y ~ a + b", procedure=screen["procedure"].iloc[at])
        for at in (0, -1)
    )
    assert (best.theta, worst.theta) == pytest.approx(screen["theta"].iloc[[0, -1]].to_list())
    assert "guarantees nothing" in best.verdict
    assert worst.size_one
    assert f"concentrates on row {worst.theta_row}" in worst.verdict


def test_a_failed_assumption_is_named():
    data = data_set(8).assign(a=np.eye(8)[2], b=1 - np.eye(8)[2])
    with pytest.raises(ValueError, match=r"Assumption 1 .* row 2, of leverage 1"):
        waldboot.wild_test(data, "y ~ 0 + a + b", test="a", covariance="HC0")
    screen = waldboot.wild_test(data, "y ~ 0 + a + b", test="a", screen=True).screen
    assert (screen["verdict"] == "Assumption 1 fails").sum() == 5 * 80


def test_too_much_work_is_refused_at_once():
    with pytest.raises(ValueError, match="past the limit"):
        waldboot.wild_test(data_set(5000), "y ~ a + b")
