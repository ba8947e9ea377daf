"""The worst-case check: Step 2 of Appendix E of Pötscher and Preinerstorfer (2021)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, NamedTuple, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from waldboot.errors import UserError
from waldboot.methods.arrays import Array
from waldboot.methods.resampler import Resampler
from waldboot.methods.resampling import generator
from waldboot.methods.wild import worst_case
from waldboot.methods.wild.bootstrap import Laws, size_diagnostic
from waldboot.methods.wild.problem import Problem
from waldboot.methods.wild.procedures import PROCEDURES, Procedure
from waldboot.methods.wild.rates import NullRates
from waldboot.simulation.designs.regressors import ALPHAS, DISTINCT, Regressors, vectors
from waldboot.simulation.engine.cell import Cell, Columns, OneRun, PlannedSequel
from waldboot.simulation.engine.measures import Estimate, Measure, Outcomes
from waldboot.simulation.engine.parameters import Count, one_of
from waldboot.simulation.families.wild_size import WildSize, highest_rate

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
    """Appendix E.2 for one procedure: the check of ϑ, and then the second search.

    Its fields are what Step 1 left: each run's two seeds, and the point of the least ϑ.
    """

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
        worst = (self.worst_design(k, q) for k, q in others)
        rng = self._rng(0)
        for design in sorted(worst, key=self._theta):
            problem, laws = _built(design, self.n)
            found = size_diagnostic(problem, [self.procedure], laws)
            patterns = worst_case.confirming_patterns(self.n, found.case)
            rates = (
                self._rates(design, alpha, rng).highest(patterns, self.replications).rate
                for alpha in ALPHAS.values()
            )
            yield Point(design.k, design.q, float(found.theta[0]), tuple(rates))

    def worst_design(self, k: int, q: int) -> Regressors:
        """Among those of Step 1 with this k and q, the design of the least ϑ."""
        return min((Regressors(k, q, *seeds) for seeds in self.seeds), key=self._theta)

    def _search(
        self, k: int, q: int, alpha: float, rng: np.random.Generator
    ) -> tuple[float, float, float]:
        """The ϑ and the rate of the worst design, and the ϑ of the design that it starts from."""

        def new_design() -> Regressors:
            return Regressors(k, q, *map(int, rng.integers(1 << 62, size=2)))

        thetas = {}
        for _ in self.seeds:
            design = new_design()
            thetas[design] = self._theta(design)
            if thetas[design] < alpha:
                break
        trials = math.ceil(len(self.seeds) / _DESIGNS_PER_TRIAL)
        designs = [min(thetas, key=thetas.__getitem__), *(new_design() for _ in range(trials - 1))]

        def trial(design: Regressors) -> tuple[NullRates, Array]:
            return self._rates(design, alpha, rng), worst_case.candidates(self.n, rng)

        worst, found = worst_case.search(map(trial, designs), self.replications, self.replications)
        return self._theta(designs[worst]), found.rate, thetas[designs[0]]

    def _theta(self, design: Regressors) -> float:
        problem, laws = _built(design, self.n)
        return float(size_diagnostic(problem, [self.procedure], laws).theta[0])

    def _rates(self, design: Regressors, alpha: float, rng: np.random.Generator) -> NullRates:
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


def _built(design: Regressors, n: int) -> tuple[Problem, Laws]:
    return design.problem(n), design.laws(n)


AT_BOTH_LEVELS = ("least_theta", "replaced", "k", "q")
AT_EACH_LEVEL = ("searched", "theta", "rate", "passes")

_NUMBERS = {procedure: number for number, procedure in enumerate(DISTINCT)}
_STRIDE = 131  # through DISTINCT, where the dear procedures are neighbours, to even out the jobs


@dataclass(frozen=True)
class _OfProcedure:
    """The least value of the outcome `read` in a procedure's runs at some levels."""

    name: str
    read: str
    procedure: Procedure
    levels: tuple[float, ...]
    replications: int

    def estimate(self, outcomes: Outcomes) -> Estimate:
        own = outcomes["procedure"] == _NUMBERS[self.procedure]
        values = outcomes[self.read][own][np.isin(outcomes["alpha"][own], self.levels)]
        if len(values) < len(self.levels):
            raise UserError(f"The check of {self.procedure.code} failed. Try another seed.")
        value = float(values.min())
        if self.read == "rate":
            return Estimate(value, value * (1 - value), self.replications)
        return Estimate(value, None, len(outcomes["procedure"]))


