"""The bootstrap as a matrix product: a resample is a row of weights on the observations.

A simulation resamples means in float32, and keeps covariances and factorizations in float64. The
pairs bootstrap gets all its normal equations from one product, which is float64, since float32
cannot tell a singular resample from an ill-conditioned one. Counts are drawn in blocks of at most
64 MB, whose size never affects the draws.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods.arrays import Array, Integers
from waldboot.methods.dispersion import covariance
from waldboot.presentation import progress

Scheme = Callable[[np.random.Generator, int, int], Integers]
"""Draws the weights of some resamples of n observations: (rng, resamples, n) to (resamples, n)."""

BLOCK_BYTES = 64 << 20
_DRAW_SIZE = 1 << 15  # weights drawn in one call: few enough for counting to stay in the cache


def positions(rng: np.random.Generator, resamples: int, n: int) -> Integers:
    """Which observation each of n draws with replacement takes, where their order matters."""
    return rng.integers(n, size=(resamples, n))


def counts(rng: np.random.Generator, resamples: int, n: int) -> Integers:
    """How often each observation turns up in n draws with replacement."""
    drawn = positions(rng, resamples, n)
    drawn += n * np.arange(resamples)[:, None]
    return np.bincount(drawn.ravel(), minlength=drawn.size).reshape(drawn.shape)


def signs(rng: np.random.Generator, resamples: int, n: int) -> Integers:
    """Independent fair signs, for the wild bootstrap."""
    words = rng.bit_generator.random_raw((resamples, -(-n // 64))).astype("<u8", copy=False)
    return 2 * np.unpackbits(words.view(np.uint8), axis=-1, count=n).view(np.int8) - 1


def generator(seed: np.random.SeedSequence) -> np.random.Generator:
    """A generator on SFC64, the fastest of numpy's bit generators."""
    return np.random.Generator(np.random.SFC64(seed))


@dataclass
class Weights:
    """B resamples of n observations, drawn in blocks of bounded size.

    The draws depend on `seed` and never on `block_bytes`. There are `sets` independent sets of
    them; a batch of data sets is divided evenly among the sets, in order. With `keep` the blocks
    are drawn once and held, and otherwise drawn afresh, the same, for each use.
    """

    scheme: Scheme
    n: int
    n_resamples: int
    seed: np.random.SeedSequence
    sets: int = 1
    dtype: DTypeLike = np.float64
    keep: bool = False
    block_bytes: int = BLOCK_BYTES

    def sums(self, values: Array) -> Array:
        """Each resample's weighted sum of `values`, in `dtype`. (..., q, n) to (..., q, B)."""
        rows = values.astype(self.dtype, copy=False).reshape(self.sets, -1, values.shape[-1])
        sums = np.empty((*rows.shape[:-1], self.n_resamples), self.dtype)
        for resamples, block in self.blocks():
            np.matmul(rows, block.mT, out=sums[..., resamples])
        return sums.reshape(*values.shape[:-1], self.n_resamples)

    def blocks(self) -> Iterator[tuple[slice, Array]]:
        """The weights themselves: which resamples, and their block (sets, resamples, n)."""
        return iter(self._kept) if self.keep else self._draw()

    def rows(self, resamples: slice) -> Array:
        """Some consecutive resamples of each set, (sets, resamples, n)."""
        parts = [
            block[:, max(0, resamples.start - own.start) : resamples.stop - own.start]
            for own, block in self.blocks()
            if own.start < resamples.stop and resamples.start < own.stop
        ]
        return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)

    @cached_property
    def mean(self) -> Array:
        """The mean of each set's resamples, (sets, 1, n)."""
        total = sum(block.sum(axis=1, keepdims=True) for _, block in self.blocks())
        return np.divide(total, self.n_resamples)

    @cached_property
    def _kept(self) -> list[tuple[slice, Array]]:
        return list(self._draw())

    def _draw(self) -> Iterator[tuple[slice, Array]]:
        rng = generator(self.seed)
        per_block = max(1, self.block_bytes // (self.sets * self.n * np.dtype(self.dtype).itemsize))
        per_draw = max(1, _DRAW_SIZE // self.n)
        for start in progress.steps(range(0, self.n_resamples, per_block)):
            resamples = min(per_block, self.n_resamples - start)
            block = np.empty((resamples * self.sets, self.n), self.dtype)
            for row in range(0, len(block), per_draw):
                part = block[row : row + per_draw]
                part[:] = self.scheme(rng, len(part), self.n)
            by_set = block.reshape(resamples, self.sets, self.n).swapaxes(0, 1)
            yield slice(start, start + resamples), by_set


@dataclass(frozen=True)
class BootstrapSample:
    """A statistic T, shape (..., g), and its replicates as deviations T* − T, shape (..., g, B).

    Deviations keep their digits in float32 however far T lies from zero; replicates would not.
    """

    estimate: Array
    deviations: Array

    @property
    def dimension(self) -> int:
        return self.deviations.shape[-2]

    @property
    def n_resamples(self) -> int:
        return self.deviations.shape[-1]

    @cached_property
    def bias(self) -> Array:
        """The mean of the replicates, less T."""
        return self.deviations.mean(axis=-1)

    @cached_property
    def centred(self) -> Array:
        """The replicates, less their mean."""
        return self.deviations - self.bias[..., None]

    def covariance(self) -> Array:
        """S*, the covariance matrix of the replicates."""
        return covariance(self.centred)

    def select(self, coordinates: slice | Sequence[int]) -> "BootstrapSample":
        """The sample of some coordinates of T."""
        return BootstrapSample(
            self.estimate[..., coordinates], self.deviations[..., coordinates, :]
        )
