"""The search for a small ϑ: Step 1 of Appendix E of Pötscher and Preinerstorfer (2021)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from waldboot.methods.arrays import Array
from waldboot.methods.resampler import Resampler
from waldboot.methods.wild.bootstrap import p_values, size_diagnostic
from waldboot.methods.wild.procedures import PROCEDURES, Procedure
from waldboot.methods.wild.worst_case import SHARES, confirming_patterns
from waldboot.simulation.designs.regressors import ALPHAS, DISTINCT, Regressors, vectors
from waldboot.simulation.engine.cell import BuiltInCell, Cell, Columns, OneRun
from waldboot.simulation.engine.measures import Estimate, Measure, Outcomes
from waldboot.simulation.engine.parameters import Count

_SHARES = ("equal", *map(str, SHARES))


@dataclass(frozen=True)
class _HighestRate:
    """The highest share of p-values below `alpha`, among some outcomes."""

    name: str
    among: tuple[str, ...]
    alpha: float

    def estimate(self, outcomes: Outcomes) -> Estimate:
        rate = _highest_share(outcomes, self.among, self.alpha)
        return Estimate(rate, rate * (1 - rate), len(outcomes[self.among[0]]))


class WildRejection(BuiltInCell):
    """The sequel of `wild_size`: null rejection rates at each procedure's worst design.

    A run is one vector of normal errors. Records its p-value for each procedure and each share ρ of
    the error variance on the case that attains ϑ, as in the paper's equation (49).
    """

    family = "_wild_rejection"

    n: int
    worst: tuple[tuple[int, int, int, int, int], ...]
    """For each distinct procedure, the fields of its design and then the case."""

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        return [rng.standard_normal((runs, self.n))]

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        sharing: dict[tuple[int, ...], list[Procedure]] = {}
        for procedure, place in zip(DISTINCT, self.worst, strict=True):
            sharing.setdefault(place, []).append(procedure)
        outcomes: dict[str, Array] = {}
        for (*fields, case), procedures in sharing.items():
            design = Regressors(*fields)
            variances = confirming_patterns(self.n, case)
            responses = (np.sqrt(variances)[:, None] * data[0]).reshape(-1, self.n).T
            found = p_values(design.problem(self.n), procedures, responses, design.laws(self.n))
            for procedure, row in zip(procedures, found, strict=True):
                outcomes |= zip(_names(procedure), row.reshape(len(variances), -1), strict=True)
        return outcomes

    def data_set(self, run: OneRun) -> Columns:
        """The worst design of the row's procedure, with a response for each ρ."""
        procedure = PROCEDURES[run.scenario["procedure"]].representative
        *fields, case = self.worst[DISTINCT.index(procedure)]
        responses = np.sqrt(confirming_patterns(self.n, case)) * run.data[0]
        names = (f"y_{share.replace('.', '_')}" for share in _SHARES)
        named = dict(zip(names, responses, strict=True))
        return named | Regressors(*fields).predictor_columns(self.n)

    def measures(self) -> Sequence[Measure]:
        return [
            _HighestRate(f"{code}_{kind}{digits}", _names(procedure.representative)[:count], alpha)
            for code, procedure in PROCEDURES.items()
            for kind, count in (("equal", 1), ("worst", None))
            for digits, alpha in ALPHAS.items()
        ]

    def batch_weight(self) -> float:
        return 8 * len(DISTINCT) * len(_SHARES)

    def seconds_per_run(self) -> float:
        return len(DISTINCT) * len(_SHARES) * vectors(self.n) * (2e-8 + 2e-9 * self.n)


def highest_rate(outcomes: Outcomes, procedure: Procedure, alpha: float) -> float:
    """A distinct procedure's highest rejection rate over ρ."""
    return _highest_share(outcomes, _names(procedure), alpha)


def _highest_share(outcomes: Outcomes, among: Sequence[str], alpha: float) -> float:
    return max(float(np.mean(outcomes[each] < alpha)) for each in among)


def _names(procedure: Procedure) -> tuple[str, ...]:
    return tuple(f"{procedure.code}_{share}" for share in _SHARES)


_FOUND = ("theta", "k", "q", "case")


