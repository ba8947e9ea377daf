import numpy as np
import pytest
from data_sets import groups
from scipy import stats

import waldboot

DATA = groups((30,))[["x", "y", "z"]]
ENDS = ["lower", "upper"]


def test_one_samples_t_intervals_equal_scipys_whatever_the_null():
    table = waldboot.one_sample(DATA, null=[0, 10, -7], rng=1).intervals
    theirs = np.transpose(stats.ttest_1samp(DATA, 0).confidence_interval())
    np.testing.assert_allclose(table.query("method == 'student_t'")[ENDS], theirs)
    np.testing.assert_allclose(table["estimate"], np.repeat(DATA.mean(), 2))


def test_the_joint_intervals_of_independent_normal_means_are_sidaks(rng):
    values = rng.standard_normal((400, 5))
    table = waldboot.one_sample(values, rng=1).intervals.query("method == 'max_t'")
    cutoffs = (table["upper"] - table["estimate"]) / stats.sem(values)
    np.testing.assert_allclose(cutoffs, stats.t.isf((1 - 0.95**0.2) / 2, 399), atol=0.12)


@pytest.mark.parametrize(
    ("location", "method"), [("mean", "recommended"), ("median", "bickel_ren")]
)
def test_the_answer_rejects_just_the_values_outside_its_interval(location, method):
    def run(null):
        return waldboot.one_sample(DATA, "x", null=null, location=location, rng=1)

    ends = run(0).intervals.set_index("method").loc[method]
    step = (ends["upper"] - ends["lower"]) / 1000
    for end, outwards in (("lower", -step), ("upper", step)):
        for side in (-1, 1):
            result = run(ends[end] + side * outwards)
            assert result.tests[result.recommended].reject == (side > 0)
    assert f"The {location} is" in result.answer[2]


def test_a_constant_response_or_few_resamples_leave_one_sample_a_stand_in():
    result = waldboot.one_sample(DATA.assign(y=1.0), rng=1)
    assert result.recommended == "bickel_ren"
    assert "'y' is constant" in result.not_run["max_t"]
    assert waldboot.one_sample(DATA, n_resamples=10).recommended == "classical"
