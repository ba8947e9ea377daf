"""The level that each group test really has on data like the user's.

Each group is centred, so that the null holds, and serves as the population from which the
simulation engine draws data sets of the same sizes.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from waldboot.analysis.settings import Settings, checked_count
from waldboot.methods import levels
from waldboot.methods.arrays import Array, Flags
from waldboot.methods.dispersion import MAX_DIMENSION
from waldboot.methods.groups import catalogue, decisions, early_recommended
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.locations import Location, Mean
from waldboot.methods.resampler import Resampler, sharing_limit
from waldboot.methods.ties import rejects
from waldboot.presentation import progress
from waldboot.simulation.engine.cell import BuiltInCell, Cell
from waldboot.simulation.engine.measures import Measure, Outcomes, Rate
from waldboot.simulation.engine.runner import Runner, Runs, batch_size

RUNS = 2000


def runs_asked(check_level: bool, level_runs: int) -> int:
    """Zero unless the levels are to be checked."""
    return checked_count("The number of runs", level_runs, 2) if check_level else 0


def actual_levels(
    batches: Mapping[str, Batch], together: Collection[str], settings: Settings, runs: int
) -> pd.DataFrame:
    """Of each test, with its batch as the population.

    A run in which a test cannot be computed is counted as failed, for that test alone. It makes
    the tests that are simulated with it draw other resamples. So a test that is not among
    `together` is simulated by itself, and changes no other test's digits.
    """
    sets: dict[tuple[Batch, Location, str], list[str]] = {}
    for name, batch in batches.items():
        location = batch.conventions.location if catalogue.find(name).follows_choices else Mean()
        sets.setdefault((batch, location, "" if name in together else name), []).append(name)
    seed, rows = int(settings.generator().integers(1 << 62)), {}
    for (batch, location, _), names in progress.steps(sets.items()):
        cell = _Resampled(
            populations=[each - location.estimate(each) for each in batch.samples],
            conventions=batch.conventions,
            hypothesis=batch.hypothesis,
            tests=names,
        )
        outcomes = _simulate(cell, seed, runs).outcomes
        for rate in cell.measures():
            done = outcomes[f"{rate.name}_done"][:runs]
            rows[rate.name] = _row(rate, outcomes[rate.name][:runs][done], batch.alpha, runs)
    return pd.DataFrame([rows[name] for name in batches])


def _simulate(cell: Cell, seed: int, runs: int) -> Runs:
    runner, step = Runner(cell, seed), batch_size(cell)
    firsts = progress.steps(range(0, runs, step))
    return Runs.join([runner.compute(range(first, first + step)) for first in firsts])


def _row(rate: Measure, rejections: Any, alpha: float, runs: int) -> dict[str, Any]:
    level = se = None
    verdict = "never ran"
    if len(rejections):
        estimate = rate.estimate({rate.name: rejections})
        level, se = estimate.value, estimate.mcse
        verdict = levels.verdict(levels.Level(rejections.mean(), alpha, len(rejections)))
    return {
        "test": rate.name,
        "actual_level": level,
        "mcse": se,
        "runs": len(rejections),
        "failed": runs - len(rejections),
        "verdict": verdict,
    }


def _rejections(batch: Batch, names: Sequence[str]) -> dict[str, Flags]:
    found = decisions.rejections(batch, [name for name in names if name != "recommended"], rejects)
    if "recommended" in names:
        found["recommended"] = early_recommended.rejections(batch, rejects)
    return found


class _Resampled(BuiltInCell):
    family = "resampled"

    populations: Any
    conventions: Any
    hypothesis: Any
    tests: list[str]

    def parameters(self) -> dict[str, Any]:
        return {}

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        return [
            np.ascontiguousarray(each[:, rng.integers(n, size=(runs, n))].swapaxes(0, 1))
            for each, n in zip(self.populations, self._sizes, strict=True)
        ]

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        counts = [
            resampler.counts(n, self.conventions.n_resamples, np.float64) for n in self._sizes
        ]
        batch = Batch(data, counts, self.conventions, resampler, hypothesis=self.hypothesis)
        runs = len(data[0])
        outcomes: dict[str, Any] = {}
        for names in [self.tests] if runs > 1 else [[name] for name in self.tests]:
            try:
                found, done = _rejections(batch, names), True
            except ArithmeticError:
                if runs > 1:
                    raise  # the runner then takes the runs one at a time
                found, done = {names[0]: np.zeros(1, dtype=bool)}, False
            outcomes |= found | {f"{name}_done": np.full(runs, done) for name in names}
        return outcomes

    def measures(self) -> Sequence[Measure]:
        return [Rate(name, "rejection", self.conventions.alpha) for name in self.tests]

    def sharing_limit(self) -> float:
        return sharing_limit(
            min(self._sizes), self._dimension, self.conventions.n_resamples, lengths=False
        )

    def batch_weight(self) -> float:
        matrices = 3 * self._dimension * (self._dimension <= MAX_DIMENSION)
        return 32 * (
            sum(each.size for each in self.populations)
            + self._dimension * (self.conventions.n_resamples + matrices)
        )

    @property
    def _sizes(self) -> list[int]:
        return [each.shape[-1] for each in self.populations]

    @property
    def _dimension(self) -> int:
        return len(self.populations[0]) * max(1, len(self.populations) - 1)
