"""A test's power at some sizes, by simulation, and the search for the sizes that give a power.

A design has one `scale`, the size of its smallest group. The other sizes follow from their shares.
"""

import bisect
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from waldboot.analysis.numerics import share_error
from waldboot.analysis.power.populations import Populations
from waldboot.analysis.simulated import SimulatedGroups, catalogue_tests
from waldboot.data import limits
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Conventions
from waldboot.methods.groups.entries import recommended
from waldboot.methods.groups.needs import Outline
from waldboot.presentation import progress

MOST_VALUES = 20_000  # rows × responses

_PAST_THE_LIMIT = f"past the limit of {MOST_VALUES:,} values (rows × responses)"
_ROUGH_RUNS = 300  # enough to come within some percent of the size
_LONGEST_STEP = 4  # the factor by which one step of the search may change the sizes


@dataclass(frozen=True)
class Share:
    """The share of the runs that reject. A run in which the test `failed` counts as a miss."""

    value: float
    mcse: float
    failed: int


class _ForPower(SimulatedGroups):
    def sharing_limit(self) -> float:
        """A power varies more with a cutoff's error than a level does, so few runs share one."""
        return self.conventions.n_resamples / 10


class PlannedStudy:
    """The populations, drawn in these proportions. All tests see the same data sets."""

    def __init__(
        self, populations: Populations, shares: Array, conventions: Conventions, seed: int
    ) -> None:
        self.populations, self.conventions = populations, conventions
        self._given, self._shares, self._seed = shares, shares / shares.min(), seed
        self._known: dict[tuple[str, int, int, bool], Share] = {}

    def sizes(self, scale: int) -> list[int]:
        return [math.ceil(round(scale * share, 6)) for share in self._shares.tolist()]

    def outline(self, scale: int) -> Outline:
        return Outline(len(self.populations.responses), self.sizes(scale), self.conventions)

    def obstacle(self, test: str, scale: int) -> str | None:
        return catalogue.find(test).obstacle(self.outline(scale))

    @cached_property
    def largest_scale(self) -> int:
        most_rows = MOST_VALUES // len(self.populations.responses)
        return bisect.bisect(range(1, most_rows + 1), most_rows, key=lambda n: sum(self.sizes(n)))

    def smallest_scale(self, test: str) -> int:
        """The least at which the test can run, and our own tests need not fall back on MATS."""
        own = catalogue.find(test).source == "waldboot"

        def serves(scale: int) -> bool:
            return not (self.obstacle(test, scale) or (own and recommended.too_small([scale])))

        return bisect.bisect_left(range(self.largest_scale + 1), True, lo=2, key=serves)

    def rejecting(self, test: str, scale: int, runs: int, *, null: bool = False) -> Share:
        """The test's power, or with `null` its actual level."""
        if (key := (test, scale, runs, null)) not in self._known:
            sizes = self.sizes(scale)
            cell = _ForPower(
                populations=self.populations.laws(null=null),
                m=len(self.populations.responses),
                sizes=sizes,
                conventions=self.conventions,
                tests=[test],
                decide=catalogue_tests,
            )
            with progress.stage(f"{'The level' if null else 'The power'} with {sum(sizes):,} rows"):
                done = cell.rejections(self._seed + sum(sizes), runs)[test]
            share = int(done.sum()) / runs
            self._known[key] = Share(share, share_error(share, runs), failed=runs - len(done))
        return self._known[key]

    def given_scale(self, test: str, runs: int) -> int:
        """The scale of the shares themselves, where they are the sizes that the user gave."""
        values = self._given.sum() * len(self.populations.responses)
        limits.check("values (rows × responses)", values, MOST_VALUES)
        scale = int(self._given.min())
        self._check_needs(test, scale)
        self._computed_power(test, scale, runs)
        return scale

    def scale_for(self, test: str, power: float, runs: int) -> int:
        """The least scale at which the test has this power, to within the Monte Carlo error."""
        self._check_needs(test, max(2, self.largest_scale))
        if self.smallest_scale(test) > self.largest_scale:
            raise InputError(f"Even the smallest groups in that allocation are {_PAST_THE_LIMIT}.")
        evidence = self.populations.noncentrality(self._shares)
        guess = self._noncentrality(power) / max(evidence, 1e-300)
        rough = self._search(test, power, guess, min(runs, _ROUGH_RUNS))
        return self._search(test, power, rough, runs)

    def relative_error(self, power: float, error: float) -> float:
        """The Monte Carlo standard error of the sizes that have this power, as a share of them."""
        low, high = (self._noncentrality(power + side * error) for side in (-1, 1))
        return (high - low) / (high + low)

    def _check_needs(self, test: str, scale: int) -> None:
        if reason := self.obstacle(test, scale):
            raise InputError(f"The test '{test}' cannot run, since {reason}.")

    def _computed_power(self, test: str, scale: int, runs: int) -> Share:
        """Refuses a test that fails in every run."""
        found = self.rejecting(test, scale, runs)
        if found.failed == runs:
            raise InputError(
                f"The test '{test}' could not be computed on any of the simulated data sets. Does "
                "one response follow from the others, or has the pilot fewer rows than responses?"
            )
        return found

    def _search(self, test: str, power: float, guess: float, runs: int) -> int:
        """A step takes the noncentrality to grow as the sizes do, and stays within the bracket."""
        error = share_error(power, runs)
        aim, precision = self._noncentrality(power + error / 2), self.relative_error(power, error)
        too_small, enough = self.smallest_scale(test) - 1, self.largest_scale + 1
        while enough - too_small > 1:
            scale = math.ceil(np.clip(guess, too_small + 1, enough - 1))
            found = self._computed_power(test, scale, runs)
            if found.value < power:
                too_small = scale
            elif found.value <= power + error:
                return scale
            else:
                enough = scale
            if enough <= min(too_small * (1 + 2 * precision), self.largest_scale):
                return enough
            step = aim / self._noncentrality(min(found.value, 1 - 0.5 / runs))
            guess = scale * np.clip(step, 1 / _LONGEST_STEP, _LONGEST_STEP)
        if enough > self.largest_scale:
            raise InputError(
                f"A power of {power:g} needs groups that are {_PAST_THE_LIMIT}. With "
                f"{sum(self.sizes(too_small)):,} rows the power is about {found.value:.2f}."
            )
        return enough

    def _noncentrality(self, power: float) -> float:
        """The noncentrality with which a χ² test of the hypothesis has this power."""
        df, alpha = self.outline(2).tested.rank, self.conventions.alpha
        misses = np.clip(1 - power, 1e-9, (1 - alpha) * (1 - 1e-4))
        return float(special.chndtrinc(special.chdtri(df, alpha), df, misses))
