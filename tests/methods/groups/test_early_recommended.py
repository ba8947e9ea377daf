"""The recommended test's early decisions, against those from all its resamples."""

import numpy as np
import pytest
import toy

from waldboot.methods import stopping, ties
from waldboot.methods.groups import catalogue, early_recommended
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.hypotheses import Hypothesis, effect_rows
from waldboot.methods.groups.studentized import tiling

LAWS = {
    "skewed": lambda rng, shape: rng.exponential(size=shape),
    "five values": lambda rng, shape: rng.integers(5, size=shape).astype(float),
    "two values": lambda rng, shape: rng.permuted(
        np.concatenate([np.indices((*shape[:-1], 2))[-1], rng.integers(2, size=shape)], -1), axis=-1
    ).astype(float),
}


def assert_as_in_full(samples, resamples=400, alpha=0.1, **options):
    early, full = (
        Batch(samples, [], Conventions(alpha, resamples), toy.resampler(), **options)
        for _ in range(2)
    )
    expected = ties.rejects(catalogue.find("recommended").compute(full))
    np.testing.assert_array_equal(early_recommended.rejections(early, ties.rejects), expected)
    return expected


def shifted(samples, most):
    """From no shift of the first group in the first runs, to one that every run must see."""
    shifts = np.linspace(-most, most, len(samples[0])).clip(0).round(1)
    return [samples[0] + shifts[:, None, None], *samples[1:]]


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize(("m", "sizes"), [(1, (8, 8)), (3, (9, 12, 20)), (2, (15,)), (2, (4, 9))])
def test_the_decisions_are_those_of_all_resamples(rng, law, m, sizes):
    samples = [LAWS[law](rng, (100, m, n)) for n in sizes]
    if min(sizes) < 5:  # no response may be constant in a group
        samples = [each + 1e-3 * rng.normal(size=each.shape) for each in samples]
    if len(sizes) == 1:
        samples = [samples[0] - samples[0].mean()]
    assert 10 < assert_as_in_full(shifted(samples, 3)).sum() < 90


@pytest.mark.parametrize("resamples", [19, 100, 399, 1000])
def test_an_effect_is_decided_alike_where_its_draws_come_in_blocks(rng, monkeypatch, resamples):
    monkeypatch.setattr(tiling, "_BLOCK_VALUES", 5000)
    samples = shifted([rng.normal(size=(40, 2, 10)) for _ in range(4)], 4)
    effect = Hypothesis(effect_rows([2, 2], [0, 1]), None, 2)
    assert assert_as_in_full(samples, resamples, 0.05, hypothesis=effect).any()


def test_a_group_whose_means_are_drawn_from_their_normal_law_is_decided_alike(rng):
    assert assert_as_in_full(shifted([rng.normal(size=(20, 2, n)) for n in (2100, 30)], 1)).any()


def test_a_true_null_needs_a_small_share_of_the_two_bootstraps(rng, monkeypatch):
    used, early = [], stopping.early_rejections

    def counted(tests, runs, *arguments):
        distances = runs.distances
        runs.distances = lambda part: used.append(distances(part)) or used[-1]
        return early(tests, runs, *arguments)

    monkeypatch.setattr(stopping, "early_rejections", counted)
    assert_as_in_full([rng.normal(size=(100, 2, 20)) for _ in range(3)], 2000, 0.05)
    assert 0 < sum(each.size for each in used) < 0.15 * 100 * 2 * 2000
