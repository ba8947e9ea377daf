"""What a run of `wild_worst_case` is given, computes and records."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from waldboot.errors import UserError
from waldboot.methods.resampler import Resampler
from waldboot.methods.wild import worst_case
from waldboot.methods.wild.procedures import PROCEDURES, Procedure
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.continuation import Continuation
from waldboot.simulation.engine.measures import Estimate, Measure, Outcomes
from waldboot.simulation.engine.parameters import Count, one_of
from waldboot.simulation.families.wild_size.cell import WildSize
from waldboot.simulation.families.wild_size.designs import ALPHAS, DISTINCT, vectors
from waldboot.simulation.families.wild_size.sequel import highest_rate
from waldboot.simulation.families.wild_worst_case.check import Check, Point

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


class WildWorstCase(Continuation):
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

    def tasks(self, stages: Sequence[Outcomes]) -> Sequence[tuple[Check, int]]:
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
        return [(check, level) for check in checks for level in range(len(ALPHAS))]

    def analyse(self, data: Sequence[Any], resampler: Resampler) -> Outcomes:
        [[(check, level)]] = data
        about = {"procedure": _NUMBERS[check.procedure], "alpha": [*ALPHAS.values()][level]}
        found = about | check.verdict(level)._asdict()
        return {name: np.array([value]) for name, value in found.items()}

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

    def seconds_per_run(self) -> float:
        """Among all procedures about one run in fifteen needs the second search."""
        patterns = 3 * self.n * math.ceil((self.designs or 150) / 5) + 100
        search = 0.03 + patterns * self.replications * vectors(self.n) * (3e-10 * self.n)
        return search if self.procedures else search / 15
