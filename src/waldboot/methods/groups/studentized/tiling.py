"""Resamples a batch a few runs and resamples at a time, so that the work stays in the cache."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods.arrays import Array
from waldboot.methods.groups.batch import Batch
from waldboot.methods.resampler import held, sets_of
from waldboot.presentation import progress

LEAST_VARIANCE = 1e-5
"""A resample's variance counts as at least this share of the variance that it was drawn from.

So a resample in which a response is constant has a finite statistic, and a very large one if two
groups are constant at different values.
"""

_BLOCK_VALUES = 1 << 22  # drawn in one call. It decides the draws, and so never changes
_TILE_VALUES = 1 << 18


@dataclass(frozen=True)
class Scheme:
    """A way to resample some statistics.

    Attributes
    ----------
    draw
        Gives the random numbers of so many resamples. They do not depend on the data, so
        consecutive runs can share them.
    data
        What `evaluate` needs of each data set, as arrays with the batch's axes and two more.
    evaluate
        From the random numbers and some runs of `data` to statistics (..., runs, resamples).
    drawn, working
        How many values a resample draws, and how many it takes to evaluate.
    """

    draw: Callable[[int, DTypeLike, np.random.Generator], Any]
    data: Sequence[Array]
    evaluate: Callable[[Any, Sequence[Array]], Array]
    drawn: int
    working: int


def resampled(scheme: Scheme, batch: Batch, name: str) -> Array:
    """The statistics of all resamples, (..., B), from the stream that has the test's name."""
    stream, resamples, dtype = batch.stream(name), batch.conventions.n_resamples, batch.precision
    shape = scheme.data[0].shape[:-2]
    data = [np.ascontiguousarray(x, dtype).reshape(-1, *x.shape[-2:]) for x in scheme.data]
    per_set = math.prod(shape) // sets_of(stream)
    block = max(1, _BLOCK_VALUES // max(scheme.drawn, scheme.working))
    step = max(1, _TILE_VALUES // (scheme.working * min(block, resamples)))
    columns = []
    for first in progress.steps(range(0, resamples, block)):
        count, tiles = min(block, resamples - first), []
        for which in range(sets_of(stream)):
            draw = partial(scheme.draw, count, dtype)
            drawn = held(stream, (which, first), draw, 8 * count * scheme.drawn)
            for run in range(which * per_set, (which + 1) * per_set, step):
                runs = slice(run, min(run + step, (which + 1) * per_set))
                tiles.append(scheme.evaluate(drawn, [each[runs] for each in data]))
        columns.append(np.concatenate(tiles, axis=-2))
    found = np.concatenate(columns, axis=-1) if len(columns) > 1 else columns[0]
    return found.reshape(*found.shape[:-2], *shape, resamples)


def times(data: Array, drawn: Array) -> Array:
    """(runs, a, b) times (b, resamples), as one product."""
    return (data.reshape(-1, data.shape[-1]) @ drawn).reshape(*data.shape[:-1], -1)
