"""The resamples of a stretch of consecutive runs, drawn once and shared among them."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import DTypeLike

from waldboot.methods import resampling
from waldboot.methods.resampling import Weights

T = TypeVar("T")
_NAMED_ROOM = 32e6
_NOT_SPAWNED = 1 << 31  # sets a child apart from those that `spawn` numbers


def sharing_limit(n: int, dimension: int, n_resamples: int, *, lengths: bool) -> float:
    """How many runs may share resamples, given the smallest sample and the statistic's dimension.

    Sharing makes runs slightly dependent, which shows first in mean `lengths` and cutoffs.
    """
    for_rates = max(n_resamples / 10, n * n_resamples / (20 * dimension))
    return min(for_rates, n / 10) if lengths else for_rates


class Resampler:
    """The source of the resamples and random numbers of a plugin's family or test.

    waldboot makes one and passes it in. Each call of `counts` or `signs` is independent of the
    others. Consecutive batches of runs may share resamples, so make the same calls, in the same
    order, for every batch.

    Attributes
    ----------
    rng
        A numpy `Generator` for any other draws, which are never shared.

    Examples
    --------
    To try a function of yours outside a study, start a resampler from a seed.

    >>> import numpy as np
    >>> from waldboot.plugin import Resampler
    >>> resampler = Resampler.started(np.random.SeedSequence(1))
    >>> data = resampler.rng.normal(size=(5, 30))  # 5 runs of 30 observations
    >>> means = resampler.counts(30, 200).sums(data) / 30
    >>> means.shape
    (5, 200)
    """

    rng: np.random.Generator

    def __init__(self, seed: np.random.SeedSequence, sets: int, *, room: float = 0) -> None:
        """Weights are kept for later batches within `room` bytes, and otherwise drawn again."""
        self._seed = seed
        self._sets = sets
        self._room = room
        self._weights: list[Weights] = []
        self._calls = 0
        self._named: dict[str, Resampler] = {}
        self._held: dict[tuple[int, ...], Any] = {}

    def counts(self, n: int, n_resamples: int, dtype: DTypeLike = np.float32) -> Weights:
        """Resamples of n observations, drawn with replacement.

        Parameters
        ----------
        n, n_resamples
            The number of observations, and the number B of resamples.
        dtype
            The precision of the sums.

        Returns
        -------
        Weights
            Its method `sums(x)` maps an array (runs, …, n) to the resampled sums, (runs, …, B).
        """
        return self._next(resampling.counts, n, n_resamples, dtype)

    def signs(self, n: int, n_resamples: int, dtype: DTypeLike = np.float32) -> Weights:
        """Random signs for n observations, as in a wild bootstrap.

        Parameters
        ----------
        n, n_resamples
            The number of observations, and the number B of resamples.
        dtype
            The precision of the sums.

        Returns
        -------
        Weights
            Its method `sums(x)` maps an array (runs, …, n) to the signed sums, (runs, …, B).
        """
        return self._next(resampling.signs, n, n_resamples, dtype)

    def positions(self, n: int, n_resamples: int) -> Weights:
        """The indices of n draws with replacement, for a bootstrap in which their order matters."""
        return self._next(resampling.positions, n, n_resamples, np.intp)

    def shared_seed(self) -> int:
        """A seed that is the same throughout the stretch, for a family's own resamples."""
        return int(self._seed.generate_state(1)[0])

    @classmethod
    def started(cls, seed: np.random.SeedSequence) -> Resampler:
        """For a single data set."""
        resampler = cls(_child(seed, 0), sets=1)
        resampler.start_batch(resampling.generator(_child(seed, 1)))
        return resampler

    def start_batch(self, rng: np.random.Generator) -> None:
        """Rewind to the first weights. The runner calls this, not a family."""
        self.rng = rng
        self._calls = 0

    def _next(self, scheme: resampling.Scheme, n: int, resamples: int, dtype: DTypeLike) -> Weights:
        if self._calls == len(self._weights):
            self._room -= self._sets * n * resamples * np.dtype(dtype).itemsize
            seed = self._seed.spawn(1)[0]
            keep = self._room >= 0
            self._weights.append(Weights(scheme, n, resamples, seed, self._sets, dtype, keep))
        weights = self._weights[self._calls]
        if (weights.scheme, weights.n, weights.n_resamples) != (scheme, n, resamples):
            raise ValueError("a family must ask for the same resamples, in order, in every batch")
        self._calls += 1
        return weights


# The catalogue's tests need these too. They are no methods, since a plugin sees all of those.


def sets_of(resampler: Resampler) -> int:
    """How many independent sets of resamples a batch is divided among, evenly and in order."""
    return resampler._sets


def named_stream(parent: Resampler, name: str) -> Resampler:
    """The stream of that name, rewound. No other draw, or want of one, changes it."""
    key = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])
    if name not in parent._named:
        room = min(parent._room, _NAMED_ROOM)
        parent._named[name] = Resampler(_child(parent._seed, key), parent._sets, room=room)
    parent._named[name].start_batch(resampling.generator(_of_batch(parent, key)))
    return parent._named[name]


def for_lone_run(parent: Resampler, run: int) -> Resampler:
    """For one run of this batch, when it has to be taken apart from the others."""
    return Resampler.started(_of_batch(parent, run))


def held(
    stream: Resampler, key: tuple[int, ...], draw: Callable[[np.random.Generator], T], size: float
) -> T:
    """Any other draw, the same under one key throughout the stretch. `size` is in bytes."""
    if key in stream._held:
        return stream._held[key]
    drawn = draw(resampling.generator(_child(stream._seed, *key)))
    if size <= stream._room:
        stream._room -= size
        stream._held[key] = drawn
    return drawn


def _of_batch(resampler: Resampler, key: int) -> np.random.SeedSequence:
    return _child(cast(np.random.SeedSequence, resampler.rng.bit_generator.seed_seq), key)


def _child(seed: np.random.SeedSequence, *key: int) -> np.random.SeedSequence:
    return np.random.SeedSequence(seed.entropy, spawn_key=(*seed.spawn_key, _NOT_SPAWNED, *key))
