"""Computes the runs of a cell, batch by batch.

A batch's random numbers follow from the seed, the cell and the batch's number. So a run comes out
the same whichever job computes it, and whatever else is computed.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from waldboot.errors import UserError
from waldboot.methods.arrays import Array, Flags
from waldboot.methods.resampler import Resampler
from waldboot.methods.resampling import generator
from waldboot.simulation.engine.cell import BuiltInCell, Cell
from waldboot.simulation.engine.measures import Outcomes

NUMERICAL_ERRORS = (ArithmeticError, np.linalg.LinAlgError)
"""These make a run fail. Any other error is a fault in the code, and stops the simulation."""

# The sizes decide the draws, so they and the limits on a batch never change.
# Each size divides the next, so batches and stretches nest, and round run counts waste nothing.
_SIZES = (1, 5, 10, 50, 100, 500, 1000)
_MAX_BATCH = 100
_BATCH_BYTES = 8 << 20  # about what stays in the cache
_LARGE_BATCH_BYTES = 256 << 20
_JOB_BYTES = 680e6  # for a batch and the weights kept beside it, so that a job stays under 1 GB
_EFFICIENT_BATCH = 50  # with fewer runs, a large product waits for memory


class _Stream(IntEnum):
    DATA = 0
    RESAMPLES = 1
    LONE_RUN = 2


@dataclass(frozen=True)
class Runs:
    """Consecutive runs. The outcomes of a failed run mean nothing, and `causes` says why."""

    outcomes: Outcomes
    failed: Flags
    causes: frozenset[str] = frozenset()

    def successful(self) -> Outcomes:
        return {name: values[~self.failed] for name, values in self.outcomes.items()}

    def part(self, name: str) -> "Runs":
        """The runs of one part of a cell. No name stands for the whole."""
        if not name:
            return self
        prefix = f"{name}/"
        own = {k.removeprefix(prefix): v for k, v in self.outcomes.items() if k.startswith(prefix)}
        failed = self.failed | own.pop("failed", False)
        return Runs(own, failed, self.causes)

    @staticmethod
    def of_parts(parts: Mapping[str, "Runs"]) -> "Runs":
        """The reverse of `part`."""
        if "" in parts:
            return parts[""]
        outcomes = {
            f"{name}/{key}": values
            for name, part in parts.items()
            for key, values in {**part.outcomes, "failed": part.failed}.items()
        }
        return Runs(outcomes, np.zeros_like(next(iter(parts.values())).failed))

    @staticmethod
    def join(parts: Sequence["Runs"]) -> "Runs":
        """Only a stretch in which every run failed may lack an outcome that another has."""
        types = {name: values.dtype for part in parts for name, values in part.outcomes.items()}
        for part in parts:
            if (lacking := types.keys() - part.outcomes.keys()) and not part.failed.all():
                raise UserError(
                    f"the outcome '{min(lacking)}' is recorded for some runs and left out for "
                    "others. analyse must return the same outcomes every time."
                )
        outcomes = {
            name: np.concatenate(
                [part.outcomes.get(name, np.zeros(len(part.failed), dtype)) for part in parts]
            )
            for name, dtype in types.items()
        }
        causes = frozenset(cause for part in parts for cause in part.causes)
        return Runs(outcomes, np.concatenate([part.failed for part in parts]), causes)


def batch_size(cell: Cell) -> int:
    """The runs computed at once, which bounds memory. It depends on the cell alone."""
    weight = cell.batch_weight() if isinstance(cell, BuiltInCell) else cell.bytes_per_run()
    in_cache = min(_MAX_BATCH, _BATCH_BYTES / weight)
    efficient = min(_EFFICIENT_BATCH, _LARGE_BATCH_BYTES / weight)
    return _round_down(max(in_cache, efficient))


def runs_per_resample_set(cell: Cell) -> int:
    """K, the number of consecutive runs that share their resamples."""
    return _round_down(cell.sharing_limit()) if cell.share_resamples else 1


class Runner:
    """The runs of one cell under one seed. A pilot's runs are independent of the main ones."""

    def __init__(self, cell: Cell, seed: int, *, pilot: bool = False) -> None:
        _touch_blas_buffer()
        self._cell = cell
        self._seed = seed
        stream = cell.stream() if isinstance(cell, BuiltInCell) else cell.identity()
        self._key = (int(stream, 16), int(pilot))
        self.batch = batch_size(cell)
        self._sharing = runs_per_resample_set(cell)
        self._held: tuple[int, Resampler] | None = None

    def compute(self, runs: range) -> Runs:
        """The given runs, counted from 0, which must be whole batches."""
        if runs.start % self.batch or runs.stop % self.batch:
            raise ValueError(f"{runs} is not made of whole batches of {self.batch}")
        return Runs.join([part for first in runs[:: self.batch] for part in self._run(first)])

    def draw(self, first: int) -> tuple[Sequence[Any], np.random.Generator]:
        """The data of the batch that starts at run `first`, and its generator as they left it."""
        rng = generator(self._seed_for(_Stream.DATA, first // self.batch))
        cell, runs = self._cell, range(first, first + self.batch)
        data = cell.data(rng, runs) if isinstance(cell, BuiltInCell) else cell.draw(rng, len(runs))
        if not isinstance(data, list | tuple) or {len(part) for part in data} != {self.batch}:
            raise TypeError("draw must return a list of arrays whose first axis is the run")
        return data, rng

    def _run(self, first: int) -> Iterator[Runs]:
        data, rng = self.draw(first)
        try:
            yield self._analyse(data, self._resampler(first), rng)
        except NUMERICAL_ERRORS:
            # Some data set is at fault. Take them one at a time to keep all the others.
            for run in range(self.batch):
                yield self._analyse_alone([part[run : run + 1] for part in data], first + run, rng)

    def _analyse(
        self, data: Sequence[Array], resampler: Resampler, rng: np.random.Generator
    ) -> Runs:
        resampler.start_batch(rng)
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            outcomes = self._cell.analyse(data, resampler)
        runs = len(data[0])
        checked = {name: _checked(name, values, runs) for name, values in outcomes.items()}
        return Runs(checked, np.zeros(runs, dtype=bool))

    def _analyse_alone(self, data: Sequence[Array], run: int, rng: np.random.Generator) -> Runs:
        resampler = Resampler(self._seed_for(_Stream.LONE_RUN, run), sets=1)
        try:
            return self._analyse(data, resampler, rng)
        except NUMERICAL_ERRORS as error:
            return Runs({}, np.ones(1, dtype=bool), frozenset([str(error)]))

    def _resampler(self, first: int) -> Resampler:
        """The resampler of a stretch: K runs in several batches, or one batch with several sets."""
        stretch = first // max(self.batch, self._sharing)
        if self._held is None or self._held[0] != stretch:
            seed = self._seed_for(_Stream.RESAMPLES, stretch)
            sets = max(1, self.batch // self._sharing)
            spare = _JOB_BYTES - self.batch * self._cell.bytes_per_run()
            self._held = stretch, Resampler(seed, sets, room=spare * (self._sharing > self.batch))
        return self._held[1]

    def _seed_for(self, stream: _Stream, number: int) -> np.random.SeedSequence:
        return np.random.SeedSequence(self._seed, spawn_key=(*self._key, stream, number))


@cache
def _touch_blas_buffer() -> None:
    """One wide product, after which thin ones in float32 can be three times as fast.

    OpenBLAS's kernels prefetch past the part of its buffer that a thin product fills. Until those
    pages have been touched, each such prefetch walks the page tables, which is slow on a virtual
    machine.
    """
    np.matmul(np.zeros((16, 256)), np.zeros((256, 1024)))


def _checked(name: str, values: NDArray[Any], runs: int) -> NDArray[Any]:
    values = np.asarray(values)
    if values.shape != (runs,) or values.dtype.kind not in "biuf":
        raise TypeError(
            f"outcome '{name}' must hold one number or flag for each of {runs} runs, "
            f"but has shape {values.shape} and type {values.dtype}"
        )
    if values.dtype.kind == "f" and not np.isfinite(values).all():
        raise FloatingPointError(f"outcome '{name}' is not finite")
    return values


def _round_down(limit: float) -> int:
    return max(size for size in _SIZES if size <= max(1, limit))