def _in_order(codes: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(code for code in PROCEDURES if code in codes)


_Codes = Annotated[
    tuple[Annotated[str, one_of(PROCEDURES)], ...], Field(min_length=1), AfterValidator(_in_order)
]


class WildWorstCase(PlannedSequel):
    """A run checks one procedure at one level, starting from what `wild_size` found for it.

    Equivalent procedures share their runs.
    """

    family = "wild_worst_case"

    n: Annotated[Count, Field(le=100)]
    """The number of cases, from twice `max_k` to 100."""
    max_k: Annotated[Count, Field(ge=2, le=8)] = 5
    """Step 1 covers k = 2, …, max_k coefficients and q = 1, …, k − 1 restrictions."""
    replications: Annotated[Count, Field(ge=2, le=100_000)] = worst_case.REPLICATIONS
    """The data sets behind each rejection rate."""
    designs: Annotated[
        Annotated[Count, Field(ge=2)] | None,
        Field(json_schema_extra={"defaultDescription": "`runs`"}),
    ] = None
    """The runs of Step 1. The second search tries as many designs for ϑ, and a fifth for rates."""
    procedures: Annotated[
        _Codes | None, Field(json_schema_extra={"defaultDescription": "all 960"})
    ] = None
    """A list of the codes of the procedures to check."""
    _checks: Sequence[Check] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.n < 2 * self.max_k:
            raise ValueError(f"n = {self.n} must be at least twice max_k = {self.max_k}")
        return self

    @property
    def codes(self) -> Sequence[str]:
        return self.procedures or list(PROCEDURES)

    @property
    def _distinct(self) -> list[Procedure]:
        distinct = {PROCEDURES[code].representative for code in self.codes}
        return sorted(distinct, key=lambda each: _NUMBERS[each] * _STRIDE % len(DISTINCT))

    def planned(self, runs: int) -> tuple[Cell, int]:
        cell = self.model_copy(update={"designs": self.designs or runs})
        return cell, len(self._distinct) * len(ALPHAS)

    def first_stage(self) -> tuple[WildSize, int]:
        if self.designs is None:
            raise ValueError("the number of designs is not known until the cell is planned")
        return WildSize(**self.model_dump(include=set(WildSize.model_fields))), self.designs

    def after(self, stages: Sequence[Outcomes]) -> Cell:
        search, rejections = stages
        scenarios = tuple(self.first_stage()[0].scenarios)
        seeds = tuple(zip(search["seed"].tolist(), search["multiplier_seed"].tolist(), strict=True))
        checks = []
        for procedure in self._distinct:
            run = search[f"{procedure.code}_theta"].argmin()
            k, q, theta = (search[f"{procedure.code}_{name}"][run] for name in ("k", "q", "theta"))
            rates = tuple(highest_rate(rejections, procedure, alpha) for alpha in ALPHAS.values())
            least = Point(int(k), int(q), float(theta), rates)
            checks.append(Check(self.n, self.replications, scenarios, seeds, procedure, least))
        ready = self.model_copy()
        ready._checks = checks
        return ready

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Any]:
        raise NotImplementedError("a run takes its check from the earlier stages")

    def data(self, rng: np.random.Generator, runs: range) -> Sequence[Any]:
        places = (divmod(run, len(ALPHAS)) for run in runs)
        return [[(self._checks[number], level) for number, level in places]]

    def analyse(self, data: Sequence[Any], resampler: Resampler) -> Outcomes:
        [[(check, level)]] = data
        about = {"procedure": _NUMBERS[check.procedure], "alpha": [*ALPHAS.values()][level]}
        found = about | check.verdict(level)._asdict()
        return {name: np.array([value]) for name, value in found.items()}

    def data_set(self, run: OneRun) -> Columns:
        """The design of Step 1 that the run's check kept, and the response that attains its ϑ."""
        [(check, _)] = run.data
        design = check.worst_design(run.outcomes["k"], run.outcomes["q"])
        problem, laws = _built(design, self.n)
        [case] = size_diagnostic(problem, [check.procedure], laws).case
        return design.departing_in(case, self.n)

    def measures(self) -> Sequence[Measure]:
        columns = [(name, name, tuple(ALPHAS.values())) for name in AT_BOTH_LEVELS]
        columns += [
            (name + digits, name, (alpha,))
            for digits, alpha in ALPHAS.items()
            for name in AT_EACH_LEVEL
        ]
        same = {code: PROCEDURES[code].representative for code in self.codes}
        return [
            _OfProcedure(f"{code}_{label}", read, procedure, levels, self.replications)
            for code, procedure in same.items()
            for label, read, levels in columns
        ]

    def batch_weight(self) -> float:
        return 6e7  # which makes each run a batch of its own

    def seconds_per_run(self) -> float:
        """Among all procedures about one run in fifteen needs the second search."""
        patterns = 3 * self.n * math.ceil((self.designs or 150) / 5) + 100
        search = 0.03 + patterns * self.replications * vectors(self.n) * (3e-10 * self.n)
        return search if self.procedures else search / 15