@dataclass(frozen=True)
class _AtMinimum:
    """The outcome `read`, in the first run with the least `by`. It has no standard error."""

    name: str
    read: str
    by: str

    def estimate(self, outcomes: Outcomes) -> Estimate:
        values = outcomes[self.read]
        return Estimate(float(values[outcomes[self.by].argmin()]), None, len(values))


class WildSize(BuiltInCell):
    """A run draws one design for each k and q, and records each procedure's least ϑ among them.

    All procedures see the same designs. A sample of multipliers is held fixed for each k and q.
    """

    family = "wild_size"

    n: Annotated[Count, Field(le=100)]
    """The number of cases, from twice `max_k` to 100."""
    max_k: Annotated[Count, Field(ge=2, le=8)] = 5
    """The search covers k = 2, …, max_k coefficients and q = 1, …, k − 1 restrictions."""
    replications: Annotated[Count, Field(ge=2, le=100_000)] = 300
    """The data sets behind each rejection rate."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.n < 2 * self.max_k:
            raise ValueError(f"n = {self.n} must be at least twice max_k = {self.max_k}")
        return self

    @property
    def scenarios(self) -> list[tuple[int, int]]:
        return [(k, q) for k in range(2, self.max_k + 1) for q in range(1, k)]

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Any]:
        """The seed of each run's designs, by which the sequel finds them again."""
        return [rng.integers(1 << 62, size=runs)]

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        shared = resampler.shared_seed()
        found = np.array([self._search(int(seed), shared) for seed in data[0]])
        outcomes = {"seed": data[0], "multiplier_seed": np.full(len(found), shared)}
        for index, procedure in enumerate(DISTINCT):
            outcomes |= {
                f"{procedure.code}_{name}": found[:, i, index] for i, name in enumerate(_FOUND)
            }
        return outcomes

    def data_set(self, run: OneRun) -> Columns:
        """The run's worst design for the row's procedure, and the response that attains its ϑ."""
        code, found = PROCEDURES[run.scenario["procedure"]].representative.code, run.outcomes
        k, q, case = (int(found[f"{code}_{name}"]) for name in _FOUND[1:])
        design = Regressors(k, q, found["seed"], found["multiplier_seed"])
        return design.departing_in(case - 1, self.n)

    def _search(self, seed: int, multiplier_seed: int) -> Array:
        """What `_FOUND` names, for each distinct procedure. Cases count from 1."""
        designs = [Regressors(k, q, seed, multiplier_seed) for k, q in self.scenarios]
        found = [
            size_diagnostic(each.problem(self.n), DISTINCT, each.laws(self.n)) for each in designs
        ]
        thetas = np.array([each.theta for each in found])
        cases = np.array([each.case for each in found])
        worst, procedures = thetas.argmin(axis=0), np.arange(len(DISTINCT))
        k, q = np.array(self.scenarios)[worst].T
        return np.vstack([thetas[worst, procedures], k, q, cases[worst, procedures] + 1])

    def measures(self) -> Sequence[Measure]:
        codes = {code: procedure.representative.code for code, procedure in PROCEDURES.items()}
        return [
            _AtMinimum(f"{code}_{name}", f"{same}_{name}", f"{same}_theta")
            for code, same in codes.items()
            for name in _FOUND
        ]

    def sequel(self, outcomes: Outcomes) -> tuple[Cell, int]:
        worst = []
        for procedure in DISTINCT:
            run = outcomes[f"{procedure.code}_theta"].argmin()
            k, q, case = (int(outcomes[f"{procedure.code}_{name}"][run]) for name in _FOUND[1:])
            worst.append(
                (k, q, int(outcomes["seed"][run]), int(outcomes["multiplier_seed"][run]), case - 1)
            )
        return WildRejection(n=self.n, worst=tuple(worst)), self.replications

    def sharing_limit(self) -> float:
        return np.inf

    def batch_weight(self) -> float:
        return 6e7  # which makes each run a batch of its own

    def seconds_per_run(self) -> float:
        return sum(
            self.n * vectors(self.n) * (4e-7 * self.n + 1e-6 * q * (q + 1))
            for _, q in self.scenarios
        )
