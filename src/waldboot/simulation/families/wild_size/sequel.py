"""The sequel of `wild_size`: null rejection rates at each procedure's worst design.

The share ρ of the error variance lies on the case that attains ϑ, as in equation (49) of Pötscher
and Preinerstorfer (2021).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.resampler import Resampler
from waldboot.methods.wild.bootstrap import p_values
from waldboot.methods.wild.procedures import PROCEDURES, Procedure
from waldboot.methods.wild.worst_case import SHARES, concentrated
from waldboot.simulation.engine.cell import BuiltInCell
from waldboot.simulation.engine.measures import Estimate, Measure, Outcomes
from waldboot.simulation.families.wild_size.designs import ALPHAS, DISTINCT, Design, vectors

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
    """A run is one vector of normal errors. Records its p-value for each procedure and ρ."""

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
        shares = (1 / self.n, *SHARES)
        outcomes: dict[str, Array] = {}
        for (*fields, case), procedures in sharing.items():
            design = Design(*fields)
            variances = concentrated(self.n, case, shares)
            responses = (np.sqrt(variances)[:, None] * data[0]).reshape(-1, self.n).T
            found = p_values(design.problem(self.n), procedures, responses, design.laws(self.n))
            for procedure, row in zip(procedures, found, strict=True):
                outcomes |= zip(_names(procedure), row.reshape(len(shares), -1), strict=True)
        return outcomes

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
