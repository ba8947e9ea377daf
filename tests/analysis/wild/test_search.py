import json

import numpy as np
import pandas as pd
import pytest
from literal_wild import WildTest

import waldboot
from waldboot.analysis.wild.size import verdict

DATA = pd.DataFrame(
    {"x": [0.3, 0.9, np.nan, 1.4, 0.5, 6.0, 2.2], "y": [1.0, 2.5, 0.1, 0.7, 1.9, 3.0, 2.2]},
    index=list("abcdefg"),
)


def searched(data=DATA, **options):
    return waldboot.wild_test(data, "y ~ x", worst_case=True, **{"rng": 1} | options)


@pytest.mark.slow
def test_the_literal_test_rejects_at_the_reported_rate_under_the_reported_variances(rng):
    code = "2:F:r:2:F:F:T"
    result = searched(procedure=code)
    table = result.worst_case_variances
    assert list(table["row"]) == list("abdefg")
    assert table["variance"].sum() == pytest.approx(1)
    x = np.column_stack([np.ones(6), DATA["x"].dropna()])
    slow, deviations = WildTest(x, np.eye(2)[1:], np.zeros(1), code), np.sqrt(table["variance"])
    rate = np.mean([slow.p_value(y) < 0.05 for y in [deviations] * rng.standard_normal((300, 6))])
    ours = result.worst_case_rate
    assert 0.15 < ours < 0.9
    assert rate == pytest.approx(ours, abs=3.5 * (ours * (1 - ours) / 300) ** 0.5)
    assert result.worst_case_se == pytest.approx((ours * (1 - ours) / 2000) ** 0.5)


def test_a_test_of_size_one_is_driven_to_reject_nearly_always():
    result = searched(procedure="0:F:r:0:F:F:T")
    assert result.theta < 0.05 < 0.95 < result.worst_case_rate
    assert result.worst_case_variances.set_index("row")["variance"].max() > 0.98


def test_the_search_ignores_the_responses_and_its_seed_repeats_it():
    first = searched(rng=None)
    again = searched(DATA.assign(y=np.arange(7.0) ** 3), rng=first.seed)
    assert again.worst_case_rate == first.worst_case_rate
    pd.testing.assert_frame_equal(again.worst_case_variances, first.worst_case_variances)


def test_the_option_adds_to_the_output_and_changes_no_digit_of_the_rest():
    plain = json.loads(waldboot.wild_test(DATA, "y ~ x", n_resamples=50, rng=1).summary("json"))
    more = json.loads(searched(n_resamples=50).summary("json"))
    assert more.keys() - plain.keys() == {f"worst_case_{x}" for x in ("rate", "se", "variances")}
    assert {key for key in plain if plain[key] != more[key]} <= {"notes", "verdict"}


@pytest.mark.parametrize(
    ("theta", "rate", "words"),
    [
        (0.2, 0.149, "passes this check"),
        (0.2, 0.15, "Do not trust this test. ϑ is not below alpha, but"),
        (0.01, 0.1, "do not bear this out"),
    ],
)
def test_the_verdict_weighs_theta_and_the_rate(theta, rate, words):
    assert words in verdict(theta, 0.05, "a", rate)


@pytest.mark.parametrize(
    ("rows", "resamples", "message"), [(400, None, "fewer resamples"), (1001, 20, "1,001 rows")]
)
def test_a_search_that_would_take_too_long_is_refused(rng, rows, resamples, message):
    data = pd.DataFrame(rng.standard_normal((rows, 2)), columns=["x", "y"])
    with pytest.raises(waldboot.InputError, match=message):
        searched(data, n_resamples=resamples)
