"""The rival tests against R packages, their definitions, and what they should be free of."""

import literal_rivals as literal
import numpy as np
import pytest
from rivals import REFERENCE, assert_near, batch_of, groups_of, run
from scipy import linalg, stats

from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Conventions
from waldboot.methods.groups.contrasts import Groups, box_m
from waldboot.methods.groups.entries.traces import chen_qin_z
from waldboot.methods.groups.hypotheses import Hypothesis, effect_rows, equal_means
from waldboot.methods.groups.needs import Outline
from waldboot.methods.groups.studentized import rows, tiling, wild
from waldboot.methods.groups.studentized.problem import problem_of

DEPEND_ON_UNITS = {"prediction_region", "bickel_ren", "chen_qin", "normal_reference"}


def close(expected):
    return pytest.approx(expected, rel=1e-7)


def draw(rng, m, sizes):
    mixing = rng.normal(size=(len(sizes), m, m)) + np.eye(m)
    return [rng.exponential(size=(n, m)) @ a for n, a in zip(sizes, mixing, strict=True)]


@pytest.mark.parametrize("name", ["oneway", "two"])
def test_closed_forms_equal_those_of_the_r_packages(name):
    groups, theirs = groups_of(name), REFERENCE[name]
    found = {
        "wts": run("wald_chi2", groups),
        "johansen": run("johansen", groups),
        "box_m": box_m(Groups([y.T for y in groups]), 0.05),
    }
    for key, test in found.items():
        expected = theirs[key].get("group", theirs[key])
        assert [test.statistic, test.p_value] == close([expected["statistic"], expected["p"]])
    assert run("mats_wild", groups).statistic == close(theirs["mats"]["group"]["statistic"])


def test_krishnamoorthy_yu_equals_sht():
    test, theirs = run("krishnamoorthy_yu", groups_of("two")), REFERENCE["two"]["krishnamoorthy_yu"]
    assert [test.statistic, test.p_value] == close([theirs["T2"], theirs["p"]])


@pytest.mark.parametrize("name", ["oneway", "two"])
@pytest.mark.parametrize("scheme", ["parametric", "wild"])
@pytest.mark.parametrize(("statistic", "key"), [("wald", "p_wts"), ("mats", "p_mats")])
def test_bootstraps_agree_with_manova_rm(name, scheme, statistic, key):
    theirs = REFERENCE[name][f"{scheme}_bootstrap"]
    ours = run(f"{statistic}_{scheme}", groups_of(name), 40_000).p_value
    assert_near(ours, theirs["group"][key], 40_000, theirs["iterations"])


def test_the_tests_for_many_responses_equal_the_reference():
    groups, theirs = groups_of("wide"), REFERENCE["wide"]
    uncentred = chen_qin_z(problem_of(batch_of([y.T for y in groups[:2]])), 0.0)
    assert uncentred == close(theirs["chen_qin"]["z"])
    for name, key, used in (("srivastava_katayama_kano", "skk", 2), ("normal_reference", "zzg", 3)):
        test = run(name, groups[:used])
        assert [test.statistic, test.p_value] == close([theirs[key]["statistic"], theirs[key]["p"]])
    mats = run("mats_parametric", groups, 5000)
    assert mats.statistic == close(theirs["mats"]["statistic"])
    assert_near(mats.p_value, theirs["mats"]["p"], 5000, theirs["mats"]["iterations"])


@pytest.mark.parametrize(
    ("name", "m", "sizes"),
    [
        ("johansen", 3, (6, 9, 8, 12)),
        ("anova_type", 1, (6, 9, 8)),
        ("krishnamoorthy_yu", 3, (6, 9)),
        *((name, m, (5, 8)) for m in (3, 20) for name in ("chen_qin", "srivastava_katayama_kano")),
        *(("normal_reference", m, (5, 8, 4)) for m in (3, 20)),
    ],
)
def test_closed_forms_equal_their_literal_definitions(rng, name, m, sizes):
    groups = draw(rng, m, sizes)
    more = [literal.one_way(groups)] if name in ("johansen", "anova_type") else []
    test = run(name, groups)
    assert [test.statistic, test.p_value] == close(list(getattr(literal, name)(groups, *more)))


def designs():
    """A hypothesis about six groups of three columns, and the matrix T that says the same."""
    p2, p3, e2, e3 = literal.centring(2), literal.centring(3), np.ones((1, 2)), np.ones((1, 3))
    crossed, times = effect_rows([2, 3], [0, 1]), effect_rows([3], [0])
    yield equal_means(6, 3), np.kron(literal.centring(6), np.eye(3))
    yield Hypothesis(effect_rows([2, 3], [1]), None, 3), np.kron(np.kron(e2, p3), np.eye(3))
    yield Hypothesis(crossed, times, 1, repeated=True), np.kron(np.kron(p2, p3), p3)
    yield Hypothesis(crossed, effect_rows([3], []), 1), np.kron(np.kron(p2, p3), e3)


@pytest.mark.parametrize(("hypothesis", "t"), list(designs()))
@pytest.mark.parametrize(
    ("make", "statistic"), [(wild.wald, literal.wald), (wild.mats, literal.mats), (rows.mats, None)]
)
def test_each_resample_equals_a_literal_loop(rng, hypothesis, t, make, statistic):
    groups = draw(rng, 3, (6, 9, 8, 12, 7, 10))
    problem = problem_of(batch_of([y.T for y in groups], hypothesis=hypothesis))
    assert [problem.wald, problem.mats] == close([literal.wald(groups, t), literal.mats(groups, t)])
    scheme, centred = make(problem), [y - y.mean(axis=0) for y in groups]
    drawn = scheme.draw(12, float, rng)
    [ours] = scheme.evaluate(drawn, [each[None] for each in scheme.data])
    for b, value in enumerate(ours):
        pairs = [(y, weights[:, b]) for y, weights in zip(centred, drawn, strict=True)]
        if statistic:
            assert value == close(statistic([y * signs[:, None] for y, signs in pairs], t))
        else:
            assert value == close(literal.mats([y.repeat(c.astype(int), 0) for y, c in pairs], t))


