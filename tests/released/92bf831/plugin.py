"""A law with an atom, and what a plugin's family could do in 0.2.0 that no other pin does."""

import warnings

import numpy as np

import waldboot
from waldboot.plugin import Cell, Mean, Rate

DISTRIBUTIONS = {
    "often-zero": lambda rng, shape: rng.normal(size=shape) * (rng.random(shape) < 0.55)
}


class Highest(Cell):
    """Has a sequel, a tally, and the default size of a batch."""

    family = "highest"
    tallies = {"negative": "draws were negative"}  # noqa: RUF012

    def draw(self, rng, runs):
        return [rng.normal(size=runs)]

    def analyse(self, data, resampler):
        return {"draw": data[0], "negative": data[0] < 0}

    def measures(self):
        return [Mean("draw")]

    def sequel(self, outcomes):
        return Beyond(bound=round(float(outcomes["draw"].max()), 3)), 20


class Beyond(Cell):
    family = "beyond"

    bound: float

    def draw(self, rng, runs):
        return [rng.normal(scale=3, size=runs)]

    def analyse(self, data, resampler):
        return {"beyond": data[0] > self.bound}

    def measures(self):
        return [Rate("beyond", "rejection", 0.05, null_holds=False)]


class Crossing(Cell):
    """Calls the analyses that 0.2.0 added."""

    family = "crossing"

    def draw(self, rng, runs):
        return [rng.normal(size=(runs, 24))]

    def analyse(self, data, resampler):
        [y] = data[0]
        rows = {"y": y, "a": np.repeat(["p", "q"], 12), "t": ["u", "v"] * 12}
        subjects = rows | {"id": np.arange(24) // 2}
        options = {"n_resamples": 59, "rng": resampler.rng}
        with warnings.catch_warnings(action="ignore"):
            crossed = waldboot.factorial(rows, "y ~ a*t", **options)
            repeated = waldboot.repeated(subjects, "y ~ a*t", subject="id", within="t", **options)
        return {
            name: result.effects["p_value"].to_numpy()[-1:]
            for name, result in (("crossed", crossed), ("repeated", repeated))
        }

    def measures(self):
        return [Mean("crossed"), Mean("repeated")]

    def bytes_per_run(self):
        return 1e8
