"""The decorrelated test against its definition, its invariances, and the loss that it mends."""

import numpy as np
import pytest
import toy
from rivals import batch_of, run
from scipy import linalg

from waldboot.methods import ties
from waldboot.methods.arrays import SingularError
from waldboot.methods.groups import catalogue, early_recommended
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.entries.decorrelated import strength
from waldboot.methods.groups.hypotheses import Hypothesis, effect, equal_means
from waldboot.methods.groups.needs import Outline


def bodies(rng, shape, rho=0.95):
    """Normal rows, (..., m, n), with one correlation for every pair."""
    return np.linalg.cholesky((1 - rho) * np.eye(shape[-2]) + rho) @ rng.normal(size=shape)


def skewed(rng, sizes, m):
    return [np.exp(bodies(rng, (m, n), 0.7)).T * (1 + i) for i, n in enumerate(sizes)]


def outcome(groups, name="decorrelated", **options):
    test = run(name, groups, **options)
    return float(test.statistic), float(test.p_value)


def test_the_statistic_equals_a_literal_formula(rng):
    sizes, m = (7, 12, 9), 4
    groups = skewed(rng, sizes, m)
    variances = np.array([y.var(axis=0, ddof=1) for y in groups])
    spreads = np.sqrt((variances / variances.sum(axis=0)).mean(axis=1))
    alike = [(y - y.mean(axis=0)) / spread for y, spread in zip(groups, spreads, strict=True)]
    pooled = np.vstack(alike)
    gamma = 1 - ((m - 1) / (sum(sizes) - 3 - 1)) ** 2
    root = linalg.fractional_matrix_power(np.corrcoef(pooled.T), -gamma / 2)
    hats = np.split(np.diag(pooled @ np.linalg.pinv(pooled)), np.cumsum(sizes[:-1]))
    transformed = []
    for y, hat in zip(groups, hats, strict=True):
        factor = (1 - hat.sum() / (len(y) - 1) * (m - 1) / m) ** -gamma
        widened = y.mean(axis=0) + factor * (y - y.mean(axis=0))
        transformed.append(widened / pooled.std(axis=0) @ root)
    each = [outcome([y[:, [j]] for y in transformed], "recommended")[0] for j in range(m)]
    expected = gamma * sum(each) + (1 - gamma) * np.linalg.norm(each)
    assert outcome(groups)[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    "hypothesis",
    [equal_means(4, 3), effect([2, 2], [], 3, [0, 1]), Hypothesis(np.eye(4), None, 3)],
)
def test_it_is_free_of_units_and_of_the_order_of_the_responses(rng, hypothesis):
    groups = skewed(rng, (8, 11, 6, 14), 3)
    changed = [y[:, [2, 0, 1]] * [1e-6, -3, 1e7] for y in groups]
    ours, theirs = (outcome(each, hypothesis=hypothesis) for each in (groups, changed))
    assert ours == pytest.approx(theirs)


def test_the_statistic_is_free_of_the_order_of_the_groups_and_of_the_origin(rng):
    groups = skewed(rng, (8, 11, 6), 3)
    assert outcome([y + 50 for y in groups[::-1]])[0] == pytest.approx(outcome(groups)[0])


def test_only_the_span_of_the_contrasts_of_visits_matters(rng):
    groups, tested = skewed(rng, (9, 13), 4), effect([2], [4], 1, [0, 1])
    turned = Hypothesis(tested.between, linalg.orth(tested.within.T @ rng.random((3, 3))).T, 1)
    own_levels = [y + 5 * rng.normal(size=(len(y), 1)) for y in groups]
    assert outcome(own_levels, hypothesis=turned) == pytest.approx(
        outcome(groups, hypothesis=tested)
    )


@pytest.mark.parametrize("m", [1, 13, 14, 40])
def test_with_one_response_or_too_many_it_is_the_recommended_test(rng, m):
    groups = skewed(rng, (7, 9), m)
    assert outcome(groups) == outcome(groups, "recommended")


def test_it_falls_back_by_small_steps():
    steps = np.diff([strength(m, (20, 20)) for m in range(2, 45)])
    assert strength(2, (20, 20)) > 0.99
    assert -0.12 < steps.min() <= steps.max() == 0


def test_a_response_that_is_a_sum_of_others_does_no_harm(rng):
    groups = [y.T for y in bodies(rng, (2, 2, 25))]
    with_total = [np.column_stack([y, y.sum(axis=1)]) for y in groups]
    assert outcome(with_total)[1] > 0.05
    assert outcome([with_total[0] + [0.3, -0.3, 0], with_total[1]])[1] < 0.05


def test_a_constant_response_is_refused(rng):
    groups = skewed(rng, (7, 9), 3)
    groups[1][:, 0] = 2
    with pytest.raises(SingularError, match="constant in a group"):
        outcome(groups)


def test_a_huge_correlation_matrix_is_refused_only_if_it_would_be_used():
    entry, conventions = catalogue.find("decorrelated"), Conventions(0.05, 99)
    assert entry.obstacle(Outline(5000, [10, 10], conventions)) is None
    assert "correlation matrix" in entry.obstacle(Outline(2500, [50_000, 50_000], conventions))


def test_it_sees_a_difference_in_shape_and_holds_its_level(rng):
    samples = [bodies(rng, (400, 5, 20)) for _ in range(2)]
    shifts = np.multiply.outer([0, 0.15], [1, -1, 1, -1, 0])[:, None, :, None]
    batch = batch_of(samples, 99, shifts=shifts)
    (_, blind), (level, power), (_, wald) = (
        catalogue.find(name).compute(batch).rejects.mean(axis=-1)
        for name in ("recommended", "decorrelated", "wald_wild")
    )
    assert level < 0.075
    assert blind < 0.15
    assert power > 0.75 * wald > 0.5


def test_its_early_decisions_are_those_of_all_resamples(rng):
    samples = [bodies(rng, (60, 3, n)) for n in (10, 14)]
    samples[0][:, 0] += np.linspace(0, 0.8, 60)[:, None]
    early, full = (Batch(samples, [], Conventions(0.1, 400), toy.resampler()) for _ in range(2))
    expected = ties.rejects(catalogue.find("decorrelated").compute(full))
    assert 10 < expected.sum() < 50
    found = early_recommended.TESTS["decorrelated"](early, ties.rejects)
    np.testing.assert_array_equal(found, expected)
