import itertools
import json

import numpy as np
import pandas as pd
import pytest
from runs import ROOT
from scipy import stats

from waldboot.methods.groups import pairwise
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.studentized import parametric
from waldboot.methods.resampler import Resampler

FRAME = pd.read_csv(ROOT / "tests/reference/oneway.csv")
SAMPLES = [part.drop(columns="group").to_numpy().T for _, part in FRAME.groupby("group")]
REFERENCE = json.loads((ROOT / "tests/reference/reference.json").read_text())["oneway"]


def batch_of(samples, resamples=9999):
    resampler = Resampler.started(np.random.SeedSequence(1))
    return Batch(samples, [], Conventions(0.05, resamples), resampler)


def agree(ours, theirs, resamples):
    """Two shares of so many resamples, to four standard errors."""
    return np.abs(ours - theirs) <= 4 * np.sqrt(2 * (theirs * (1 - theirs) + 1e-4) / resamples)


def test_with_the_parametric_bootstrap_the_p_values_are_the_reference_ones():
    batch = batch_of(SAMPLES)
    pairs, (_, largest) = pairwise.Pairs.of(batch), pairwise.max_t_cutoff(batch, parametric.mats)
    theirs = pd.DataFrame(REFERENCE["max_t"]["rows"]).sort_values("response", kind="stable")
    np.testing.assert_allclose(-pairs.estimate.ravel(), theirs["estimate"], rtol=1e-7)
    np.testing.assert_allclose(pairs.se.ravel(), theirs["se"], rtol=1e-7)
    ours = (largest > (pairs.estimate / pairs.se).reshape(-1, 1) ** 2).mean(axis=1)
    assert agree(ours, theirs["p"], 10_000).all()


def test_max_t_is_a_literal_resampling_of_each_groups_centred_rows(rng):
    def t_values(samples):
        return np.array(
            [
                np.abs(a.mean(-1) - b.mean(-1))
                / np.sqrt(a.var(-1, ddof=1) / a.shape[-1] + b.var(-1, ddof=1) / b.shape[-1])
                for a, b in itertools.combinations(samples, 2)
            ]
        )

    centred = [each - each.mean(axis=1, keepdims=True) for each in SAMPLES]
    drawn = [x[:, rng.integers(x.shape[1], size=(9999, x.shape[1]))] for x in centred]
    largest = t_values(drawn).max(axis=(0, 1))
    batch = batch_of(SAMPLES)
    ours = pairwise.max_t(pairwise.Pairs.of(batch), batch)
    assert agree(ours.p_value, (largest >= t_values(SAMPLES).T[..., None]).mean(-1), 9999).all()
    assert agree(0.05, (largest > ours.cutoff.item()).mean(), 9999)


def test_a_single_standardized_interval_covers_as_it_should_in_large_normal_samples(rng):
    samples = [rng.normal(3, 2, (4000, 1, 80)), rng.normal(0, 1, (4000, 1, 120))]
    _, interval = pairwise.Pairs.of(batch_of(samples)).standardized(np.array(1.96))
    assert interval.contains(3 / np.sqrt(2.5)).mean() == pytest.approx(0.95, abs=0.014)


@pytest.mark.parametrize("shift", [-3, 0.2, 3])
def test_a_standardized_interval_solves_donner_and_zous_equation(rng, shift):
    """Each end δ has (d − δs)² = (half the difference's interval)² + δ²(s − a limit of s)²."""
    samples = [rng.lognormal(size=9), rng.uniform(size=14) + 2 + shift]
    pairs = pairwise.Pairs.of(batch_of([y[None] for y in samples]))
    d, ours = pairs.standardized(np.array(2.0))
    variances, n = np.array([y.var(ddof=1) for y in samples]), np.array([9, 14])
    kurtosis = np.maximum([stats.kurtosis(y, fisher=False) for y in samples], 3)
    s, half = np.sqrt(variances.mean()), 2 * np.sqrt((variances / n).sum())
    log_error = np.sqrt(variances**2 @ ((kurtosis - (n - 3) / (n - 1)) / n)) / variances.sum() / 2
    difference = pairs.estimate.item()
    assert d.item() == pytest.approx(difference / s)
    for end, side in ((ours.lower.item(), -1), (ours.upper.item(), 1)):
        limit = s * np.exp(-side * np.sign(end) * 2 * log_error)
        assert side * (end * s - difference) == pytest.approx(np.hypot(half, end * (s - limit)))
