"""Location estimators, each applied to every coordinate, and their bootstraps."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, cast

import numpy as np

from waldboot.methods.arrays import Array, Integers
from waldboot.methods.resampling import Weights

LOCATIONS = ("mean", "median", "trimmed_mean")
_TILE_SIZE = 1 << 18  # values worked on at once, to stay in the cache
_GATHER_SIZE = 1 << 14  # the same, for the indices of a gather
_SHORT_ROW = 256  # the most values whose positions leave a float32 enough digits to sort by


class Centred(NamedTuple):
    """A sample's location, (..., m, 1), and its `values` less that, (..., m, n).

    Centred values lose no digits in float32. A location that depends on ranks sorts them, and
    `order` then says which case each belongs to.
    """

    estimate: Array
    values: Array
    order: Integers | None = None


class Location(Protocol):
    def estimate(self, sample: Array) -> Array:
        """(..., m, n) to (..., m, 1), in float64."""

    def centred(self, sample: Array) -> Centred: ...

    def resampled(self, sample: Centred, counts: Weights) -> Array:
        """The estimate from each resample of the centred values, (..., m, B)."""


@dataclass(frozen=True)
class Mean:
    def estimate(self, sample: Array) -> Array:
        return sample.mean(axis=-1, keepdims=True, dtype=np.float64)

    def centred(self, sample: Array) -> Centred:
        estimate = self.estimate(sample)
        return Centred(estimate, sample - estimate)

    def resampled(self, sample: Centred, counts: Weights) -> Array:
        means = counts.sums(sample.values)
        means /= counts.n
        return means


@dataclass(frozen=True)
class Median:
    def estimate(self, sample: Array) -> Array:
        return self.centred(sample).estimate

    def centred(self, sample: Array) -> Centred:
        return _about_middle(sample, cut=(sample.shape[-1] - 1) // 2)

    def resampled(self, sample: Centred, counts: Weights) -> Array:
        return _from_sorted(sample, counts, _medians)


@dataclass(frozen=True)
class TrimmedMean:
    """The mean without the ⌊n·proportion⌋ smallest and as many largest values."""

    proportion: float = 0.2

    def __post_init__(self) -> None:
        if not 0 <= self.proportion < 0.5:
            raise ValueError(f"cannot trim a proportion of {self.proportion} from each end")

    def estimate(self, sample: Array) -> Array:
        return self.centred(sample).estimate

    def centred(self, sample: Array) -> Centred:
        return _about_middle(sample, cut=int(sample.shape[-1] * self.proportion))

    def resampled(self, sample: Centred, counts: Weights) -> Array:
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


def _about_middle(sample: Array, cut: int) -> Centred:
    """Sorted, and centred at the mean of all but the `cut` smallest and as many largest values."""
    *batch, n = sample.shape
    rows = sample.reshape(-1, n)
    estimate, values = np.empty((len(rows), 1)), np.empty(rows.shape)
    order = np.empty(rows.shape, np.min_scalar_type(n - 1))
    step = max(1, _TILE_SIZE // (2 * n))
    for first in range(0, len(rows), step):
        tile = slice(first, first + step)
        order[tile], ordered = _sorted(rows[tile])
        estimate[tile] = Mean().estimate(ordered[:, cut : n - cut])
        np.subtract(ordered, estimate[tile], out=values[tile])
    return Centred(
        estimate.reshape(*batch, 1), values.reshape(sample.shape), order.reshape(sample.shape)
    )


def _sorted(rows: Array) -> tuple[Integers, Array]:
    """The order of each row, and its values in that order.

    Sorting is several times faster than `argsort`, so each value's last bits give way to its
    position. The few rows in which those bits mattered are then sorted again.
    """
    count, n = rows.shape
    real, whole = (np.float32, np.int32) if n <= _SHORT_ROW else (np.float64, np.int64)
    last_bits = (1 << (n - 1).bit_length()) - 1
    with np.errstate(over="ignore", invalid="ignore"):
        keys = np.subtract(rows, rows[:, :1], out=np.empty(rows.shape, real))
    order: Any = keys.view(whole)
    order &= ~last_bits
    order |= np.arange(n, dtype=whole)
    keys.sort()
    misplaced = np.empty(rows.shape, dtype=bool)
    overflowed = ~np.isfinite(keys[:, -1])
    order &= last_bits
    ordered = rows.take(order + n * np.arange(count)[:, None], mode="wrap")
    np.less(ordered.ravel()[1:], ordered.ravel()[:-1], out=misplaced.ravel()[1:])
    misplaced[:, 0] = overflowed
    again = np.unique(np.flatnonzero(misplaced) // n)
    order[again], ordered[again] = np.argsort(rows[again]), np.sort(rows[again])
    return order, ordered


def _from_sorted(
    sample: Centred, counts: Weights, statistic: Callable[[Array, Integers, Array], Array]
) -> Array:
    """Apply `statistic` to some coordinates and resamples at a time.

    It gets their sorted values and order, both (coordinates, n), and the counts, (n, resamples).
    """
    ordered = sample.values.reshape(counts.sets, -1, counts.n)
    order = cast(Integers, sample.order).reshape(ordered.shape)
    found = np.empty((*order.shape[:-1], counts.n_resamples), counts.dtype)
    for resamples, block in counts.blocks():
        tiles = math.ceil(order.shape[1] * block.shape[1] / _TILE_SIZE)
        step = math.ceil(order.shape[1] / tiles)
        for which, first in itertools.product(range(counts.sets), range(0, order.shape[1], step)):
            tile = which, slice(first, first + step)
            values = ordered[tile].astype(counts.dtype, copy=False)
            found[*tile, resamples] = statistic(values, order[tile], block[which].T)
    return found.reshape(*sample.values.shape[:-1], counts.n_resamples)


def _medians(ordered: Array, order: Integers, counts: Array) -> Array:
    """A resample's kth value is at the rank where its counts, summed in order, reach k.

    By Hoeffding's inequality, all but 2/n of the medians lie within √(n·log(n)/2) ranks of the
    middle. The sums are stepped through that window in small integers, and the few medians that
    lie outside it are then found from all their sums.
    """
    n, middle = len(counts), len(counts) // 2
    reach = math.ceil(math.sqrt(n * math.log(n) / 2))
    window = slice(max(0, middle - reach), middle + reach + 1)
    small = np.min_scalar_type(-max(middle + 2, int(counts.max()) + 1))
    steps = np.ascontiguousarray(counts, dtype=small)

    # Sums and k are both counted from n/2. The median is draw 1 and, for even n, draw 0 as well.
    draws = np.array((1,) if n % 2 else (0, 1), small)[:, None, None]
    sums = _summed(order[:, : window.start], counts, steps) - middle
    outside = sums >= draws[0]
    passed = np.zeros((len(draws), *sums.shape), small)
    for cases in order.T[window].astype(np.intp, order="C"):
        sums += steps.take(cases, axis=0)
        passed += (sums < draws).view(np.int8)
    outside |= sums < draws[-1]
    values = _taken(ordered[:, window], passed)

    rows, resamples = np.divmod(np.flatnonzero(outside), sums.shape[1])
    all_sums = steps[order[rows], resamples[:, None]].cumsum(axis=-1) - middle
    values[:, rows, resamples] = ordered[rows, (all_sums >= draws).argmax(axis=-1)]
    return values[0] if n % 2 else (values[0] + values[1]) / 2


def _summed(cases: Integers, counts: Array, steps: Integers) -> Integers:
    """The counts of each row's cases, summed by one product. `steps` has them as small integers."""
    n, resamples = counts.shape
    chosen = np.zeros((len(cases), n), counts.dtype)
    chosen.ravel()[cases + n * np.arange(len(cases))[:, None]] = 1
    if steps.itemsize > 1 or resamples % 2:
        return (chosen @ counts).astype(np.int32).astype(steps.dtype)
    # No sum overflows a byte, so two resamples can share each number, which halves the product.
    pairs = steps.view(np.uint16).astype(counts.dtype)
    return (chosen @ pairs).astype(np.uint16).view(np.int8)


def _taken(rows: Array, places: Integers) -> Array:
    """Each row's values at its places, (draws, rows, resamples).

    An index takes eight bytes, so only those of a few rows are formed at a time.
    """
    values = np.empty(places.shape, rows.dtype)
    step = max(1, _GATHER_SIZE // places.shape[-1])
    starts = np.repeat(rows.shape[-1] * np.arange(step)[:, None], places.shape[-1], axis=1)
    for first in range(0, len(rows), step):
        some = slice(first, first + step)
        indices = places[:, some].astype(np.intp)
        indices += starts[: indices.shape[1]]
        values[:, some] = rows[some].take(indices, mode="wrap")
    return values
