"""Contrasts against R's lm, sandwich and emmeans, and against literal bootstraps."""

import json

import numpy as np
import pandas as pd
import pytest
from runs import ROOT
from scipy import stats

from waldboot.methods.arrays import SingularError
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.max_t import max_t, pooled_t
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


def design(covariates):
    """The groups' indicators beside the centred covariates."""
    groups = np.repeat(np.eye(len(covariates)), [x.shape[-1] for x in covariates], axis=0)
    whole = np.hstack(covariates).T
    return np.hstack([groups, whole - whole.mean(axis=0)])


def literal_t(x, y, rows):
    """Of each column of `y`, by the textbook's HC2. Also the errors, and the rows' weights."""
    inverse = np.linalg.pinv(x)
    errors = (y - x @ inverse @ y) / np.sqrt(1 - np.diag(x @ inverse))[:, None]
    weights = rows @ inverse[: rows.shape[1]]
    return weights @ y / np.sqrt(weights**2 @ errors**2), errors, weights


@pytest.mark.parametrize("p", [0, 2])
def test_the_intervals_are_those_of_literal_bootstraps_with_the_stretch(rng, p):
    sizes, count = [9, 14, 20], 20_000
    samples = [s * rng.exponential(size=(1, n)) for n, s in zip(sizes, [3, 2, 1], strict=True)]
    covariates = [rng.normal(i / 2, size=(p, n)) for i, n in enumerate(sizes)]
    x = design(covariates)
    _, errors, weights = literal_t(x, np.hstack(samples).T, AGAINST_FIRST)
    own = np.split(errors[:, 0], np.cumsum(sizes)[:-1])
    by_rows = np.vstack([rng.choice(e - e.mean(), (len(e), count)) for e in own])
    by_signs = errors * rng.choice([-1, 1], (len(errors), count))
    resampled = [literal_t(x, y, AGAINST_FIRST)[0] for y in (by_rows, by_signs)]
    terms = weights * errors.T
    se = np.sqrt((terms**2).sum(axis=1))
    skewness = (terms**3).sum(axis=1) / se**3
    assert skewness[1] < -0.05 < 0.05 < skewness[0]

    found = max_t(batch_of(samples, covariates if p else None, count), AGAINST_FIRST[..., None])
    for alternative, turn in zip(ALTERNATIVES, [np.abs, np.positive, np.negative], strict=True):
        reach = se * max(np.quantile(turn(t).max(axis=0), 0.95) for t in resampled)
        below = np.inf if alternative == "less" else reach * (1 - 2 * skewness).clip(1, 1.5)
        above = np.inf if alternative == "greater" else reach * (1 + 2 * skewness).clip(1, 1.5)
        interval = found.interval(alternative)
        np.testing.assert_allclose((found.estimate - interval.lower)[0], below, rtol=0.04)
        np.testing.assert_allclose((interval.upper - found.estimate)[0], above, rtol=0.04)


def test_the_pooled_t_gives_the_intervals_of_scipys_dunnett(rng):
    samples = [rng.normal(size=(1, n)) for n in (8, 12, 10)]
    ours = pooled_t(batch_of(samples, resamples=100_000), AGAINST_FIRST[..., None]).interval()
    theirs = stats.dunnett(samples[1][0], samples[2][0], control=samples[0][0], rng=1)
    low, high = theirs.confidence_interval()
    np.testing.assert_allclose([ours.lower[0], ours.upper[0]], [low, high], atol=0.02)