@pytest.mark.parametrize(("hypothesis", "t"), list(designs())[::2])
@pytest.mark.parametrize("statistic", ["wald", "mats"])
@pytest.mark.slow
def test_the_parametric_bootstrap_has_the_law_of_a_loop_that_draws_rows(
    rng, hypothesis, t, statistic
):
    groups = draw(rng, 3, (4, 5, 8, 6, 4, 5) if statistic == "wald" else (2, 3, 3, 6, 4, 3))
    ours = run(f"{statistic}_parametric", groups, 20_000, hypothesis=hypothesis).law.distances
    theirs = [getattr(literal, statistic)(literal.normal_rows(groups, rng), t) for _ in range(700)]
    assert stats.ks_2samp(ours, theirs).pvalue > 0.001


def test_for_one_group_the_parametric_wald_statistic_has_hotellings_law(rng):
    distances = run("wald_parametric", draw(rng, 4, [9]), 50_000).law.distances
    assert stats.kstest(distances * 5 / (4 * 8), stats.f(4, 5).cdf).pvalue > 0.001


def runnable(m, sizes):
    design = Outline(m, sizes, Conventions(0.05, 199))
    return [name for name, entry in catalogue.entries().items() if not entry.obstacle(design)]


SHAPES = [(1, (7, 9, 12)), (3, (7, 12)), (3, (7, 9, 12)), (15, (6, 8))]


@pytest.mark.parametrize(("m", "sizes"), SHAPES)
def test_no_test_depends_on_the_origin_and_only_four_on_the_units(rng, m, sizes):
    groups, units = draw(rng, m, sizes), 10.0 ** np.resize([4, -3, 0], m)
    for name in runnable(m, sizes):
        plain = run(name, groups).p_value
        assert run(name, [y + 1000 * np.arange(1, m + 1) for y in groups]).p_value == close(plain)
        if name not in DEPEND_ON_UNITS:
            assert run(name, [y * units for y in groups]).p_value == close(plain), name


@pytest.mark.parametrize(("m", "sizes"), SHAPES)
def test_a_batch_with_shifts_in_float32_equals_each_data_set_alone(rng, m, sizes):
    samples = [rng.exponential(size=(3, m, n)) for n in sizes]
    shifts = np.array([0, 0.7])[:, None, None, None] * (np.arange(m) < 2)[:, None]
    batch = batch_of(samples, shifts=shifts, precision=np.float32)
    for name in runnable(m, sizes):
        together = catalogue.find(name).compute(batch)
        for shift, number in np.ndindex(2, 3):
            first, *others = (each[number].T for each in samples)
            alone = run(name, [first + shifts[shift, 0].T, *others])
            assert together.statistic[shift, number] == close(alone.statistic), name
            assert together.p_value[shift, number] == pytest.approx(alone.p_value), name
            assert together.rejects[shift, number] == alone.rejects


def test_a_resampling_test_rejects_just_when_its_p_value_is_at_most_alpha(rng):
    samples = [rng.normal(size=(400, 2, n)) + 0.02 * n for n in (8, 20)]
    for resamples in (19, 50, 99):
        test = catalogue.find("mats_wild").compute(batch_of(samples, resamples))
        assert 0 < test.rejects.mean() < 1
        assert (test.rejects == (test.p_value <= 0.05)).all()


def test_resamples_with_a_constant_response_have_the_limit_of_the_statistic():
    groups = [np.array([[0.0], [1]]), np.array([[0.0], [1], [2], [7]])]
    null = run("mats_nonparametric", groups, 999).law.distances
    assert np.isfinite(null).all()
    assert (null > 1e4).mean() == pytest.approx(1 / 2 * 1 / 4**3, abs=0.01)  # both are constant


def test_boxs_m_is_cut_off_at_the_chi_square_quantile(rng):
    test = box_m(Groups([y.T for y in draw(rng, 3, (6, 9, 8))]), 0.1)
    assert test.cutoff == close(stats.chi2(2 * 6).isf(0.1))


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_distinct_values_are_counted_in_any_unit_and_not_by_their_rounding(unit):
    groups = [np.array([[0.3, 0.1 + 0.2, 0.5, 0.7]]), np.array([[1.0, 1.001, 2, 3]])]
    counts = problem_of(batch_of([unit * y for y in groups])).distinct
    assert [each.item() for each in counts] == [3, 4]


def test_the_last_block_of_resamples_may_be_short(rng, monkeypatch):
    monkeypatch.setattr(tiling, "_BLOCK_VALUES", 2000)
    null = run("wald_parametric", draw(rng, 2, [9]), 1009).law.distances
    assert len(set(null)) == 1009
    assert stats.kstest(null * 7 / (2 * 8), stats.f(2, 7).cdf).pvalue > 0.001


@pytest.mark.parametrize(
    "between", [[[1, -1, 0]], [[1, -1, 0], [1, 1, -2]], [[1, 0, 0], [0, 1, 0]], [[1, -1]]]
)
def test_a_hypothesis_says_that_all_are_equal_just_if_it_allows_only_constants(between):
    allowed = linalg.null_space(between)
    constant = allowed.shape[1] == 1 and np.ptp(allowed) < 1e-9
    rows = between / np.linalg.norm(between, axis=1, keepdims=True)
    assert Hypothesis(rows, None, 2).says_all_are_equal == constant
