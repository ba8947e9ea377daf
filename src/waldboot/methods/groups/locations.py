"""Location estimators, each applied to every coordinate, and their bootstraps."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from waldboot.methods.arrays import Array, Integers
from waldboot.methods.resampling import Weights

LOCATIONS = ("mean", "median", "trimmed_mean")
_TILE_SIZE = 1 << 17  # coordinates times resamples worked on at once, to stay in the cache


class Location(Protocol):
    def estimate(self, sample: Array) -> Array:
        """(..., m, n) to (..., m, 1), in float64."""

    def resampled(self, sample: Array, counts: Weights) -> Array:
        """The estimate from each resample: (..., m, n) to (..., m, B)."""


@dataclass(frozen=True)
class Mean:
    def estimate(self, sample: Array) -> Array:
        return sample.mean(axis=-1, keepdims=True, dtype=np.float64)

    def resampled(self, sample: Array, counts: Weights) -> Array:
        means = counts.sums(sample)
        means /= sample.shape[-1]
        return means


@dataclass(frozen=True)
class Median:
    def estimate(self, sample: Array) -> Array:
        n = sample.shape[-1]
        return Mean().estimate(np.sort(sample)[..., (n - 1) // 2 : n // 2 + 1])

    def resampled(self, sample: Array, counts: Weights) -> Array:
        return _from_sorted(sample, counts, _medians)


@dataclass(frozen=True)
class TrimmedMean:
    """The mean without the ⌊n·proportion⌋ smallest and as many largest values."""

    proportion: float = 0.2

    def __post_init__(self) -> None:
        if not 0 <= self.proportion < 0.5:
            raise ValueError(f"cannot trim a proportion of {self.proportion} from each end")

    def estimate(self, sample: Array) -> Array:
        n = sample.shape[-1]
        cut = int(n * self.proportion)
        return Mean().estimate(np.sort(sample)[..., cut : n - cut])

    def resampled(self, sample: Array, counts: Weights) -> Array:
        return _from_sorted(sample, counts, self._trimmed_means)

    def _trimmed_means(self, ordered: Array, order: Integers, counts: Array) -> Array:
        n = len(counts)
        cut = int(n * self.proportion)
        shape = (len(order), counts.shape[-1])
        seen, kept, total = np.zeros(shape), np.full(shape, float(cut)), np.zeros(shape)
        for rank in range(n):
            seen += counts[order[:, rank]]
            before, kept = kept, seen.clip(cut, n - cut)
            total += (kept - before) * ordered[:, rank, None]
        return total / (n - 2 * cut)


def named_location(name: str, trim: float) -> Location:
    if name == "trimmed_mean":
        return TrimmedMean(trim)
    return Median() if name == "median" else Mean()


def _from_sorted(
    sample: Array, counts: Weights, statistic: Callable[[Array, Integers, Array], Array]
) -> Array:
    """Sort each coordinate once, and apply `statistic` to some coordinates and resamples at a time.

    It gets their sorted values and order, both (coordinates, n), and the counts, (n, resamples).
    """
    rows = sample.reshape(counts.sets, -1, counts.n)
    order, ordered = _sorted(rows.astype(counts.dtype, copy=False))
    found = np.empty((*rows.shape[:-1], counts.n_resamples), counts.dtype)
    for resamples, block in counts.blocks():
        step = max(1, _TILE_SIZE // block.shape[1])
        for which, first in itertools.product(range(counts.sets), range(0, rows.shape[1], step)):
            tile = which, slice(first, first + step)
            found[*tile, resamples] = statistic(ordered[tile], order[tile], block[which].T)
    return found.reshape(*sample.shape[:-1], counts.n_resamples)


def _sorted(rows: Array) -> tuple[Integers, Array]:
    """The order of each row, and its values in that order."""
    if rows.dtype != np.float32:
        return np.argsort(rows), np.sort(rows)
    # As a float64, a float32 has 29 spare bits. With its position there, one sort gives both.
    keys = rows.astype(np.float64)
    bits = keys.view(np.int64)
    bits |= np.arange(rows.shape[-1])
    keys.sort()
    ordered = keys.astype(np.float32)
    bits &= (1 << 28) - 1
    return bits, ordered


def _medians(ordered: Array, order: Integers, counts: Array) -> Array:
    """A resample's kth value is at the rank where its counts, summed in order, reach k.

    One product gives those sums at the middle rank. The median lies within a few √n ranks of
    there, so the search steps outward, in small integers, until every resample has been passed.
    """
    n, middle = len(counts), len(counts) // 2
    small = np.min_scalar_type(-max(middle + 2, int(counts.max()) + 1))
    steps = np.ascontiguousarray(counts, dtype=small)
    in_lower_half = np.zeros(order.shape, counts.dtype)
    starts = n * np.arange(len(order))[:, None]
    in_lower_half.reshape(-1)[starts + order[:, :middle]] = 1
    at_middle = (in_lower_half @ counts - middle).astype(small)

    # Sums and k are both counted from n/2. The median is draw 1 and, for even n, draw 0 as well.
    targets = (1,) if n % 2 else (0, 1)
    moves = [np.zeros_like(at_middle) for _ in targets]  # the ranks passed, up or down
    for ranks, advance, short_of in (
        (range(middle, n), np.add, np.less),
        (range(middle - 1, -1, -1), np.subtract, np.greater_equal),
    ):
        running = at_middle.copy()
        for rank in ranks:
            searching = [short_of(running, target) for target in targets]
            if not any(flags.any() for flags in searching):
                break
            for move, flags in zip(moves, searching, strict=True):
                advance(move, flags.view(np.int8), out=move)
            advance(running, steps.take(order[:, rank], axis=0), out=running)
    # The draw is at the last rank passed: counting up from the middle one, or down from below it.
    values = [ordered.take(starts + (middle - 1) + (move + (move < 0))) for move in moves]
    return values[0] if n % 2 else (values[0] + values[1]) / 2
