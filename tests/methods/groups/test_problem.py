"""Problems beyond the usual: means that are adjusted for a covariate, and many cells or visits."""

import math

import numpy as np
import pytest
from rivals import batch_of, frame
from scipy.linalg import helmert

from waldboot.methods.groups import catalogue
from waldboot.methods.groups.hypotheses import Hypothesis, effect
from waldboot.methods.groups.studentized import parametric
from waldboot.methods.groups.studentized.problem import Problem

DATA = frame("oneway")
CELLS = (DATA["group"].to_numpy()[:, None] == ["g1", "g2", "g3"]) * 1.0
X = np.column_stack([CELLS, DATA["y3"] - DATA["y3"].mean()])
G = np.linalg.pinv(X)[:3]
LEVERAGES = np.diag(X @ np.linalg.pinv(X))


def adjusted(y, rows):
    """The problem of the hypothesis that `rows` of the adjusted means are zero."""
    residuals = (y - X @ np.linalg.lstsq(X, y)[0]) / np.sqrt(1 - LEVERAGES)[:, None]
    hypothesis = Hypothesis(rows @ G, None, y.shape[1])
    return Problem(list(y[..., None]), list(residuals[..., None]), hypothesis)


def test_the_statistics_of_adjusted_means_are_those_of_the_literal_hc2_formula():
    y = DATA[["y1", "y2"]].to_numpy()
    u = y - X @ np.linalg.inv(X.T @ X) @ X.T @ y
    x = sum(np.kron(g, row) for g, row in zip(G.T, y, strict=True))
    v = sum(
        np.kron(np.outer(g, g), np.outer(e, e)) / (1 - h)
        for g, e, h in zip(G.T, u, LEVERAGES, strict=True)
    )
    assert np.abs(v[:2, 2:]).max() > 0.01 * v.max()  # so it is not block diagonal
    t, within_responses = np.kron(helmert(3), np.eye(2)), v * np.tile(np.eye(2), (3, 3))
    problem = adjusted(y, helmert(3))
    assert problem.effects[:, 0] == pytest.approx(t @ x)
    assert problem.effect_covariance == pytest.approx(t @ v @ t.T)
    assert problem.wald == pytest.approx(t @ x @ np.linalg.solve(t @ v @ t.T, t @ x))
    assert problem.mats == pytest.approx(t @ x @ np.linalg.solve(t @ within_responses @ t.T, t @ x))


def test_adjusted_means_and_their_errors_are_those_of_emmeans_with_sandwichs_hc2():
    problem = adjusted(DATA[["y1"]].to_numpy(), np.eye(3))
    assert problem.effects[:, 0] == pytest.approx([9.631405940244, 10.658967551122, 10.76905925649])
    errors = np.sqrt(np.diag(problem.effect_covariance))
    assert errors == pytest.approx([0.3917432156155, 0.3031079021128, 0.3071859764185])
    assert adjusted(DATA[["y1", "y2"]].to_numpy(), helmert(3)).wald == pytest.approx(8.321520281362)


@pytest.mark.parametrize("ratio", [30, 1e14])
@pytest.mark.parametrize(("between", "within"), [([5, 7], []), ([3], [12]), ([], [20])])
def test_mats_of_a_high_rank_is_the_literal_form_for_any_ratio_of_variances(
    rng, between, within, ratio
):
    tested = effect(between, within, 1, [0, 1])
    rows = np.kron(tested.between, np.eye(1) if tested.within is None else tested.within)
    shape = tested.between.shape[1], math.prod(within), 3
    means, variances = 5 + rng.normal(size=shape), 1 + rng.random(shape)
    variances[0, 0] /= ratio
    literal = [
        rows @ x @ np.linalg.solve(rows * v @ rows.T, rows @ x)
        for x, v in zip(means.reshape(-1, 3).T, variances.reshape(-1, 3).T, strict=True)
    ]
    terms = Problem(list(means), list(means), tested).mats_terms(list(means), list(variances))
    assert terms[0] == pytest.approx(literal, rel=1e-10)


@pytest.mark.parametrize("runs", [(), (2,)])
def test_the_parametric_wald_bootstrap_is_the_same_in_two_products_as_in_one(
    rng, monkeypatch, runs
):
    samples = [rng.normal(size=(*runs, 4, n)) for n in (8, 11, 9)]

    def resampled():
        batch = batch_of(samples, 39, hypothesis=effect([3], [4], 1, [1]))
        return catalogue.find("wald_parametric").compute(batch).law.distances

    in_one = resampled()
    monkeypatch.setattr(parametric, "_MANY_COLUMNS", 1)
    monkeypatch.delattr(parametric, "_sandwich")
    assert resampled() == pytest.approx(in_one, rel=1e-10)
