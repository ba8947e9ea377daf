"""The families of Chapters 5 to 11. tests/reporting compares each with a printed table."""

import tracemalloc

import literal
import numpy as np
import pytest
import toy
from scipy import stats

from waldboot.simulation.engine.runner import Runner
from waldboot.simulation.families.anova import Anova
from waldboot.simulation.families.hd_manova import HdManova
from waldboot.simulation.families.hd_one_sample import HdOneSample
from waldboot.simulation.families.hd_two_sample import HdTwoSample
from waldboot.simulation.families.manova import Manova
from waldboot.simulation.families.pooled_t import PooledT
from waldboot.simulation.families.two_sample import TwoSample


def first_rate(cell, runs):
    return cell.measures()[0].estimate(Runner(cell, 1).compute(range(runs)).outcomes)


@pytest.mark.parametrize(
    ("cov_type", "a"),
    [(1, np.eye(3)), (2, np.diag(np.sqrt([1, 2, 3]))), (3, 0.4 + 0.6 * np.eye(3))],
)
def test_one_sample_is_the_literal_matrix_times_w_plus_delta(cov_type, a):
    [w], [y] = (
        HdOneSample(n=5, m=3, **given).draw(np.random.default_rng(1), 2)
        for given in ({}, {"cov_type": cov_type, "psi": 0.4, "delta": 2})
    )
    np.testing.assert_allclose(y, a @ w + 2)


def test_trim_counts_only_for_a_trimmed_mean():
    assert HdOneSample(n=5, m=2, trim=0.1).identity() == HdOneSample(n=5, m=2).identity()
    assert HdOneSample(n=5, m=2, trim=0.1, location="trimmed_mean").estimator.proportion == 0.1


def test_psi_defaults_to_one_over_root_m_and_counts_only_for_type_3():
    assert HdOneSample(n=5, m=25, cov_type=3).psi == 0.2
    assert HdOneSample(n=5, m=25, psi=0.3).identity() == HdOneSample(n=5, m=25).identity()


@pytest.mark.parametrize(("cov_type", "last_variances"), [(1, (1, 9)), (2, (2, 18)), (3, (1, 18))])
def test_two_samples_have_the_stated_moments(rng, cov_type, last_variances):
    samples = TwoSample(n1=40_000, n2=50_000, m=2, sigma=3, delta=1, cov_type=cov_type).draw(rng, 1)
    np.testing.assert_allclose([each[0, 1].var() for each in samples], last_variances, rtol=0.03)
    np.testing.assert_allclose([each.mean() for each in samples], [1, 0], atol=0.05)


def test_swapping_exchanges_the_laws_and_keeps_the_sizes(rng):
    samples = HdTwoSample(n1=40_000, n2=50_000, m=2, delta=1, cov_type=3, B=2, swapped=True).draw(
        rng, 1
    )
    moments = [(each.shape[-1], each.mean(), each[0, 1].var()) for each in samples]
    np.testing.assert_allclose(moments, [(40_000, 0, 2), (50_000, 1, 1)], atol=0.05)


@pytest.mark.parametrize(
    ("kind", "skews"), [("type1", [0] * 4), ("type2", [2] * 4), ("type3", [0, 0, 2, 2])]
)
def test_anova_groups_have_the_stated_moments(rng, kind, skews):
    cell = Anova(distribution=kind, sizes=[200_000] * 4, means=[1, 0, 0, 5], sds=[1, 2, 2, 3])
    samples = np.concatenate(cell.draw(rng, 1))[:, 0]
    np.testing.assert_allclose(samples.mean(axis=1), cell.means, atol=0.03)
    np.testing.assert_allclose(samples.std(axis=1), cell.sds, rtol=0.02)
    np.testing.assert_allclose(stats.skew(samples, axis=1), skews, atol=0.1)


