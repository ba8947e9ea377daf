"""Divides the cells among jobs. The division never affects a result."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from waldboot.pipeline import requests
from waldboot.simulation.demand import Demand
from waldboot.simulation.engine.runner import batch_size

_SECONDS_PER_CELL = 0.05  # for its files
_BASE_MB = 800  # the interpreter, kept resamples, and on a cluster two Snakemake processes
_START_MINUTES = 3
_SLOWDOWN = 4  # how much slower than the estimate a node may be


@dataclass(frozen=True)
class Job:
    demands: tuple[Demand, ...]

    @cached_property
    def name(self) -> str:
        """Follows from the content, so a job that has been done is never asked for again."""
        digest = requests.digest([demand.json for demand in self.demands])
        cell = self.demands[0].cell
        alone = len(self.demands) == 1
        return f"{cell.family}-{cell.identity()}-{digest}" if alone else f"pack-{digest}"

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


def divide(demands: Iterable[Demand], minutes: float | None) -> list[Job]:
    """One job for each distinct cell or, given `minutes`, jobs of about that length."""
    longest = {each.series: each for each in sorted(demands, key=lambda each: each.runs)}
    distinct = [longest[key] for key in sorted(longest)]
    if minutes is None:
        return [Job((demand,)) for demand in distinct]
    pieces = [piece for demand in distinct for piece in _split(demand, 60 * minutes)]
    return list(_pack(sorted(pieces, key=_seconds, reverse=True), 60 * minutes))


def _seconds(demand: Demand) -> float:
    return demand.seconds() + _SECONDS_PER_CELL


def _split(demand: Demand, seconds: float) -> Iterator[Demand]:
    batch = batch_size(demand.cell)
    parts = math.ceil(demand.seconds() / seconds)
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
