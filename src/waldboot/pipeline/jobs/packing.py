"""Divides the cells among jobs. The division never affects a result."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from waldboot.errors import UserError
from waldboot.pipeline.jobs import requests
from waldboot.presentation.wording import duration
from waldboot.simulation.demand import Demand, Series
from waldboot.simulation.engine.runner import batch_size
from waldboot.study.failures import name_cell

PACK_PREFIX = "pack-"

_SECONDS_PER_CELL = 0.05  # for its files
_BASE_MB = 800  # the interpreter, kept resamples, and on a cluster two Snakemake processes
_START_MINUTES = 3
_SLOWDOWN = 4  # how much slower than the estimate a node may be


@dataclass(frozen=True)
class Job:
    demands: tuple[Demand, ...]

    @cached_property
    def name(self) -> str:
        """Follows from the content, so a cell's manifest can be found again."""
        digest = requests.digest([demand.json for demand in self.demands])
        cell = self.demands[0].cell
        alone = len(self.demands) == 1
        return f"{cell.family}-{cell.identity()}-{digest}" if alone else PACK_PREFIX + digest

    @cached_property
    def seconds(self) -> float:
        return sum(map(_seconds, self.demands))

    def resources(self) -> dict[str, int]:
        """What to ask of a scheduler on the first attempt."""
        batch = max(batch_size(each.cell) * each.cell.bytes_per_run() for each in self.demands)
        return {
            "mem_mb": _BASE_MB + math.ceil(1.5 * batch / 1e6),
            "runtime": _START_MINUTES + math.ceil(_SLOWDOWN * self.seconds / 60),
        }


@dataclass(frozen=True)
class Sizing:
    """How long a job should be, if cells are packed at all, and the most that one may ask for."""

    minutes: float | None = None
    limits: Mapping[str, int] = field(default_factory=dict)

    def divide(
        self, demands: Iterable[Demand], is_stored: Callable[[Demand], bool] = lambda piece: False
    ) -> list[Job]:
        """One job for each distinct cell or, given `minutes`, jobs of about that length."""
        cells = sorted(distinct(demands), key=lambda each: each.series)
        if self.minutes is None:
            return [Job((demand,)) for demand in cells]
        limit = self.limits.get("runtime", math.inf)
        seconds = 60 * min(self.minutes, max(limit - _START_MINUTES, limit / 2) / _SLOWDOWN)
        pieces = []
        for demand in cells:
            _check_batch(demand, limit)
            split = list(_split(demand, seconds))
            pieces += [each for each in split if len(split) == 1 or not is_stored(each)]
        return list(_pack(sorted(pieces, key=_seconds, reverse=True), seconds))

    def resources(self, job: Job, attempt: int) -> dict[str, int]:
        """The job's estimates, doubled with each further attempt as far as the limits allow."""
        wanted = {name: first << (attempt - 1) for name, first in job.resources().items()}
        return {name: min(each, self.limits.get(name, each)) for name, each in wanted.items()}


def distinct(demands: Iterable[Demand]) -> list[Demand]:
    """The longest demand of each series, in the order in which the series first come."""
    longest: dict[Series, Demand] = {}
    for demand in demands:
        if demand.runs >= longest.get(demand.series, demand).runs:
            longest[demand.series] = demand
    return list(longest.values())


def _check_batch(demand: Demand, minutes: float) -> None:
    """A job stores nothing until a batch is done, so one that is too long could never finish."""
    batch = batch_size(demand.cell)
    if (seconds := batch * demand.seconds_per_run()) > 60 * minutes:
        raise UserError(
            f"One batch of {batch} runs of the {name_cell(demand.cell)} takes about "
            f"{duration(seconds)}, and the partition allows a job {minutes} min. Name another with "
            "--default-resources slurm_partition=NAME. A plugin gets smaller batches from a larger "
            "bytes_per_run()."
        )


def _seconds(demand: Demand) -> float:
    return demand.seconds() + _SECONDS_PER_CELL


def _split(demand: Demand, seconds: float) -> Iterator[Demand]:
    batch = batch_size(demand.cell)
    parts = max(1, math.ceil(demand.seconds() / seconds))
    length = math.ceil(demand.most_runs() / parts / batch) * batch
    for start in range(0, demand.most_runs(), length):
        last = start + length >= demand.most_runs()
        yield replace(demand, start=start, runs=demand.runs if last else start + length)


def _pack(pieces: Iterable[Demand], seconds: float) -> Iterator[Job]:
    pack: list[Demand] = []
    filled = 0.0
    for piece in pieces:
        if pack and filled + _seconds(piece) > seconds:
            yield Job(tuple(pack))
            pack, filled = [], 0.0
        pack.append(piece)
        filled += _seconds(piece)
    if pack:
        yield Job(tuple(pack))
