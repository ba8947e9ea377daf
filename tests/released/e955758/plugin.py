"""A law, an error law and two families, written against the public names alone."""

import warnings

import numpy as np

import waldboot
from waldboot.plugin import Cell, Mean, Rate

DISTRIBUTIONS = {"two-tailed": lambda rng, shape: rng.laplace(size=shape)}
SYMMETRIC = ["two-tailed"]
ERROR_LAWS = {"logistic": lambda rng, shape: rng.logistic(size=shape)}


class Resampled(Cell):
    """Uses every kind of draw that a resampler offers, and fails in a few runs."""

    family = "resampled_mean"

    n: int

    def draw(self, rng, runs):
        return [rng.gamma(2, size=(runs, self.n))]

    def analyse(self, data, resampler):
        if (data[0][:, 0] < 0.3).any():
            raise ArithmeticError("the first value is small")
        means = resampler.counts(self.n, 40).sums(data[0]) / self.n
        flipped = resampler.signs(self.n, 40, float).sums(data[0])
        upper = np.quantile(means, 0.95, axis=-1)
        return {
            "covers": upper >= 2,
            "upper": upper,
            "flipped": flipped.std(axis=-1),
            "noise": resampler.rng.random(len(upper)),
        }

    def measures(self):
        return [Rate("covers", "coverage", 0.95), Mean("upper"), Mean("flipped"), Mean("noise")]

    def sharing_limit(self):
        return 10

    def bytes_per_run(self):
        return 1e4


class Calling(Cell):
    """Calls one of the analyses."""

    family = "calling"

    def draw(self, rng, runs):
        return [rng.normal(size=(runs, 2, 12, 2))]

    def analyse(self, data, resampler):
        with warnings.catch_warnings(action="ignore"):
            fits = [waldboot.manova(list(y), n_resamples=40, rng=resampler.rng) for y in data[0]]
        return {
            name: np.array([fit.tests[name].cutoff for fit in fits])
            for name in ("large_sample", "bickel_ren")
        }

    def measures(self):
        return [Mean("large_sample"), Mean("bickel_ren")]

    def bytes_per_run(self):
        return 2e7
