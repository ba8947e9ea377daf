"""The decisions of group tests on data sets that are drawn from given populations.

The level check draws from a user's centred groups, and `power` from those that a study expects.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from waldboot.methods.arrays import Array, Flags
from waldboot.methods.dispersion import MAX_DIMENSION
from waldboot.methods.groups import ancova, decisions, early_recommended, max_t
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.entries.decorrelated import decorrelate
from waldboot.methods.resampler import Resampler, sharing_limit
from waldboot.methods.ties import rejects
from waldboot.presentation import progress
from waldboot.simulation.engine.cell import BuiltInCell
from waldboot.simulation.engine.measures import Estimate, Measure, Outcomes, Rate
from waldboot.simulation.engine.runner import Runner, Runs, batch_size


class Trial(BuiltInCell):
    """Groups of these `sizes` and m responses, each from its `Distribution` among `populations`.

    Any `covariates` are the same in every run. With `weights`, the tests are of those contrasts.
    """

    family = "resampled"

    populations: Any
    m: int
    sizes: list[int]
    conventions: Any
    hypothesis: Any = None
    covariates: Any = None
    weights: Any = None
    tests: list[str]

    def rejections(self, seed: int, runs: int) -> dict[str, Flags]:
        """Whether each test rejects, in those of the runs in which it can be computed."""
        runner, step = Runner(self, seed), batch_size(self)
        firsts = progress.steps(range(0, runs, step))
        found = Runs.join([runner.compute(range(first, first + step)) for first in firsts]).outcomes
        return {name: found[name][:runs][found[f"{name}_done"][:runs]] for name in self.tests}

    def parameters(self) -> dict[str, Any]:
        return {}

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        groups = zip(self.populations, self.sizes, strict=True)
        return [population(rng, (runs, self.m, n)) for population, n in groups]

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        counts = [resampler.counts(n, self.conventions.n_resamples, np.float64) for n in self.sizes]
        batch = Batch(data, counts, self.conventions, resampler, hypothesis=self.hypothesis)
        runs = len(data[0])
        if self.covariates:
            batch.covariates = [np.broadcast_to(x, (runs, *x.shape)) for x in self.covariates]
        outcomes: dict[str, Any] = {}
        for names in [self.tests] if runs > 1 else [[name] for name in self.tests]:
            try:
                found, done = self._rejections(batch, names), True
            except ArithmeticError:
                if runs > 1:
                    raise  # the runner then takes the runs one at a time
                found, done = {names[0]: np.zeros(1, dtype=bool)}, False
            outcomes |= found | {f"{name}_done": np.full(runs, done) for name in names}
        return outcomes

    def _rejections(self, batch: Batch, names: Sequence[str]) -> dict[str, Flags]:
        if self.weights is not None:
            found = cache(lambda procedure: max_t.PROCEDURES[procedure](batch, self.weights))
            tests = {name: max_t.TESTS[name] for name in names}
            return {name: rejects(found(x).test(side)) for name, (x, side) in tests.items()}
        if self.covariates:
            return {name: rejects(ancova.ENTRIES[name].compute(batch)) for name in names}
        return _of_the_catalogue(batch, names)

    def measures(self) -> Sequence[Measure]:
        return [Rate(name, "rejection", self.conventions.alpha) for name in self.tests]

    def sharing_limit(self) -> float:
        resamples = self.conventions.n_resamples
        return sharing_limit(min(self.sizes), self._dimension, resamples, lengths=False)

    def batch_weight(self) -> float:
        matrices = 3 * self._dimension * (self._dimension <= MAX_DIMENSION)
        resampled = self._dimension * (self.conventions.n_resamples + matrices)
        if self.covariates or self.weights is not None:
            slopes = len(self.covariates[0]) if self.covariates else 0
            contrasts = 0 if self.weights is None else len(self.weights)
            of_a_row = self._dimension + len(self.sizes) ** 2 + slopes + contrasts
            resampled += sum(self.sizes) * of_a_row
        return 32 * (self.m * sum(self.sizes) + resampled)

    @property
    def _dimension(self) -> int:
        return self.m * max(1, len(self.sizes) - 1)


def rate_of(rejections: Flags, alpha: float) -> Estimate:
    """Their share, with its Monte Carlo standard error."""
    return Rate("test", "rejection", alpha).estimate({"test": rejections})


def _of_the_catalogue(batch: Batch, names: Sequence[str]) -> dict[str, Flags]:
    others = [name for name in names if name not in ("recommended", "decorrelated")]
    found = decisions.rejections(batch, others, rejects)
    if "decorrelated" in names:
        transformed, gamma = decorrelate(batch)
        found["decorrelated"] = early_recommended.rejections(transformed, rejects, gamma)
    if "recommended" in names:
        found["recommended"] = early_recommended.rejections(batch, rejects)
    return found