def test_two_sample_cutoffs_have_chapter_8s_degrees_of_freedom(rng):
    cell = TwoSample(n1=6, n2=9, m=3, sigma=2, delta=2, B=20)
    data, counts = cell.draw(rng, 200), [np.ones((2, n), int) for n in (6, 9)]
    outcomes = cell.analyse(data, toy.resampler())
    for run in range(200):
        tests = literal.manova_tests([group[run].T for group in data], counts, 0.05)
        for name, df in (("classical", 13), ("large_sample", 3)):
            assert outcomes[f"{name}_coverage"][run] == (
                tests[name][0] <= 3 * stats.f.ppf(0.95, 3, df)
            )


def test_a_chosen_location_and_dispersion_reach_the_region_tests_alone(rng):
    design = {"m": 2, "sizes": (20, 20), "deltas": (0, 0.7), "distribution": "t", "B": 50}
    data = Manova(**design).draw(rng, 200)
    usual = Manova(**design).analyse(data, toy.resampler())
    for choice in (
        {"location": "median"},
        {"location": "trimmed_mean"},
        {"dispersion": [[1, 0], [0, 99]]},
    ):
        chosen = Manova(**design, **choice).analyse(data, toy.resampler())
        changed = [name for name in usual if (usual[name] != chosen[name]).any()]
        assert changed == ["prediction_region_coverage", "bickel_ren_coverage"]
    pooled = Manova(**design, dispersion="pooled").analyse(data, toy.resampler())
    assert (pooled["bickel_ren_coverage"] == usual["bootstrap_cutoff_coverage"]).all()


@pytest.mark.parametrize(
    ("cell", "holds"),
    [
        (HdOneSample(n=9, m=2, distribution="t"), "1111"),
        (HdOneSample(n=9, m=2, distribution="lognormal"), "1100"),
        (HdOneSample(n=9, m=2, delta=1), "0000"),
        (HdTwoSample(n1=9, n2=9, m=2, distribution="lognormal", cov_type=2), "1111"),
        (HdTwoSample(n1=9, n2=9, m=2, distribution="lognormal", cov_type=3), "1100"),
        (HdManova(m=2, sizes=(9, 9), sigmas=(1, 2), deltas=(1, 1)), "1100"),
        (HdManova(m=2, sizes=(9, 9), sigmas=(1, 2), deltas=(1, 2)), "0011"),
        (
            Manova(m=1, sizes=(9, 9), sigmas=(1, 2), distribution="lognormal", location="median"),
            "11100",
        ),
        (Anova(sizes=(9, 9), sds=(1, 2)), "1111111"),
        (Anova(sizes=(9, 9), distribution="type3"), "1111101"),
    ],
)
def test_each_rate_knows_whether_its_own_null_holds(cell, holds):
    assert "".join(str(int(rate.null_holds)) for rate in cell.measures()) == holds


@pytest.mark.parametrize(
    "cell",
    [
        Manova(m=2, sizes=(400, 800, 1200), sigmas=(2, 1, 1), last_unscaled=True, B=2),
        TwoSample(n1=1200, n2=400, m=2, sigma=2, cov_type=3, B=2),
        Anova(sizes=(400, 400, 400), sds=(1, 1, 9), B=2),
        PooledT(n1=400, n2=800, var1=9, B=2),
    ],
    ids=lambda cell: cell.family,
)
def test_the_classical_test_reaches_its_limiting_level(cell):
    found, rate = first_rate(cell, 4000), cell.measures()[0]
    assert abs(found.value - rate.limit) < 3 * found.mcse < abs(rate.limit - rate.nominal)


@pytest.mark.parametrize(
    "cell",
    [
        HdOneSample(n=4, m=4000, B=4, cov_type=3),
        HdTwoSample(n1=4, n2=4, m=4000, B=4, cov_type=2, dispersion="diagonal"),
        HdManova(m=4000, sizes=(4, 4, 4), B=4),
    ],
    ids=lambda cell: cell.family,
)
def test_high_dimensional_cells_never_form_an_m_by_m_matrix(rng, cell):
    tracemalloc.start()
    cell.analyse(cell.draw(rng, 1), toy.resampler())
    cell.measures()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4000 * 4000 / 2  # half a byte for each entry
