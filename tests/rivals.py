"""The data sets of tests/reference, what R packages make of them, and batches to test."""

import json
from pathlib import Path

import numpy as np
import pandas as pd

from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.resampler import Resampler

FOLDER = Path(__file__).with_name("reference")
REFERENCE = json.loads((FOLDER / "reference.json").read_text())


def frame(name):
    return pd.read_csv(FOLDER / f"{name}.csv")


def groups_of(name, by="group"):
    """One array (nᵢ, m) for each group."""
    return [part.select_dtypes("number").to_numpy() for _, part in frame(name).groupby(by)]


def batch_of(samples, resamples=199, seed=1, **options):
    """From one array (..., m, nᵢ) for each group."""
    resampler = Resampler.started(np.random.SeedSequence(seed))
    counts = [resampler.counts(each.shape[-1], resamples, float) for each in samples]
    return Batch(samples, counts, Conventions(0.05, resamples), resampler, **options)


def run(name, groups, resamples=199, **options):
    return catalogue.find(name).compute(batch_of([y.T for y in groups], resamples, **options))


def assert_near(ours, theirs, our_resamples, their_resamples):
    """Two resampling p-values, within four standard errors."""
    error = np.sqrt(theirs * (1 - theirs) * (1 / our_resamples + 1 / their_resamples))
    assert abs(ours - theirs) < 4 * error
