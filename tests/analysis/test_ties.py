import numpy as np
import pytest

import waldboot

REGIONS = ("prediction_region", "hybrid", "bickel_ren")


def holds(result, method, null):
    row = result.intervals.set_index("method").loc[method]
    return row["lower"] <= null <= row["upper"]


@pytest.mark.parametrize("dispersion", ["bootstrap", "identity"])
@pytest.mark.slow
def test_decision_region_and_interval_agree_where_medians_tie_with_the_null(dispersion):
    tied = 0
    for seed in range(25):
        values = np.random.default_rng(seed).integers(0, 8, 21) / 10
        options = {"dispersion": dispersion, "n_resamples": 600, "rng": seed}
        null = round(np.median(values) + 0.2, 1)
        result = waldboot.bootstrap(values, np.median, null=null, **options)
        for name in REGIONS:
            test = result.tests[name]
            assert result.regions[name].contains(null) == holds(result, name, null) != test.reject
            tied += test.cutoff < test.statistic < test.cutoff * (1 + 1e-9)
    assert tied  # by rounding alone, which is the case at issue


def test_a_two_sample_interval_holds_zero_just_when_its_test_does_not_reject():
    decisions = set()
    for seed in range(30):
        first, second = np.random.default_rng(seed).integers(0, 6, (2, 15)) / 10
        result = waldboot.two_sample([first + 0.2, second], location="median", rng=seed)
        for name in ("prediction_region", "bickel_ren"):
            assert holds(result, name, 0) != result.tests[name].reject
            decisions.add(result.tests[name].reject)
    assert decisions == {True, False}


def test_an_interval_at_a_corrected_level_that_differs_from_its_test_is_explained():
    values = np.random.default_rng(1).standard_normal(30)
    options = {"dispersion": "identity", "n_resamples": 100, "rng": 1}
    edge = waldboot.bootstrap(values, np.mean, **options).regions["bickel_ren"]
    null = edge.centre[0] + 1.0001 * np.sqrt(edge.cutoff)
    result = waldboot.bootstrap(values, np.mean, null=null, **options)
    assert result.tests["bickel_ren"].reject
    assert holds(result, "bickel_ren", null)
    assert any("corrected for their number" in note for note in result.notes)
