"""Stopping early gives the decisions of the full bootstrap, which is the oracle here."""

import math

import numpy as np
import pytest
from toy import assert_same_runs

from waldboot.methods import stopping
from waldboot.methods.distributions import DISTRIBUTIONS
from waldboot.methods.groups import catalogue, decisions
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.resampling import Weights, counts
from waldboot.simulation.engine.runner import Runner
from waldboot.simulation.families.anova import Anova
from waldboot.simulation.families.hd_manova import HdManova
from waldboot.simulation.families.hd_one_sample import HdOneSample
from waldboot.simulation.families.manova import Manova
from waldboot.simulation.families.two_sample import TwoSample

TESTS = ("bootstrap_cutoff", "prediction_region", "bickel_ren")
SMALL = {"m": 2, "sizes": (110, 120, 130), "B": 400}
CELLS = [
    Manova(**SMALL, distribution="lognormal", sigmas=(1, 2, 3)),
    Manova(**SMALL, deltas=(0.3, 0, 0), alpha=0.1),
    Manova(**SMALL, deltas=(1e6, 0, 0)),
    Manova(**SMALL, distribution="t", dispersion="diagonal", alpha=0.5),
    Manova(**SMALL, distribution="mixture", dispersion="pooled", alpha=0.001),
    Manova(**SMALL, dispersion="per_group", sigmas=(1, 1, 30)),
    TwoSample(m=2, n1=60, n2=70, B=401, delta=0.2, dispersion=((2, 0.5), (0.5, 1))),
    Anova(sizes=(80, 80, 90, 90), means=(0.3, 0, 0, 0), distribution="type2", B=400),
    HdOneSample(n=40, m=3, B=800, delta=0.2),
    HdOneSample(n=20, m=60, B=100, cov_type="3", alpha=0.1),  # its batch has several sets
    HdManova(m=3, sizes=(70, 80), B=500, dispersion="diagonal"),
    HdManova(m=30, sizes=(8, 9, 12), sigmas=(1, 2, 3), deltas=(1, 1, 1), B=100, alpha=0.3),
    HdManova(m=4, sizes=(8, 9), distribution="lognormal", last_unscaled=True, B=200),
]


@pytest.fixture
def stopped(monkeypatch):
    """Gains an entry for each batch that is decided without the full bootstrap."""
    batches, early = [], stopping.early_rejections

    def watched(*arguments):
        batches.append(early(*arguments))
        return batches[-1]

    monkeypatch.setattr(stopping, "early_rejections", watched)
    monkeypatch.setattr(decisions, "LEAST_WORK", 0)
    return batches


def assert_as_in_full(cell, monkeypatch, runs=300):
    early = Runner(cell, 1).compute(range(runs))
    monkeypatch.setattr(stopping, "FEWEST_RESAMPLES", math.inf)
    full = Runner(cell, 1).compute(range(runs))
    assert_same_runs(early, full)
    assert early.causes == full.causes
    return early


def batch_of(samples, resamples, dtype=np.float32, dispersion="identity", **options):
    seeds = np.random.SeedSequence(1).spawn(len(samples))
    weights = [
        Weights(counts, each.shape[-1], resamples, seed, dtype=dtype, keep=True, **options)
        for each, seed in zip(samples, seeds, strict=True)
    ]
    return Batch(samples, weights, Conventions(0.1, resamples, dispersion=dispersion))


def assert_batch_as_in_full(batch):
    for name, flags in decisions.rejections(batch, TESTS, lambda test: test.rejects).items():
        np.testing.assert_array_equal(flags, catalogue.find(name).compute(batch).rejects)


@pytest.mark.parametrize("cell", CELLS, ids=lambda cell: f"{cell.family}-{cell.identity()[:4]}")
def test_a_cell_has_the_flags_of_the_full_bootstrap(cell, monkeypatch, stopped):
    assert_as_in_full(cell, monkeypatch)
    assert stopped


@pytest.mark.parametrize("choice", [{"location": "median"}, {"dispersion": "bootstrap"}])
def test_choices_that_need_all_resamples_keep_them(choice, monkeypatch, stopped):
    assert_as_in_full(Manova(**SMALL, **choice), monkeypatch, runs=100)
    assert not stopped


@pytest.mark.parametrize("values", [2, 5, 100])
def test_tied_data_have_the_flags_of_the_full_bootstrap(values, monkeypatch, stopped):
    monkeypatch.setitem(DISTRIBUTIONS, "tied", lambda rng, shape: rng.integers(values, size=shape))
    cell = Manova(m=1, sizes=(30, 30), B=400, distribution="tied")
    assert_as_in_full(cell, monkeypatch, runs=1000)


@pytest.mark.parametrize("factor", [0, 1e-30, 1e25, 1e200])
def test_the_same_runs_fail_for_the_same_causes(factor, monkeypatch, stopped):
    def extreme_in_the_second_batch(rng, shape):
        draws = rng.normal(size=shape)
        draws[0] *= factor if rng.bit_generator.seed_seq.spawn_key[-1] == 1 else 1
        return draws

    monkeypatch.setitem(DISTRIBUTIONS, "extreme", extreme_in_the_second_batch)
    cell = Manova(m=1, sizes=(30, 30), B=400, distribution="extreme")
    found = assert_as_in_full(cell, monkeypatch, runs=200)
    assert stopped
    assert found.failed.any() or factor == 1e-30


@pytest.mark.parametrize("resamples", [2, 3, 11, 49, 100])
def test_tiny_bootstraps_are_decided_alike(rng, monkeypatch, stopped, resamples):
    monkeypatch.setattr(stopping, "FEWEST_RESAMPLES", 2)
    assert_batch_as_in_full(batch_of([rng.normal(size=(60, 2, n)) for n in (9, 12)], resamples))
    assert stopped


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_counts_that_are_held_in_several_blocks_are_decided_alike(rng, stopped, dtype):
    samples = [rng.normal(size=(60, 2, n)) for n in (20, 30)]
    assert_batch_as_in_full(batch_of(samples, 500, dtype, block_bytes=5000))
    assert stopped


def test_a_statistic_that_is_moved_onto_its_cutoff_is_decided_by_the_full_bootstrap(rng, stopped):
    for ulps in range(-20, 21, 4):
        first, last = (rng.normal(size=(3, 2, n)) for n in (200, 300))
        test = batch_of([first, last], 400).region_tests.bickel_ren
        gap = (first.mean(axis=-1) - last.mean(axis=-1))[0, :, None]
        first[0] += gap * (np.sqrt(test.cutoff / test.statistic)[0] * (1 + ulps * 1e-8) - 1)
        assert_batch_as_in_full(batch_of([first, last], 400))
    assert not stopped


def test_a_batch_too_small_to_gain_keeps_all_resamples(monkeypatch):
    monkeypatch.setattr(stopping, "early_rejections", None)
    assert not Runner(Manova(m=1, sizes=(30, 30), B=400), 1).compute(range(100)).failed.any()


def test_a_matrix_that_magnifies_rounding_widens_the_close_calls(rng, stopped):
    """Its contrasts differ by less than float32 can hold of the last group, which they share."""
    samples = [sd * rng.normal(size=(50, 2, 40)) for sd in (1, 1, 1e5)]
    assert_batch_as_in_full(batch_of(samples, 400, dispersion="per_group"))
    assert not stopped
