"""Contrasts against R's lm, sandwich and emmeans, and against literal bootstraps."""

import json

import numpy as np
import pandas as pd
import pytest
from runs import ROOT

from waldboot.methods.arrays import SingularError
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.max_t import max_t
from waldboot.methods.resampler import Resampler

R = json.loads((ROOT / "tests/reference/follow_up.json").read_text())
AGAINST_FIRST = np.array([[-1.0, 1, 0], [-1, 0, 1]])
ALTERNATIVES = ["two-sided", "greater", "less"]


def cells(name, factors, columns):
    frame = pd.read_csv(ROOT / f"tests/reference/{name}.csv")
    return [part[columns].to_numpy().T for _, part in frame.groupby(factors)]


def batch_of(samples, covariates=None, resamples=199):
    resampler = Resampler.started(np.random.SeedSequence(1))
    return Batch(samples, [], Conventions(0.05, resamples), resampler, covariates=covariates)


def assert_as_in_r(found, theirs, estimate="estimate"):
    theirs = pd.DataFrame(theirs)
    np.testing.assert_allclose(found.estimate[0], theirs[estimate], rtol=1e-9)
    np.testing.assert_allclose(found.se[0], theirs["SE"], rtol=1e-9)


def test_contrasts_of_groups_are_those_of_emmeans():
    batch = batch_of(cells("oneway", "group", ["y1", "y2"]))
    assert_as_in_r(max_t(batch, AGAINST_FIRST[..., None]), R["against_g1"])
    assert_as_in_r(max_t(batch, np.array([[[-2.0], [1], [1]]])), R["planned"])
    crossed = batch_of(cells("factorial", ["A", "B"], ["y1"]))
    assert_as_in_r(max_t(crossed, np.kron([[-1, 1]], np.eye(3))[..., None]), R["factorial_A_by_B"])


def test_contrasts_of_visits_are_those_of_emmeans():
    wide = pd.read_csv(ROOT / "tests/reference/repeated.csv").pivot(
        index=["group", "subject"], columns="time", values="y"
    )
    batch = batch_of([part.to_numpy().T for _, part in wide.groupby("group")])
    changes = np.c_[-np.ones(3), np.eye(3)]
    weights = np.array([np.outer(group, change) for change in changes for group in np.eye(2)])
    assert_as_in_r(max_t(batch, weights), R["repeated_against_t1_by_group"])


def test_adjusted_means_and_their_contrasts_are_those_of_emmeans():
    batch = batch_of(cells("oneway", "group", ["y1"]), cells("oneway", "group", ["y3"]))
    theirs = R["covariate_y3"]
    assert_as_in_r(max_t(batch, np.eye(3)[..., None]), theirs["means"], "emmean")
    assert_as_in_r(max_t(batch, AGAINST_FIRST[..., None]), theirs["against_g1"])


@pytest.mark.parametrize("adjusted", [False, True])
@pytest.mark.parametrize("fewest", [3, 9])
def test_an_interval_leaves_out_a_value_just_when_its_p_value_rejects(rng, adjusted, fewest):
    sizes = [fewest, 12, 15]
    samples = [rng.poisson(3, (2, n)) + 0.0 for n in sizes]
    covariates = [rng.normal(size=(1, n)) for n in sizes] if adjusted else None
    found = max_t(batch_of(samples, covariates), AGAINST_FIRST[..., None])
    for alternative in ALTERNATIVES:
        interval = found.interval(alternative)
        for null in np.linspace(-8, 8, 321):
            assert ((found.p_value(alternative, null) <= 0.05) != interval.contains(null)).all()


def test_a_contrast_that_varies_by_rounding_alone_is_refused(rng):
    before = [rng.normal(size=n) for n in (8, 9)]
    batch = batch_of([np.array([x, x + 0.1]) for x in before])
    with pytest.raises(SingularError, match="does not vary"):
        max_t(batch, np.array([[[-1.0, 1], [1, -1]]]))
