"""Regression bootstraps: Tables 4–5 of Rajapaksha and Olive, and Chapter 12 of Rajapaksha."""

from collections.abc import Callable, Iterator, Sequence
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from waldboot.methods.arrays import Array, Flags
from waldboot.methods.intervals import shorth_count, shorth_interval
from waldboot.methods.linear import regression
from waldboot.methods.regions import REGIONS, covariance_regions
from waldboot.methods.resampler import Resampler, sharing_limit
from waldboot.methods.resampling import BootstrapSample
from waldboot.simulation.designs.equicorrelation import equicorrelate
from waldboot.simulation.designs.error_laws import ERROR_LAWS
from waldboot.simulation.designs.regression import RegressionDesign
from waldboot.simulation.engine.measures import Mean, Measure, Outcomes, Rate
from waldboot.simulation.engine.parameters import Count, Psi, one_of

BOOTSTRAPS = ("pairs", "wild", "parametric")
COEFFICIENTS = ("beta_first", "beta_second", "beta_next_to_last", "beta_last")
TESTS = tuple(f"{null}_{region}" for null in ("zeros", "ones") for region in REGIONS)


def _logs(u: Array) -> Array:
    return np.log(np.abs(u))


# What multiplies each error, from the predictors u (runs, p − 1, n) and the mean xᵀβ (runs, n).
WEIGHTS: dict[str, Callable[[Array, Array], Array]] = {
    "1": lambda u, mean: np.ones_like(mean),
    "2": lambda u, mean: np.abs(mean - 5),
    "3": lambda u, mean: np.sqrt(1 + 0.5 * u[:, 0] ** 2),
    "3-as-run": lambda u, mean: np.sqrt(1 + u[:, 0] ** 2),
    "4": lambda u, mean: np.exp(1 + _logs(u).sum(axis=1)),
    "5": lambda u, mean: 1 + _logs(u).sum(axis=1),
    "5-shifted": lambda u, mean: _logs(u).sum(axis=1),
    "6": lambda u, mean: np.exp(_logs(u).mean(axis=1)),
    "7": lambda u, mean: _logs(u).mean(axis=1),
}
_SHIFTED = "5-shifted"  # 1 + Lε in place of (1 + L)ε, which moves the intercept from 1 to 2


class Wls(RegressionDesign):
    """y = xᵀβ + weight·error, where β is k + 1 ones and then zeros.

    Records the coverage and length of four shorth intervals and of six region tests, under each
    of three bootstraps.
    """

    family = "wls"
    tallies: ClassVar = {"redrawn_resamples": "singular pairs resamples were drawn again"}

    wtype: Annotated[str, one_of(WEIGHTS)] = "1"
    """How the spread of the errors depends on the predictors."""
    psi: Psi = 0.0
    """The predictors are Aw for standard normal w. A has 1 on its diagonal and ψ < 1 elsewhere."""
    slices: Count = 7
    """The number of slices of the parametric bootstrap, at most n/2."""
    B: Count = 200
    """The number of resamples."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        n = self.n
        if n < 2 * self.slices:
            raise ValueError(f"slices = {self.slices} needs two cases in each slice, but {n = }")
        if self.dimension >= self.B:
            raise ValueError(
                f"B = {self.B} must exceed {self.dimension}, the dimension of the larger test, "
                "for the bootstrap covariance to have an inverse"
            )
        return self

    @property
    def dimension(self) -> int:
        return max(self.k + 1, self.p - self.k - 1)

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        u = equicorrelate(rng.standard_normal((runs, self.p - 1, self.n)), self.psi)
        predictors = np.concatenate([np.ones((runs, 1, self.n)), u], axis=1)
        mean = self.beta @ predictors
        errors = ERROR_LAWS[self.errors](rng, (runs, self.n))
        shift = float(self.wtype == _SHIFTED)
        return predictors, mean + shift + WEIGHTS[self.wtype](u, mean) * errors

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        fit = regression.least_squares(*data)
        # In float32 a singular resample could not be told from an ill-conditioned one.
        counts = resampler.counts(self.n, self.B, np.float64)
        pairs, redraws = regression.pairs_bootstrap(fit, counts, resampler.rng)
        wild = regression.wild_bootstrap(fit, resampler.signs(self.n, self.B, np.float64))
        variances = regression.sliced_variances(fit, self.slices)
        parametric = regression.parametric_bootstrap(fit, variances, self.B, resampler.rng)

        outcomes: dict[str, Any] = {"redrawn_resamples": redraws}
        for bootstrap, sample in zip(BOOTSTRAPS, (pairs, wild, parametric), strict=True):
            results = (*self._intervals(sample), *self._tests(sample))
            for name, (covers, length) in zip(COEFFICIENTS + TESTS, results, strict=True):
                outcomes[f"{bootstrap}_{name}_coverage"] = covers
                outcomes[f"{bootstrap}_{name}_length"] = length.astype(np.float32)
        return outcomes

    def _intervals(self, sample: BootstrapSample) -> Iterator[tuple[Flags, Array]]:
        shown = [0, 1, self.p - 2, self.p - 1]
        interval = shorth_interval(sample.select(shown), shorth_count(self.alpha, self.B))
        return zip(interval.contains(self.beta[shown]).T, interval.length.T, strict=True)

    def _tests(self, sample: BootstrapSample) -> Iterator[tuple[Flags, Array]]:
        for tested, null in ((slice(self.k + 1, None), 0.0), (slice(self.k + 1), 1.0)):
            for region in covariance_regions(sample.select(tested), self.alpha).values():
                yield ~region.test(null).rejects, region.radius

    def measures(self) -> Sequence[Measure]:
        names = [f"{bootstrap}_{name}" for bootstrap in BOOTSTRAPS for name in COEFFICIENTS + TESTS]
        false = ("_beta_first", "_ones_") if self.wtype == _SHIFTED else ()
        coverages = [
            Rate(f"{name}_coverage", "coverage", 1 - self.alpha, not any(f in name for f in false))
            for name in names
        ]
        return [*coverages, *(Mean(f"{name}_length") for name in names)]

    def sharing_limit(self) -> float:
        return sharing_limit(self.n, self.dimension, self.B, lengths=True)

    def batch_weight(self) -> float:
        return 8 * (self.p * (self.p + 3) / 2 + 6 * self.p) * (self.n + self.B)

    def seconds_per_run(self) -> float:
        drawing = 2e-8 * self.n * self.B / (self.sharing_limit() if self.share_resamples else 1)
        solving = 1e-11 * self.p**2 * self.B * (2 * self.n + 20 * self.p)
        return 2e-5 + 8e-10 * self.bytes_per_run() + solving + drawing
