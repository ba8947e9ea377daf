"""The bootstrap of a correlation matrix: Tables 3.8–3.25 of Pathiravasan (2015)."""

import itertools
from collections.abc import Sequence
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from waldboot.methods import distributions
from waldboot.methods.arrays import Array
from waldboot.methods.linear.correlation import correlation_bootstrap
from waldboot.methods.resampler import Resampler, sharing_limit
from waldboot.simulation.designs import shorths
from waldboot.simulation.designs.columns import numbered_columns
from waldboot.simulation.designs.equicorrelation import equicorrelate
from waldboot.simulation.engine.cell import BuiltInCell, Columns, OneRun
from waldboot.simulation.engine.measures import Measure, Outcomes
from waldboot.simulation.engine.parameters import Count, Probability, Psi, one_of

# The paper's type 9, a Cauchy law, has no correlations and no table.
LAWS = {
    "type1": distributions.normal,
    "type2": distributions.scale_mixture(0.4),
    "type3": distributions.scale_mixture(0.6),
    "type4": distributions.scale_mixture(0.1),
    "type5": distributions.scale_mixture(0.25),
    "type6": distributions.student_t(3),
    "type7": distributions.student_t(5),
    "type8": distributions.student_t(9),
    "type8-as-run": distributions.student_t(19),
    "type10": distributions.lognormal,
}


class Correlation(BuiltInCell):
    """x = Aw, where A has 1 on its diagonal and ψ elsewhere.

    Records the coverage and length of each correlation's shorth interval, and of the test that all
    correlations are zero.
    """

    family = "correlation"
    tallies: ClassVar = {"redrawn_resamples": "resamples with a constant variable were drawn again"}

    distribution: Annotated[str, one_of(LAWS)] = "type1"
    """The law of w. `type1` is normal. `type2` to `type5` take 0.4, 0.6, 0.1 or 0.25 from
    N(0, 25I). `type6`, `type7`, `type8` and `type8-as-run` are t with 3, 5, 9 and 19 degrees of
    freedom. `type10` is lognormal."""
    n: Count
    """The number of cases."""
    p: Annotated[Count, Field(ge=2, le=9)]
    """The number of variables, at most 9."""
    psi: Psi = 0.0
    """A has 1 on its diagonal and ψ < 1 elsewhere."""
    B: Count = 1000
    """The number of resamples."""
    alpha: Probability = 0.05
    """The nominal level."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if min(self.n - 2, self.B) <= self.dimension:
            raise ValueError(
                f"B = {self.B}, and n = {self.n} less 2, must exceed the {self.dimension} "
                "correlations, for the bootstrap covariance to have an inverse"
            )
        return self

    @property
    def dimension(self) -> int:
        return self.p * (self.p - 1) // 2

    @property
    def names(self) -> list[str]:
        return [*(f"rho{i}{j}" for i, j in itertools.combinations(range(1, self.p + 1), 2)), "test"]

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        return [equicorrelate(LAWS[self.distribution](rng, (runs, self.p, self.n)), self.psi)]

    def data_set(self, run: OneRun) -> Columns:
        return numbered_columns("x", run.data[0])

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        sample, redraws = correlation_bootstrap(
            data[0], resampler.counts(self.n, self.B), resampler.rng
        )
        p, psi = self.p, self.psi
        rho = np.full(self.dimension, (2 * psi + (p - 2) * psi**2) / (1 + (p - 1) * psi**2))
        return {
            "redrawn_resamples": redraws,
            **shorths.outcomes(self.names, sample, rho, slice(None), self.alpha),
        }

    def measures(self) -> Sequence[Measure]:
        return shorths.measures(self.names, self.alpha, null_holds=self.psi == 0)

    def sharing_limit(self) -> float:
        return sharing_limit(self.n, self.dimension, self.B, lengths=True)

    def batch_weight(self) -> float:
        return 24 * (self.p + 1) * self.n + 64 * self.dimension * self.B

    def seconds_per_run(self) -> float:
        drawing = (
            1e-8 * self.n * self.B / (min(self.sharing_limit(), 50) if self.share_resamples else 1)
        )
        return (
            1e-9 * self.bytes_per_run() + 1.3e-11 * (self.p + 1.5) ** 2 * self.n * self.B + drawing
        )
