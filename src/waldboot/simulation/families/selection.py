"""The residual bootstrap after variable selection: Tables 3.3–3.7 of Pathiravasan (2015)."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from waldboot.methods.arrays import Array
from waldboot.methods.linear import selection
from waldboot.methods.linear.regression import least_squares
from waldboot.methods.resampler import Resampler, sharing_limit
from waldboot.simulation.designs import shorths
from waldboot.simulation.designs.error_laws import ERROR_LAWS
from waldboot.simulation.designs.regression import RegressionDesign
from waldboot.simulation.engine.measures import Measure, Outcomes
from waldboot.simulation.engine.parameters import Count

MODELS = ("full", "selected")


class Selection(RegressionDesign):
    """y = xᵀβ + error, where β is k + 1 ones and then zeros, and the predictors are N(0, I).

    Records the coverage and length of each shorth interval and of the test that the zeros are zero,
    for the full model and for the model of minimum Cp.
    """

    family = "selection"

    p: Annotated[Count, Field(le=selection.MAX_TERMS + 1)]
    """The number of coefficients, the constant included. It is at most 16."""
    B: Count = 1000
    """The number of resamples."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.p >= self.B:
            raise ValueError(f"B = {self.B} must exceed p = {self.p}")
        return self

    def names(self, model: str) -> list[str]:
        return [*(f"{model}_beta{j + 1}" for j in range(self.p)), f"{model}_test"]

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        predictors = rng.standard_normal((runs, self.p, self.n))
        predictors[:, 0] = 1
        return predictors, self.beta @ predictors + ERROR_LAWS[self.errors](rng, (runs, self.n))

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        refits = selection.residual_bootstrap(
            least_squares(*data), resampler.positions(self.n, self.B)
        )
        selected = selection.select(refits, [[j] for j in range(1, self.p)], allow_none=False)
        zeros = slice(self.k + 1, None)
        outcomes: dict[str, Any] = {}
        for model, sample in zip(MODELS, (refits.sample, selected.sample), strict=True):
            # A resample whose model drops every tested term is the null value itself.
            outcomes |= shorths.outcomes(
                self.names(model), sample, self.beta, zeros, self.alpha, can_tie=model == "selected"
            )
        return outcomes

    def measures(self) -> Sequence[Measure]:
        return [
            each for model in MODELS for each in shorths.measures(self.names(model), self.alpha)
        ]

    def sharing_limit(self) -> float:
        return sharing_limit(self.n, self.p, self.B, lengths=True)

    def batch_weight(self) -> float:
        return 8 * self.p * (4 * self.n + 12 * self.B)

    def seconds_per_run(self) -> float:
        return 1e-4 + self.B * (4e-9 * self.n + 2e-9 * self.p * 2**self.p)
