"""A plugin that adds a distribution and a family."""

import numpy as np
from pydantic import Field

from waldboot.plugin import Cell, Mean, Rate

DISTRIBUTIONS = {"laplace": lambda rng, shape: rng.laplace(size=shape)}
SYMMETRIC = ["laplace"]
TABLE_HEADERS = {"laplace": "Laplace", "covers": "Coverage", "length": "Mean length"}


class GammaMean(Cell):
    family = "gamma_mean"

    n: int = Field(ge=2)
    shape: float = Field(1.0, gt=0)
    B: int = Field(400, ge=40)

    def draw(self, rng, runs):
        return [rng.gamma(self.shape, size=(runs, self.n))]

    def analyse(self, data, resampler):
        means = resampler.counts(self.n, self.B).sums(data[0]) / self.n  # (runs, B)
        lower, upper = np.quantile(means, [0.025, 0.975], axis=-1)
        return {"covers": (lower <= self.shape) & (self.shape <= upper), "length": upper - lower}

    def measures(self):
        return [Rate("covers", "coverage", nominal=0.95), Mean("length")]
