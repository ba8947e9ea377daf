import literal
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, stats
from statsmodels.multivariate.manova import MANOVA
from statsmodels.stats import multivariate

from waldboot.methods.arrays import SingularError
from waldboot.methods.groups import wald
from waldboot.methods.groups.contrasts import Groups
from waldboot.methods.groups.locations import Mean, Median, TrimmedMean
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
    groups = Groups(samples)
    sample, df = groups.bootstrap(counts_for(samples, dtype)), min(groups.sizes)
    level = corrected_level(0.05, groups.dimension, 80)
    return {
        "classical": wald.classical_test(groups, 0.05, df),
        "bootstrap_cutoff": wald.bootstrap_cutoff_test(groups, sample, level),
        "large_sample": wald.large_sample_test(groups, 0.05, df),
        **wald.region_tests(groups, sample, "identity", 0.95)._asdict(),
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
    test = wald.classical_test(Groups(samples), alpha=expected.pvalue, df=31 - 3)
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


def test_one_and_two_sample_statistics_equal_statsmodels_hotelling(rng):
    first, second = draw(rng, 3, (10, 17))
    one = wald.classical_test(Groups([first]), 0.05, 9)
    assert one.statistic == pytest.approx(multivariate.test_mvmean(first.T).t2)
    two = wald.classical_test(Groups([first, second]), 0.05, 25)
    assert two.statistic == pytest.approx(multivariate.test_mvmean_2indep(first.T, second.T).t2)


LOCATIONS = {
    Mean(): lambda rows: rows.mean(axis=0),
    Median(): lambda rows: np.median(rows, axis=0),
    TrimmedMean(0.25): lambda rows: stats.trim_mean(rows, 0.25),
}


@pytest.mark.parametrize("location", LOCATIONS)
@pytest.mark.parametrize("choice", [*wald.DISPERSIONS, "given"])
@pytest.mark.parametrize("sizes", [(15,), (9, 12, 20)])
def test_every_location_and_dispersion_equals_the_literal_tests(rng, location, choice, sizes):
    samples, p = draw(rng, 2, sizes), len(sizes)
    rows, counts = [each.T for each in samples], counts_for(samples)
    a = literal.contrast_matrix(p, 2) if p > 1 else np.eye(2)
    drawn = zip(*map(literal.matrix_of, counts), strict=True)
    estimate, *stars = (
        a @ np.concatenate([LOCATIONS[location](group) for group in groups])
        for groups in (rows, *(map(literal.resample, rows, each) for each in drawn))
    )
    own = [np.cov(sample) for sample in samples]
    common = sum((n - 1) * s for n, s in zip(sizes, own, strict=True)) / (sum(sizes) - p)
    per_group = a @ linalg.block_diag(*(s / n for s, n in zip(own, sizes, strict=True))) @ a.T
    matrix = {
        "identity": np.eye(len(a)),
        "diagonal": np.diag(np.diag(per_group)),
        "pooled": a @ linalg.block_diag(*(common / n for n in sizes)) @ a.T,
        "per_group": per_group,
        "bootstrap": np.cov(np.transpose(stars)),
        "given": np.eye(len(a)) + 0.5,
    }[choice]
    expected_level = 0.95 if choice in ("identity", "given") else literal.q_b(0.05, len(a), 80)
    expected = literal.region_tests(estimate, np.array(stars), matrix, expected_level, 0 * estimate)

    groups, choice = Groups(samples, location), matrix if choice == "given" else choice
    level = wald.usual_level(choice, 0.05, groups.dimension, 80)
    found = wald.region_tests(groups, groups.bootstrap(counts), choice, level)
    for name, test in found._asdict().items():
        np.testing.assert_allclose((test.statistic, test.cutoff), expected[name])


@pytest.mark.parametrize(
    ("m", "choice", "reason"),
    [
        (12, "pooled", "too few to pool"),
        (6, "per_group", "must all exceed m = 6"),
        (12, "bootstrap", "span only 11 of 12"),
        (80, "bootstrap", "B = 80 must exceed the 80"),
        (2, "spherical", "none of identity"),
        (2, np.eye(3), "must be 2 × 2"),
        (2, np.array([[1.0, 2], [2, 1]]), "positive definite"),
        (2, np.array([[2.0, 0], [1, 2]]), "symmetric"),
    ],
)
def test_a_dispersion_without_an_inverse_is_refused_with_the_reason(rng, m, choice, reason):
    groups = Groups(draw(rng, m, (6, 7)))
    with pytest.raises(ValueError, match=reason):
        wald.region_tests(groups, groups.bootstrap(counts_for(groups.samples)), choice, 0.95)


@pytest.mark.parametrize("test", [wald.classical_test, wald.large_sample_test])
def test_an_f_cutoff_for_medians_is_refused_with_the_reason(rng, test):
    with pytest.raises(ValueError, match="holds only for means"):
        test(Groups(draw(rng, 2, (9, 9)), Median()), 0.05, 9)


def test_a_constant_variable_leaves_only_the_identity(rng):
    groups = Groups([np.vstack([each, np.ones(9)]) for each in draw(rng, 1, (9, 9))])
    sample = groups.bootstrap(counts_for(groups.samples))
    for choice in wald.DISPERSIONS[1:]:
        with pytest.raises(SingularError):
            wald.region_tests(groups, sample, choice, 0.95)
    assert wald.region_tests(groups, sample, "identity", 0.95).bickel_ren.cutoff > 0


def test_a_group_of_one_is_refused(rng):
    with pytest.raises(ValueError, match=r"two or more cases, but the sizes are \[10, 1\]"):
        Groups(draw(rng, 2, (10, 1)))
