import literal
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.multivariate.manova import MANOVA

from waldboot.methods import manova
from waldboot.methods.arrays import SingularError
from waldboot.methods.quantiles import corrected_level
from waldboot.methods.resampling import Weights, counts

DESIGNS = [(1, (8, 9, 14)), (3, (10, 17)), (2, (9, 12, 20)), (3, (8, 9, 10, 11, 12))]
SEEDS = st.integers(0, 10**6)


def draw(rng, m, sizes, *batch):
    return [(1 + i) * rng.exponential(size=(*batch, m, n)) for i, n in enumerate(sizes)]


def counts_for(samples, dtype=np.float64):
    return [
        Weights(counts, sample.shape[-1], 80, np.random.SeedSequence(i), dtype=dtype)
        for i, sample in enumerate(samples)
    ]


def five_tests(samples, dtype=np.float64):
    groups = manova.Groups(samples)
    sample, df = groups.bootstrap(counts_for(samples, dtype)), min(groups.sizes)
    level = corrected_level(0.05, groups.dimension, 80)
    return {
        "classical": manova.classical_test(groups, 0.05, df),
        "bootstrap_cutoff": manova.bootstrap_cutoff_test(groups, sample, level),
        "large_sample": manova.large_sample_test(groups, 0.05, df),
        "prediction_region": manova.identity_prediction_test(sample, 0.95),
        "bickel_ren": manova.identity_bickel_ren_test(sample, 0.95),
    }


def assert_same(one, other, names, rtol=1e-7):
    for name in names:
        np.testing.assert_allclose(one[name].statistic, other[name].statistic, rtol)
        np.testing.assert_allclose(one[name].cutoff, other[name].cutoff, rtol)


@pytest.mark.parametrize(("m", "sizes"), DESIGNS)
def test_batched_tests_equal_literal_ones(rng, m, sizes):
    samples = draw(rng, m, sizes, 3)
    found = five_tests(samples)
    drawn = [literal.matrix_of(weights) for weights in counts_for(samples)]
    for run in range(3):
        for name, pair in literal.manova_tests([s[run].T for s in samples], drawn, 0.05).items():
            cutoff = np.broadcast_to(found[name].cutoff, 3)[run]
            np.testing.assert_allclose((found[name].statistic[run], cutoff), pair)


@pytest.mark.parametrize(("m", "sizes"), DESIGNS[1:])
def test_pooled_wald_equals_scaled_hotelling_lawley_trace(rng, m, sizes):
    """Theorem 2, (n − p)U = t₀, with U from statsmodels."""
    samples, p = draw(rng, m, sizes), len(sizes)
    cell_means = np.repeat(np.eye(p), sizes, axis=0)
    equal_means = np.column_stack([np.eye(p - 1), -np.ones(p - 1)])
    fit = MANOVA(np.hstack(samples).T, cell_means).mv_test([("groups", equal_means)])
    trace = fit.results["groups"]["stat"].loc["Hotelling-Lawley trace", "Value"]
    assert five_tests(samples)["classical"].statistic == pytest.approx((sum(sizes) - p) * trace)


def test_classical_test_of_one_variable_equals_scipy_anova(rng):
    samples = draw(rng, 1, (8, 9, 14))
    expected = stats.f_oneway(*(sample[0] for sample in samples))
    test = manova.classical_test(manova.Groups(samples), alpha=expected.pvalue, df=31 - 3)
    assert test.statistic / 2 == pytest.approx(expected.statistic)
    assert test.cutoff == pytest.approx(test.statistic)


def test_large_sample_statistic_of_one_variable_equals_scipy_welch_t_squared(rng):
    samples = draw(rng, 1, (8, 15))
    welch = stats.ttest_ind(samples[0][0], samples[1][0], equal_var=False)
    assert five_tests(samples)["large_sample"].statistic == pytest.approx(welch.statistic**2)


@given(SEEDS)
def test_tests_with_an_estimated_dispersion_are_affine_invariant(seed):
    rng = np.random.default_rng(seed)
    samples, a = draw(rng, 3, (9, 12, 20)), rng.normal(size=(3, 3)) + 4 * np.eye(3)
    shift = 100 * rng.normal(size=(3, 1))
    moved = five_tests([a @ sample + shift for sample in samples])
    assert_same(five_tests(samples), moved, ["classical", "bootstrap_cutoff", "large_sample"])


@given(SEEDS)
def test_identity_tests_are_invariant_to_rotation_but_not_to_units(seed):
    rng = np.random.default_rng(seed)
    samples, rotation = draw(rng, 3, (9, 12, 20)), stats.ortho_group.rvs(3, random_state=rng)
    before = five_tests(samples)
    assert_same(before, five_tests([rotation @ s + 5 for s in samples]), before)
    stretched = five_tests([np.diag([1, 1, 50]) @ s for s in samples])["bickel_ren"]
    ratio = before["bickel_ren"].statistic / before["bickel_ren"].cutoff
    assert stretched.statistic / stretched.cutoff != pytest.approx(ratio)


@given(SEEDS, st.permutations(range(4)))
def test_wald_statistics_do_not_depend_on_the_order_of_groups(seed, order):
    samples = draw(np.random.default_rng(seed), 2, (9, 12, 20, 7))
    shuffled = five_tests([samples[i] for i in order])
    assert_same(five_tests(samples), shuffled, ["classical", "large_sample"])


@pytest.mark.parametrize("offset", [0, 1e6])
def test_float32_resampling_equals_float64_wherever_the_means_lie(rng, offset):
    samples = [s + offset * i for i, s in enumerate(draw(rng, 5, (200, 400, 600), 20))]
    single, double = five_tests(samples, np.float32), five_tests(samples)
    assert_same(single, double, single, rtol=1e-5)
    assert (single["bickel_ren"].cutoff != double["bickel_ren"].cutoff).any()


def test_copies_of_one_group_are_never_rejected(rng):
    tests = five_tests(3 * [rng.normal(size=(2, 15))])
    assert not any(test.rejects for test in tests.values())
    assert [name for name, test in tests.items() if test.statistic] == ["prediction_region"]


def test_more_variables_than_cases_leaves_only_the_identity_tests(rng):
    samples = draw(rng, 30, (6, 7))
    groups = manova.Groups(samples)
    with pytest.raises(SingularError, match="pooled covariance"):
        manova.classical_test(groups, 0.05, 6)
    assert manova.identity_bickel_ren_test(groups.bootstrap(counts_for(samples)), 0.95).cutoff > 0


@pytest.mark.parametrize("sizes", [(10,), (10, 1)])
def test_too_few_groups_or_cases_are_refused(rng, sizes):
    with pytest.raises(ValueError, match="two or more"):
        manova.Groups(draw(rng, 2, sizes))
