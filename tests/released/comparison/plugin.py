"""Two tests: one that resamples a batch, and one of scipy's."""

import numpy as np
from scipy import stats

from waldboot.plugin import one_at_a_time


def first_mean(groups, resampler):
    first, last = groups[0][:, 0], groups[-1][:, 0]
    gap = np.abs(first.mean(axis=-1) - last.mean(axis=-1))
    means = [
        resampler.counts(x.shape[-1], 39, float).sums(x - x.mean(axis=-1)[:, None]) / x.shape[-1]
        for x in (first, last)
    ]
    return (1 + (np.abs(means[0] - means[1]) >= gap[:, None]).sum(axis=-1)) / 40


TESTS = {
    "first_mean": first_mean,
    "kruskal": one_at_a_time(lambda groups: stats.kruskal(*(each[:, 0] for each in groups))),
}
