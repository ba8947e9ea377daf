"""The decisions of our own two tests, from as few resamples as make them certain.

Each rejects only if both of its bootstraps do, so the second runs only where the first has
rejected. The level check and `power` use this, and no family does, since those record p-values.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from waldboot.methods import stopping
from waldboot.methods.arrays import Array, Flags, Integers
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.decisions import Rule
from waldboot.methods.groups.entries import recommended
from waldboot.methods.groups.entries.decorrelated import decorrelate
from waldboot.methods.groups.studentized import tiling
from waldboot.methods.groups.studentized.adjusted import Adjusted
from waldboot.methods.groups.studentized.problem import problem_of
from waldboot.methods.reference_laws import TIE, rejecting_ranks
from waldboot.methods.resampler import sets_of
from waldboot.methods.stopping import CloseCallError, PendingTest

_WORTH_A_LOOK = 40_000  # working values, which take about as long as the calls of one look


def rejections(batch: Batch, rule: Rule, summed: float = 0.0) -> Flags:
    """Whether it rejects in each run, just as `rule` says after all B resamples in float64."""
    problem, resamples = batch.shared(problem_of), batch.conventions.n_resamples
    has_one_set = batch.resampler is not None and sets_of(batch.resampler) == 1
    gains = has_one_set and resamples >= stopping.FEWEST_RESAMPLES
    if gains and not recommended.too_small(problem.sizes):
        with suppress(CloseCallError):
            return _early_rejections(batch, Adjusted.of(problem, summed))
    return rule(recommended.recommended(batch, summed))


def _of_decorrelated(batch: Batch, rule: Rule) -> Flags:
    transformed, gamma = decorrelate(batch)
    return rejections(transformed, rule, gamma)


TESTS: dict[str, Callable[[Batch, Rule], Flags]] = {
    "recommended": rejections,
    "decorrelated": _of_decorrelated,
}


def _early_rejections(batch: Batch, adjusted: Adjusted) -> Flags:
    statistic, resamples = adjusted.statistic, batch.conventions.n_resamples
    slack = 2 * TIE * (1 + statistic)  # far more than float64 rounds a standardized statistic by
    level = (resamples - rejecting_ranks(batch.alpha, resamples)) / (resamples - 1)
    rejects = np.ones(len(statistic), dtype=bool)
    for name, make_scheme in recommended.schemes(adjusted).items():
        if len(left := np.flatnonzero(rejects)):
            scheme = make_scheme()
            runs = _OpenRuns(scheme, batch, name)
            runs.keep(left)
            test = PendingTest((statistic - slack)[left], (statistic + slack)[left], level)
            worth_a_look = _WORTH_A_LOOK / scheme.working
            [rejects[left]] = stopping.early_rejections([test], runs, resamples, worth_a_look)
    return rejects


class _OpenRuns:
    """A scheme's data of the undecided runs, and the block of its draws that they have reached."""

    def __init__(self, scheme: tiling.Scheme, batch: Batch, name: str) -> None:
        self._scheme, self._data = scheme, tiling.by_run(scheme, batch)
        self._blocks = tiling.blocks(scheme, batch, name)
        self._block = range(0)
        self._drawn: Sequence[Array] = ()

    def distances(self, resamples: slice) -> Array:
        start, found = resamples.start, []
        while start < resamples.stop:
            if start == self._block.stop:
                self._block, drawn_for_set = next(self._blocks)
                self._drawn = drawn_for_set(0)
            stop = min(resamples.stop, self._block.stop)
            columns = slice(start - self._block.start, stop - self._block.start)
            found.append(self._evaluate([each[:, columns] for each in self._drawn]))
            start = stop
        return np.concatenate(found, axis=-1)[None]

    def keep(self, runs: Integers) -> None:
        self._data = [each[runs] for each in self._data]

    def _evaluate(self, drawn: Sequence[Array]) -> Array:
        runs = range(len(self._data[0]))
        tiles = tiling.tiles(self._scheme, drawn, self._data, runs, drawn[0].shape[-1])
        return np.concatenate(list(tiles))
