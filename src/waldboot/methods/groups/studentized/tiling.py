"""Resamples a batch a few runs and resamples at a time, so that the work stays in the cache."""

import math
from collections.abc import Callable, Iterator, Sequence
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
    sets, resamples = sets_of(batch.stream(name)), batch.conventions.n_resamples
    shape, data = scheme.data[0].shape[:-2], by_run(scheme, batch)
    per_set, width = math.prod(shape) // sets, min(_block_size(scheme), resamples)
    columns = []
    for _, drawn_for_set in blocks(scheme, batch, name):
        found_in_block: list[Array] = []
        for which in range(sets):
            runs = range(which * per_set, (which + 1) * per_set)
            found_in_block += tiles(scheme, drawn_for_set(which), data, runs, width)
        columns.append(np.concatenate(found_in_block, axis=-2))
    found = np.concatenate(columns, axis=-1) if len(columns) > 1 else columns[0]
    return found.reshape(*found.shape[:-2], *shape, resamples)


def by_run(scheme: Scheme, batch: Batch) -> list[Array]:
    """The scheme's data in the batch's precision, with a single axis for the runs."""
    return [
        np.ascontiguousarray(x, batch.precision).reshape(-1, *x.shape[-2:]) for x in scheme.data
    ]


def blocks(scheme: Scheme, batch: Batch, name: str) -> Iterator[tuple[range, Callable[[int], Any]]]:
    """Which resamples are drawn together, and a function from a set's number to its draws."""
    stream, resamples, size = batch.stream(name), batch.conventions.n_resamples, _block_size(scheme)

    def drawn(block: range, which: int) -> Any:
        draw = partial(scheme.draw, len(block), batch.precision)
        return held(stream, (which, block.start), draw, 8 * len(block) * scheme.drawn)

    for first in progress.steps(range(0, resamples, size)):
        block = range(first, min(first + size, resamples))
        yield block, partial(drawn, block)


def tiles(
    scheme: Scheme, drawn: Any, data: Sequence[Array], runs: range, resamples: int
) -> Iterator[Array]:
    """The statistics of these runs, as many at a time as fit the cache with so many resamples."""
    step = max(1, _TILE_VALUES // (scheme.working * resamples))
    for first in runs[::step]:
        yield scheme.evaluate(drawn, [each[first : min(first + step, runs.stop)] for each in data])


def _block_size(scheme: Scheme) -> int:
    return max(1, _BLOCK_VALUES // max(scheme.drawn, scheme.working))


def by_quantity(data: Sequence[Array], groups: int) -> list[Sequence[Array]]:
    """Divide a scheme's `data`, which list one quantity for every group and then the next."""
    return [data[first : first + groups] for first in range(0, len(data), groups)]


def times(data: Array, drawn: Array) -> Array:
    """(runs, a, b) times (b, resamples), as one product."""
    return (data.reshape(-1, data.shape[-1]) @ drawn).reshape(*data.shape[:-1], -1)
