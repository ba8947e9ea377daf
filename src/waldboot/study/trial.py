"""Tries a plugin's code on a few runs before any job starts: for mistakes, and for its speed."""

import contextlib
import logging
import pickle
import random
import time
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from waldboot.errors import UserError
from waldboot.methods.distributions import DISTRIBUTIONS
from waldboot.simulation.demand import Demand, Series
from waldboot.simulation.designs.error_laws import ERROR_LAWS
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.runner import Runner, Runs, batch_size
from waldboot.simulation.storage.adoption import same_runs
from waldboot.study.failures import describe, name_cell
from waldboot.study.tables import Table

_FEWEST_RUNS = 2
_SAMPLE_SECONDS = 1  # a dearer batch is tried in part
_MAX_SECONDS = 5  # a run that says that it is dearer is left to its job
_LAW_SHAPES = ((DISTRIBUTIONS, (100, 2, 200)), (ERROR_LAWS, (100, 200)))
_CURE = (
    "Take every random number from the `rng` that is passed in, or from `resampler.rng`. "
    "For scipy's rvs, pass random_state=rng."
)

_log = logging.getLogger(__name__)


class _Sample(NamedTuple):
    runs: Runs
    size: int
    seconds_per_run: float


def try_plugins(file: Path, plugins: Sequence[Path], tables: Iterable[Table]) -> None:
    """Tries the cheapest cell for each piece of a plugin's code that the tables use."""
    uses = [(table, demand.cell) for table in tables for demand in table.demands] if plugins else []
    tried: set[object] = set()
    for table, cell in sorted(uses, key=lambda use: use[1].seconds_per_run()):
        if (own := _own_code(cell)) <= tried:
            continue
        tried |= own
        try:
            _check_means(own)
            if cell.seconds_per_run() <= _MAX_SECONDS:
                _check_measures(cell, _sample(cell).runs)
        except Exception as error:
            raise UserError(f"{file}: table '{table.id}': {describe(error, plugins)}") from None


def unrepeatable(demands: Iterable[Demand]) -> dict[Series, str]:
    """What is wrong with each of these whose plugin gives other runs when asked a second time."""
    faults: dict[Series, str] = {}
    for group in _by_code(demands):
        for demand in sorted(group, key=lambda each: each.cell.seconds_per_run())[:3]:
            with contextlib.suppress(Exception, SystemExit):  # its job reports a cell that raises
                if not _repeats(demand.cell):
                    fault = f"the {name_cell(demand.cell)} gave different runs from one seed."
                    faults |= {each.series: f"{fault} {_CURE}" for each in group}
                break
    return faults


def timed(demands: Sequence[Demand], seconds: float = 2) -> list[Demand]:
    """The demands, with a measured time for those that run a plugin's code.

    One cell of each kind is timed, and more while `seconds` last. The others are taken to exceed
    their own estimates by as much as any of those did.
    """
    found: dict[Series, float] = {}
    for group in (groups := _by_code(demands)):
        deadline, ratios = time.monotonic() + seconds / len(groups), {}
        # The ends of a grid come first, since its dearest cell is most often there.
        ends, middle = [group[-1], group[0]][: len(group)], group[1:-1]
        for demand in [*ends, *random.Random(0).sample(middle, len(middle))]:
            with contextlib.suppress(Exception, SystemExit):
                if (stated := demand.cell.seconds_per_run()) <= _MAX_SECONDS:
                    ratios[demand.series] = max(1, _sample(demand.cell).seconds_per_run / stated)
            if time.monotonic() > deadline:
                break
        worst = max(ratios.values(), default=1.0)
        found |= {each.series: ratios.get(each.series, worst) for each in group}
    return [replace(d, slowness=found[d.series]) if d.series in found else d for d in demands]


def _own_code(cell: Cell) -> frozenset[object]:
    return frozenset(code for code in cell.code() if not code.__module__.startswith("waldboot."))


def _by_code(demands: Iterable[Demand]) -> list[list[Demand]]:
    groups = defaultdict(list)
    for demand in demands:
        if own := _own_code(demand.cell):
            groups[demand.cell.family, own].append(demand)
    return list(groups.values())


def _sample(cell: Cell) -> _Sample:
    """The first batch, or as much of one as takes about a second."""
    batch = batch_size(cell)
    sample = _compute(cell, min(batch, _FEWEST_RUNS))
    if sample.seconds_per_run * sample.size < _MAX_SECONDS:  # that may have been mostly imports
        sample = _compute(cell, sample.size)
    for count in (min(10, batch), batch):
        if count > sample.size and count * sample.seconds_per_run <= _SAMPLE_SECONDS:
            sample = _compute(cell, count)
    return sample


def _compute(cell: Cell, count: int) -> _Sample:
    runner, started = Runner(cell, seed=0), time.monotonic()
    runner.batch = count
    return _Sample(runner.compute(range(count)), count, (time.monotonic() - started) / count)


def _repeats(cell: Cell) -> bool:
    """The data are compared as well as the outcomes, since a few flags may agree by chance."""
    count = min(batch_size(cell), _FEWEST_RUNS)
    draws = [cell.draw(np.random.default_rng(0), count) for _ in range(2)]
    for one, other in zip(*draws, strict=True):
        if isinstance(one, np.ndarray) and one.dtype.kind in "biuf":
            scale = np.nanmax(np.abs(one.astype(float)), initial=0, where=np.isfinite(one))
            if one.shape != other.shape or not np.allclose(
                one, other, rtol=0, atol=1e-6 * scale, equal_nan=True
            ):
                return False
    if cell.seconds_per_run() > _MAX_SECONDS:
        return True
    first, state = _sample(cell), _global_state()
    if not same_runs(_compute(cell, first.size).runs, first.runs):
        return False
    if state != _global_state():
        _log.warning(f"The {name_cell(cell)} draws from a global random generator. {_CURE}")
    return True


def _global_state() -> bytes:
    return pickle.dumps((np.random.get_state(), random.getstate()))  # noqa: NPY002


def _check_means(code: frozenset[object]) -> None:
    for laws, shape in _LAW_SHAPES:
        for name, law in laws.items():
            if law in code:
                means = law(np.random.default_rng(0), shape).reshape(shape[0], -1).mean(axis=1)
                if abs(means.mean()) > 7 * means.std() / np.sqrt(len(means)):
                    raise UserError(
                        f"the law '{name}' has a mean of about {means.mean():.2g}, and must have "
                        "mean zero. Subtract its mean."
                    )


def _check_measures(cell: Cell, runs: Runs) -> None:
    outcomes = runs.successful()
    for measure in cell.measures():
        if (~runs.failed).sum() >= 2:
            try:
                measure.estimate(outcomes)
            except KeyError as name:
                raise UserError(
                    f"the family '{cell.family}' measures {name}, but records only "
                    f"{', '.join(outcomes)}."
                ) from None
