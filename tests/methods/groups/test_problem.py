"""Problems beyond the usual: many cells or visits."""

import math

import numpy as np
import pytest
from rivals import batch_of

from waldboot.methods.groups import catalogue
from waldboot.methods.groups.hypotheses import effect
from waldboot.methods.groups.studentized import parametric
from waldboot.methods.groups.studentized.problem import Problem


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
