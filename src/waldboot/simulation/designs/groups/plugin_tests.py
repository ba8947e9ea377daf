"""The group tests that plugins add, which the family `comparison` runs beside the built-in ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.resampler import Resampler

PluginTest = Callable[[Sequence[Array], Resampler], Array]
TESTS: dict[str, PluginTest] = {}


def one_at_a_time(test: Callable[[list[Array]], Any]) -> PluginTest:
    """Make a test of one data set, such as one of scipy's, into an entry of a plugin's `TESTS`.

    Parameters
    ----------
    test
        Takes a list with one array of shape (nᵢ, m) for each group. It returns a p-value, or a
        result whose attribute `pvalue` is one.

    Returns
    -------
    callable
        A test of a whole batch of data sets.

    Examples
    --------
    >>> from scipy import stats
    >>> from waldboot.plugin import one_at_a_time
    >>> TESTS = {"kruskal": one_at_a_time(lambda groups: stats.kruskal(*(g[:, 0] for g in groups)))}
    """

    def of_batch(groups: Sequence[Array], resampler: Resampler) -> Array:
        results = (test([each.T for each in run]) for run in zip(*groups, strict=True))
        return np.array([np.squeeze(getattr(each, "pvalue", each)) for each in results])

    return of_batch
