"""The recommended test against its definition, and on data where its parts matter."""

import numpy as np
import pytest
from rivals import batch_of, run
from scipy import stats

from waldboot.methods.arrays import SingularError
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Conventions
from waldboot.methods.groups.entries.recommended import explain
from waldboot.methods.groups.hypotheses import Hypothesis, effect, equal_means
from waldboot.methods.groups.needs import Outline
from waldboot.methods.groups.studentized.adjusted import Adjusted
from waldboot.methods.groups.studentized.problem import problem_of
from waldboot.methods.groups.studentized.tiling import resampled

SIZES = (6, 9, 8, 12, 7, 10)


def moderated(columns):
    n, own = np.array([len(y) for y in columns]), np.array([y.var(ddof=1) for y in columns])
    return ((n - 1) * own + 3 * np.minimum(own.mean(), 25 * own)) / (n + 2)


def literal(groups, rows, skewness_of=None):
    """Groups have shape (nᵢ, m). The hypothesis is that `rows` times a column's means is 0."""
    n, total = np.array([len(y) for y in groups]), 0
    for j in range(groups[0].shape[1]):
        columns, skewed = ([y[:, j] for y in each] for each in (groups, skewness_of or groups))
        x, v = np.array([y.mean() for y in columns]), np.diag(moderated(columns) / n)
        z = np.sqrt(v) @ rows.T @ np.linalg.solve(rows @ v @ rows.T, rows @ x)
        g = np.array([stats.kstat(y, 3) for y in skewed]) / moderated(skewed) ** 1.5
        u = 6 * g * z / n
        total += (z**2 @ np.minimum(1 + abs(u), 4) ** np.sign(u)) ** 2
    return np.sqrt(total)


@pytest.mark.parametrize(
    "hypothesis",
    [
        equal_means(6, 3),
        effect([2, 3], [], 3, [0]),
        effect([2, 3], [], 3, [0, 1]),
        effect([6], [3], 1, [0, 1]),
        effect([6], [3], 1, [0]),
        Hypothesis(np.eye(6), None, 3),
    ],
)
def test_the_statistic_and_each_resample_equal_a_literal_loop(rng, hypothesis):
    raw = [rng.lognormal(size=(n, 3)) * 4 ** (n % 3) for n in SIZES]
    adjusted = Adjusted.of(problem_of(batch_of([y.T for y in raw], hypothesis=hypothesis)))
    within, rows = hypothesis.within, hypothesis.between
    groups = raw if within is None else [y @ np.linalg.pinv(within) @ within for y in raw]
    assert adjusted.statistic == pytest.approx(literal(groups, rows))

    centred = [y - y.mean(axis=0) for y in groups]
    for scheme, by_signs in ((adjusted.rows(), False), (adjusted.signs(), True)):
        drawn = scheme.draw(5, float, rng)
        [ours] = scheme.evaluate(drawn, [each[None] for each in scheme.data])
        for b, value in enumerate(ours):
            pairs = [(y, weights[:, b]) for y, weights in zip(centred, drawn, strict=True)]
            if by_signs:
                expected = literal([y * signs[:, None] for y, signs in pairs], rows)
            else:
                expected = literal([y.repeat(c.astype(int), 0) for y, c in pairs], rows, groups)
            assert value == pytest.approx(expected)


def test_the_p_value_is_the_larger_of_the_two_bootstraps(rng):
    batch = batch_of([rng.standard_t(4, size=(60, 2, n)) for n in (8, 11)])
    adjusted = Adjusted.of(problem_of(batch))
    by_rows, by_signs = (
        (1 + (adjusted.statistic <= resampled(scheme, batch, f"recommended, {name}").T).sum(0))
        / 200
        for name, scheme in (("rows", adjusted.rows()), ("signs", adjusted.signs()))
    )
    assert (by_rows > by_signs).any()
    assert (by_rows < by_signs).any()
    ours = catalogue.find("recommended").compute(batch).p_value
    assert ours == pytest.approx(np.maximum(by_rows, by_signs))


def test_the_statistic_is_free_of_the_order_of_groups_and_the_signs_of_responses(rng):
    groups = [rng.lognormal(size=(n, 3)) for n in SIZES]
    turned = [y[:, ::-1] * [-1, 1, -1] for y in reversed(groups)]
    assert run("recommended", turned).statistic == pytest.approx(
        run("recommended", groups).statistic
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_neither_skewness_nor_one_wild_group_hides_a_plain_difference(rng, sign):
    skewed = [rng.lognormal(size=(10, 1)) + shift for shift in (0, 30 * sign)]
    assert run("recommended", skewed).p_value < 0.01
    beside_wild = [rng.normal(mean, sd, (20, 1)) for mean, sd in ((0, 1), (5 * sign, 1), (0, 1000))]
    assert run("recommended", beside_wild).p_value < 0.01


def test_a_group_of_under_five_rows_gets_parametric_mats(rng):
    for n, same in ((4, True), (5, False)):
        groups = [rng.normal(size=(size, 2)) for size in (n, 9)]
        ours, mats = run("recommended", groups), run("mats_parametric", groups)
        assert (ours.statistic == mats.statistic and ours.cutoff == mats.cutoff) == same


def test_a_constant_response_is_an_error(rng):
    with pytest.raises(SingularError, match="constant"):
        run("recommended", [np.ones((6, 1)), rng.normal(size=(6, 1))])


def test_a_large_groups_normal_means_give_the_chi_square_law(rng):
    """With two equal responses the statistic is √2 times the Wald statistic of one."""
    shapes = (3000, 9), (2500, 1), (900, 2)
    groups = [rng.normal(0, sd, (n, 1)).repeat(2, axis=1) for n, sd in shapes]
    null = run("recommended", groups, 4000).law.distances / np.sqrt(2)
    assert np.quantile(null, [0.5, 0.95]) == pytest.approx(stats.chi2(2).ppf([0.5, 0.95]), rel=0.08)


@pytest.mark.parametrize("sizes", [[4], [9], [4, 9], [9, 9]])
def test_its_explanation_speaks_of_spreads_only_where_groups_can_differ_in_them(sizes):
    why = explain(Outline(2, sizes, Conventions(0.05, 99))).why
    assert ("spreads" in why) == (len(sizes) > 1)
