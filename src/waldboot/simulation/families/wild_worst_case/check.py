"""Appendix E.2 for one procedure at one level: the check of ϑ, and then the second search."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.resampling import generator
from waldboot.methods.wild import worst_case
from waldboot.methods.wild.bootstrap import Laws, size_diagnostic
from waldboot.methods.wild.problem import Problem
from waldboot.methods.wild.procedures import Procedure
from waldboot.methods.wild.rates import NullRates
from waldboot.simulation.families.wild_size.designs import ALPHAS, DISTINCT, Design

_DESIGNS_PER_TRIAL = 5  # the paper looks at ϑ on 150 designs, and at the rates on 30


class Point(NamedTuple):
    """A design's k, q and ϑ, and the highest null rejection rate there at each level."""

    k: int
    q: int
    theta: float
    rates: tuple[float, ...]

    @property
    def reliable(self) -> bool:
        """Whether the rates bear out ϑ, at each level that it is below."""
        return all(
            self.theta >= alpha or rate >= worst_case.CONFIRMING
            for alpha, rate in zip(ALPHAS.values(), self.rates, strict=True)
        )


class Verdict(NamedTuple):
    """`theta` and `rate` are the point of Figure 1. `replaced` counts the designs set aside."""

    replaced: int
    k: int
    q: int
    searched: bool
    theta: float
    rate: float
    passes: bool
    least_theta: float


@dataclass(frozen=True)
class Check:
    """What Step 1 left for a procedure: each run's two seeds, and the point of the least ϑ."""

    n: int
    replications: int
    scenarios: tuple[tuple[int, int], ...]
    seeds: tuple[tuple[int, int], ...]
    procedure: Procedure
    least: Point

    def verdict(self, level: int) -> Verdict:
        """At the level with that position in `ALPHAS`."""
        replaced, point = _vetted(self)
        alpha, theta, rate = [*ALPHAS.values()][level], point.theta, point.rates[level]
        size_one, least = theta < alpha and point.reliable, self.least.theta
        if searched := not size_one and rate < worst_case.failing_rate(alpha):
            theta, rate, lowest = self._search(point.k, point.q, alpha, self._rng(1 + level))
            least = min(least, lowest, theta)
        passes = searched and rate < worst_case.failing_rate(alpha)
        return Verdict(replaced, point.k, point.q, searched, theta, rate, passes, least)

    def points(self) -> Iterator[Point]:
        """The design of the least ϑ for each k and q, from the lowest up.

        Step 1 stores the first of them alone. The others are found again from its seeds.
        """
        yield self.least
        others = [each for each in self.scenarios if each != (self.least.k, self.least.q)]
        worst = (
            min((Design(k, q, *seeds) for seeds in self.seeds), key=self._theta) for k, q in others
        )
        rng = self._rng(0)
        for design in sorted(worst, key=self._theta):
            problem, laws = _built(design, self.n)
            found = size_diagnostic(problem, [self.procedure], laws)
            patterns = worst_case.concentrated(self.n, found.case, (1 / self.n, *worst_case.SHARES))
            rates = (
                self._rates(design, alpha, rng).highest(patterns, self.replications).rate
                for alpha in ALPHAS.values()
            )
            yield Point(design.k, design.q, float(found.theta[0]), tuple(rates))

    def _search(
        self, k: int, q: int, alpha: float, rng: np.random.Generator
    ) -> tuple[float, float, float]:
        """The ϑ and the rate of the worst design, and the ϑ of the design that it starts from."""

        def new_design() -> Design:
            return Design(k, q, *map(int, rng.integers(1 << 62, size=2)))

        thetas = {}
        for _ in self.seeds:
            design = new_design()
            thetas[design] = self._theta(design)
            if thetas[design] < alpha:
                break
        trials = math.ceil(len(self.seeds) / _DESIGNS_PER_TRIAL)
        designs = [min(thetas, key=thetas.__getitem__), *(new_design() for _ in range(trials - 1))]

        def trial(design: Design) -> tuple[NullRates, Array]:
            return self._rates(design, alpha, rng), worst_case.candidates(self.n, rng)

        worst, found = worst_case.search(map(trial, designs), self.replications, self.replications)
        return self._theta(designs[worst]), found.rate, thetas[designs[0]]

    def _theta(self, design: Design) -> float:
        problem, laws = _built(design, self.n)
        return float(size_diagnostic(problem, [self.procedure], laws).theta[0])

    def _rates(self, design: Design, alpha: float, rng: np.random.Generator) -> NullRates:
        problem, laws = _built(design, self.n)
        return NullRates(problem, self.procedure, laws, alpha, rng)

    def _rng(self, stream: int) -> np.random.Generator:
        """A procedure's random numbers do not depend on which others are checked."""
        key = (DISTINCT.index(self.procedure), stream, 0)  # longer than the key of any design
        return generator(np.random.SeedSequence(self.seeds[0][0], spawn_key=key))


@lru_cache(maxsize=1)  # the two levels follow each other
def _vetted(check: Check) -> tuple[int, Point]:
    """The first reliable point, and the number before it. If none is, the first of all stays."""
    for replaced, point in enumerate(check.points()):
        if point.reliable:
            return replaced, point
    return len(check.scenarios), check.least


def _built(design: Design, n: int) -> tuple[Problem, Laws]:
    return design.problem(n), design.laws(n)
