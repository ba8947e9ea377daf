"""Prediction regions in the multivariate linear model: Table 3 of Olive (2013)."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import model_validator

from waldboot.methods.arrays import Array
from waldboot.methods.linear import multivariate, rmvn
from waldboot.methods.linear.multivariate import PREDICTION_REGIONS
from waldboot.methods.linear.regression import least_squares
from waldboot.methods.quantiles import corrected_level
from waldboot.methods.resampler import Resampler
from waldboot.simulation.designs.multivariate import LinearDesign
from waldboot.simulation.engine.measures import Measure, Outcomes, Rate, Ratio
from waldboot.simulation.engine.parameters import Probability, one_of


class MlmRegions(LinearDesign):
    """Records whether each of three regions holds a new case's response, and its volume."""

    family = "mlm_regions"

    alpha: Probability = 0.1
    """One minus the nominal coverage."""
    volume_ratio: Annotated[str, one_of(("ratio_of_means", "mean_ratio"))] = "ratio_of_means"
    """How volumes are compared with the semiparametric region's. It may also be `mean_ratio`."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.n < 2 * (self.m + self.p):
            raise ValueError(
                f"n = {self.n} must be at least 2(m + p) = {2 * (self.m + self.p)}, for RMVN"
            )
        return self

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        """The last case is the new one."""
        return self.cases(rng, runs, self.n + 1, self.coefficients())

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        predictors, responses = data
        fit = least_squares(predictors[..., :-1], responses[..., :-1])
        new_residual = responses[..., -1] - np.vecdot(fit.coefficients, predictors[..., -1])
        classical, robust = rmvn.classical(fit.residuals), rmvn.rmvn(fit.residuals)
        level = corrected_level(self.alpha, self.m, self.n)
        outcomes: dict[str, Any] = {}
        for name, region in multivariate.prediction_regions(classical, robust, level).items():
            outcomes[f"{name}_coverage"] = ~region.test(new_residual).rejects
            outcomes[f"{name}_volume"] = multivariate.volume(
                region, classical if name == "nonparametric" else robust
            )
        return outcomes

    def measures(self) -> Sequence[Measure]:
        of_means = self.volume_ratio == "ratio_of_means"
        return [
            *(Rate(f"{name}_coverage", "coverage", 1 - self.alpha) for name in PREDICTION_REGIONS),
            *(
                Ratio(f"{name}_volume", "semiparametric_volume", of_means)
                for name in ("nonparametric", "normal")
            ),
        ]

    def seconds_per_run(self) -> float:
        return 3e-4 + 3 * super().seconds_per_run()
