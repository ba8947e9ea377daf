"""Tells what another processor's rounding can do to an outcome from a real difference.

Rounding moves a number in its last digits. It can also tip a decision whose statistic lies on its
cutoff, and so flip a flag or move a p-value by a whole step. To see whether it could have, the runs
are computed again from data that are *nudged* about as much as rounding would. A value that no
nudge reaches is a real difference, even if it is a single flag.

Some cells magnify rounding, as when they invert nearly singular matrices in float32. The least
nudges show that, by moving numbers visibly. Only then are larger differences put down to rounding.

To try these rules we stored 3600 runs of `wald_parametric` under OpenBLAS's kernel Prescott, in the
six worst-conditioned cells of `comparison`, and checked them under the machine's own. 874 p-values
and 3 decisions had moved, and none was called real. Of 300 decisions that we flipped there, 297
were.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from waldboot.methods.arrays import Flags
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.measures import Outcomes
from waldboot.simulation.engine.runner import Runner, Runs
from waldboot.simulation.storage.adoption import ROUNDING

# Relative sizes. The least are a float32's own rounding, and so only make it fall another way.
_LEAST_NUDGES = (2e-7, -2e-7, 3e-7, -3e-7)
_NUDGES = (1e-5, -1e-5, 3e-5, -3e-5)
_MAGNIFIED_NUDGES = (1e-3, -1e-3, 1e-2, -1e-2)
_MARGIN = 3  # times the most that the least nudges moved an outcome
_JUMP = 0.01  # a relative change that is no matter of last digits


class Differences(NamedTuple):
    """The runs that are `unequal` at all, and for each outcome those with a `real` difference."""

    unequal: Flags
    real: dict[str, Flags]

    @property
    def anywhere(self) -> Flags:
        """The runs with a real difference in any outcome."""
        return np.any([np.zeros_like(self.unequal), *self.real.values()], axis=0)


class NudgedRunner(Runner):
    """Multiplies each real number that is drawn by about 1 ± `nudge`. Equal numbers stay equal."""

    def __init__(self, cell: Cell, seed: int, nudge: float, *, pilot: bool = False) -> None:
        super().__init__(cell, seed, pilot=pilot)
        self._nudge = nudge

    def draw(self, first: int) -> tuple[Sequence[Any], np.random.Generator]:
        data, rng = super().draw(first)
        return [self._nudged(each) for each in data] if self._nudge else data, rng

    def _nudged(self, values: Any) -> Any:
        if not isinstance(values, np.ndarray) or values.dtype.kind != "f":
            return values
        # The noise is a wave so short that it looks random, and is the same for equal values.
        mantissas, _ = np.frexp(values.astype(np.float64))
        noise = np.sin(mantissas * (1e3 / abs(self._nudge)))
        return (values * (1 + self._nudge * noise)).astype(values.dtype)


def comparable(runs: Runs, rows: range | None = None) -> Outcomes:
    """`failed` and the outcomes. Those of a failed run mean nothing, and need not even exist."""
    own = slice(None) if rows is None else slice(rows.start, rows.stop)
    failed = runs.failed[own]
    named = {} if failed.all() else runs.outcomes
    blanked = {k: np.where(failed, np.zeros((), v.dtype), v[own]) for k, v in named.items()}
    return {"failed": failed, **blanked}


def differences(theirs: Outcomes, compute: Callable[[float], Outcomes]) -> Differences:
    """Compare some outcomes with what `compute` gives for a nudge, where 0 is none."""
    ours = compute(0)
    nowhere = np.zeros(len(next(iter(theirs.values()))), dtype=bool)
    unmatched = dict.fromkeys(sorted(ours.keys() ^ theirs.keys()), ~nowhere)
    unequal = {k: flags for k in ours if k in theirs and (flags := ours[k] != theirs[k]).any()}
    reach = _Reach(ours)
    real = unmatched | reach.misses(theirs, unequal)
    for nudge in reach.nudges() if not unmatched else ():
        if not real:
            break
        reach.widen(nudge, compute(nudge))
        real = reach.misses(theirs, real)
    return Differences(np.any([nowhere, *unmatched.values(), *unequal.values()], axis=0), real)


class _Reach:
    """The least and the greatest value that rounding has been seen to allow, for each run."""

    def __init__(self, ours: Outcomes) -> None:
        self._ours = ours
        self._ends = {name: (values, values) for name, values in ours.items()}
        self._is_magnified = False

    def nudges(self) -> Iterator[float]:
        yield from (*_LEAST_NUDGES, *_NUDGES)
        if self._is_magnified:
            yield from _MAGNIFIED_NUDGES

    def widen(self, nudge: float, nudged: Outcomes) -> None:
        for name in self._ours.keys() & nudged.keys():
            ours, low, high = self._ours[name], nudged[name], nudged[name]
            if _outside(low, ours, ours, _JUMP).sum() > max(2, len(ours) / 2):
                continue  # what upsets most runs is no likeness of rounding
            if ours.dtype.kind == "f" and nudge in _MAGNIFIED_NUDGES:
                continue  # they are for tipping decisions, and would move any number
            is_moved = ours.dtype.kind == "f" and _outside(low, ours, ours, ROUNDING).any()
            if is_moved and nudge in _LEAST_NUDGES:
                self._is_magnified, slack = True, _MARGIN * np.abs(nudged[name] - ours).max()
                low, high = ours - slack, ours + slack
            lowest, highest = self._ends[name]
            self._ends[name] = np.minimum(lowest, low), np.maximum(highest, high)

    def misses(self, theirs: Outcomes, names: Iterable[str]) -> dict[str, Flags]:
        found = {name: _outside(theirs[name], *self._ends[name], ROUNDING) for name in names}
        return {name: flags for name, flags in found.items() if flags.any()}


def _outside(values: NDArray[Any], low: Any, high: Any, tolerance: float) -> Flags:
    """Only real numbers have a tolerance. Near zero it is relative to their usual size."""
    if low.dtype.kind == "f":
        slack = tolerance * np.maximum(np.abs(low), np.median(np.abs(low)))
        low, high = low - slack, high + slack
    return ~((low <= values) & (values <= high))
