"""One-way MANOVA type tests: Tables 1–3 of Rajapaksha and Olive, and Chapter 10 of Rajapaksha."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from waldboot.methods import manova
from waldboot.methods.arrays import Array
from waldboot.methods.quantiles import corrected_level
from waldboot.simulation.cell import Cell
from waldboot.simulation.distributions import DISTRIBUTIONS
from waldboot.simulation.measures import Measure, Outcomes, Rate
from waldboot.simulation.parameters import Count, Probability, Real, one_of
from waldboot.simulation.resampler import Resampler, sharing_limit

TESTS = ("classical", "bootstrap_cutoff", "large_sample", "prediction_region", "bickel_ren")

# These bounds keep squared distances within float32, and a shift from swallowing the noise.
Scale = Annotated[float, Field(ge=1e-4, le=1e4)]
Shift = Annotated[Real, Field(ge=-1e6, le=1e6)]


def _for_each_group(value: float) -> Any:
    return Field(default_factory=lambda given: (value,) * len(given.get("sizes", ())))


class Manova(Cell):
    """Group i is σᵢ·C·w + δᵢ, with C = diag(1, √2, …, √m). Records which tests do not reject."""

    family = "manova"

    distribution: Annotated[str, one_of(DISTRIBUTIONS)] = "normal"
    """The law of w."""
    m: Count
    """The number of response variables."""
    sizes: tuple[Count, ...]
    """The size of each group."""
    sigmas: tuple[Scale, ...] = _for_each_group(1.0)
    """The factor σ of each group."""
    deltas: tuple[Shift, ...] = _for_each_group(0.0)
    """The mean δ of every variable, in each group."""
    last_unscaled: bool = False
    """Give the last group neither its σ nor C."""
    B: Count = 1000
    """The number of resamples."""
    alpha: Probability = 0.05
    """The nominal level."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        sizes = list(self.sizes)
        if len(sizes) < 2:
            raise ValueError(f"sizes = {sizes} must list two or more groups")
        for name, values in (("sigmas", self.sigmas), ("deltas", self.deltas)):
            if len(values) != len(sizes):
                raise ValueError(f"{name} = {list(values)} needs one value for each of {sizes = }")
        if min(sizes) <= self.m:
            raise ValueError(
                f"{sizes = } must all exceed m = {self.m}, to estimate each group's covariance"
            )
        if self.B < 2:
            raise ValueError(f"B = {self.B} is too few resamples for a cutoff")
        return self

    @property
    def dimension(self) -> int:
        return self.m * (len(self.sizes) - 1)

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        scales = np.outer(self.sigmas, np.sqrt(np.arange(1, self.m + 1)))
        if self.last_unscaled:
            scales[-1] = 1
        groups = []
        for n, scale, delta in zip(self.sizes, scales, self.deltas, strict=True):
            group = DISTRIBUTIONS[self.distribution](rng, (runs, self.m, n)) * scale[:, None]
            if delta:
                group += delta
            groups.append(group)
        return groups

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        groups = manova.Groups(data)
        sample = groups.bootstrap([resampler.counts(n, self.B) for n in self.sizes])
        # The printed tables use min nᵢ in both F cutoffs, and correct the level unless C = I.
        df = min(self.sizes)
        corrected = corrected_level(self.alpha, self.dimension, self.B)
        tests = {
            "classical": manova.classical_test(groups, self.alpha, df),
            "bootstrap_cutoff": manova.bootstrap_cutoff_test(groups, sample, corrected),
            "large_sample": manova.large_sample_test(groups, self.alpha, df),
            "prediction_region": manova.identity_prediction_test(sample, 1 - self.alpha),
            "bickel_ren": manova.identity_bickel_ren_test(sample, 1 - self.alpha),
        }
        return {f"{name}_coverage": ~test.rejects for name, test in tests.items()}

    def measures(self) -> Sequence[Measure]:
        null_holds = len(set(self.deltas)) == 1
        return [Rate(f"{name}_coverage", "coverage", 1 - self.alpha, null_holds) for name in TESTS]

    def sharing_limit(self) -> float:
        return sharing_limit(min(self.sizes), self.dimension, self.B, lengths=False)

    def bytes_per_run(self) -> float:
        return 20 * self.m * sum(self.sizes) + 20 * self.dimension * (self.B + 3 * self.dimension)

    def seconds_per_run(self) -> float:
        n = sum(self.sizes)
        drawing = 1e-8 * n * self.B / (self.sharing_limit() if self.share_resamples else 1)
        return 2e-5 + 2e-11 * self.m * n * self.B + 1e-9 * self.bytes_per_run() + drawing

    def code(self) -> Sequence[Any]:
        return [type(self), DISTRIBUTIONS[self.distribution]]
