"""Tests in the multivariate linear model: Tables 1 and 2 of Olive (2013)."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from pydantic import model_validator

from waldboot.methods.arrays import Array
from waldboot.methods.criteria import CRITERIA, olive_test
from waldboot.methods.linear.multivariate import MultivariateFit
from waldboot.methods.linear.regression import least_squares
from waldboot.methods.resampler import Resampler
from waldboot.simulation.designs.multivariate import LinearDesign
from waldboot.simulation.engine.measures import Measure, Outcomes, Rate
from waldboot.simulation.engine.parameters import Probability


class MlmTests(LinearDesign):
    """Records which of four criteria reject that a row of B is zero, and that all slopes are."""

    family = "mlm_tests"

    null_true: bool = True
    """Make every slope zero. Otherwise only the last predictor's are."""
    alpha: Probability = 0.05
    """The nominal level."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.n <= max(self.m * self.p, self.p + self.m + 1):
            raise ValueError(
                f"n = {self.n} must exceed m·p = {self.m * self.p} and m + p + 1, for the F "
                "approximations to have degrees of freedom"
            )
        return self

    @property
    def tested_rows(self) -> dict[str, list[int]]:
        single = {"first": 0, "second": 1, "next_to_last": self.p - 2, "last": self.p - 1}
        return {name: [row] for name, row in single.items()} | {"slopes": list(range(1, self.p))}

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        return self.cases(rng, runs, self.n, self.coefficients(slopes=not self.null_true))

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        fit, outcomes = MultivariateFit(least_squares(*data)), {}
        for name, rows in self.tested_rows.items():
            roots = fit.roots(np.eye(self.p)[rows])
            for criterion in CRITERIA:
                test = olive_test(criterion, roots, self.alpha, self.p)
                outcomes[f"{criterion}_{name}_rejection"] = test.rejects
        return outcomes

    def measures(self) -> Sequence[Measure]:
        truth = self.coefficients(slopes=not self.null_true)
        return [
            Rate(f"{criterion}_{name}_rejection", "rejection", self.alpha, not truth[rows].any())
            for criterion in CRITERIA
            for name, rows in self.tested_rows.items()
        ]
