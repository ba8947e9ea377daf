"""The decisions of group tests on data sets that are drawn from given populations.

The level check draws from a user's centred groups, and `power` from those that a study expects.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from waldboot.methods.arrays import Array, Flags
from waldboot.methods.dispersion import MAX_DIMENSION
from waldboot.methods.groups import ancova, decisions, early_recommended, max_t
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.contrasts import dimension_of
from waldboot.methods.resampler import Resampler, sharing_limit
from waldboot.methods.ties import rejects
from waldboot.presentation import progress
from waldboot.simulation.engine.cell import BuiltInCell
from waldboot.simulation.engine.measures import Measure, Outcomes, Rate
from waldboot.simulation.engine.runner import NUMERICAL_ERRORS, Runner, Runs, batch_size

Decide = Callable[[Batch, Sequence[str]], dict[str, Flags]]
"""Says whether each of the named tests rejects, in each run of a batch."""


def catalogue_tests(batch: Batch, names: Sequence[str]) -> dict[str, Flags]:
    own = early_recommended.TESTS
    found = decisions.rejections(batch, [name for name in names if name not in own], rejects)
    return found | {name: own[name](batch, rejects) for name in names if name in own}


def ancova_tests(batch: Batch, names: Sequence[str]) -> dict[str, Flags]:
    return {name: rejects(ancova.ENTRIES[name].compute(batch)) for name in names}


def contrast_tests(weights: Array, batch: Batch, names: Sequence[str]) -> dict[str, Flags]:
    """A procedure resamples once for all its alternatives."""
    computed = cache(lambda procedure: max_t.PROCEDURES[procedure](batch, weights))
    found = {}
    for name in names:
        procedure, alternative = max_t.TESTS[name]
        found[name] = rejects(computed(procedure).test(alternative))
    return found


class SimulatedGroups(BuiltInCell):
    """Groups of these `sizes` and m responses, each from its `Distribution` among `populations`.

    Any `covariates` are the same in every run. `contrasts` counts those that `decide` tests.
    """

    family = "resampled"

    populations: Any
    m: int
    sizes: list[int]
    conventions: Any
    tests: list[str]
    decide: Decide
    hypothesis: Any = None
    covariates: Any = None
    contrasts: int = 0

    def rejections(self, seed: int, runs: int) -> dict[str, Flags]:
        """Whether each test rejects, in those of the runs in which it can be computed."""
        runner, step = Runner(self, seed), batch_size(self)
        firsts = progress.steps(range(0, runs, step))
        found = Runs.join([runner.compute(range(first, first + step)) for first in firsts]).outcomes
        return {name: found[name][:runs][found[f"{name}_done"][:runs]] for name in self.tests}

    def parameters(self) -> dict[str, Any]:
        """No field goes into its name, so its random numbers follow from the seed alone."""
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
        if runs > 1:  # after an error, the runner comes back with one run at a time
            done = {f"{name}_done": np.ones(runs, dtype=bool) for name in self.tests}
            return self.decide(batch, self.tests) | done
        outcomes: dict[str, Flags] = {}
        for name in self.tests:
            try:
                outcomes |= self.decide(batch, [name]) | {f"{name}_done": np.array([True])}
            except NUMERICAL_ERRORS:
                outcomes[name] = outcomes[f"{name}_done"] = np.array([False])
        return outcomes

    def measures(self) -> Sequence[Measure]:
        return [Rate(name, "rejection", self.conventions.alpha) for name in self.tests]

    def sharing_limit(self) -> float:
        resamples = self.conventions.n_resamples
        return sharing_limit(min(self.sizes), self._dimension, resamples, lengths=False)

    def batch_weight(self) -> float:
        matrices = 3 * self._dimension if self._dimension <= MAX_DIMENSION else 0
        resampled = self._dimension * (self.conventions.n_resamples + matrices)
        if self.covariates or self.contrasts:
            slopes = len(self.covariates[0]) if self.covariates else 0
            of_a_row = self._dimension + len(self.sizes) ** 2 + slopes + self.contrasts
            resampled += sum(self.sizes) * of_a_row
        return 32 * (self.m * sum(self.sizes) + resampled)

    @property
    def _dimension(self) -> int:
        return dimension_of(self.m, len(self.sizes))
