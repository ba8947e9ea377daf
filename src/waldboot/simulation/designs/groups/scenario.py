"""The data of a comparison, which depend on nothing that is asked of them."""

import hashlib
import json
from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from waldboot.methods.arrays import Array
from waldboot.methods.distributions import CONTINUOUS, DISTRIBUTIONS
from waldboot.simulation.designs.groups.cell import (
    DistributionName,
    Group,
    Scale,
    Size,
    check_one_for_each_group,
    for_each_group,
)
from waldboot.simulation.engine.cell import BuiltInCell
from waldboot.simulation.engine.parameters import Count, Real, one_or_more

Correlation = Annotated[Real, Field(gt=-1, lt=1)]


class Scenario(BuiltInCell):
    """Group i is σᵢ·C·L·w, with C = diag(1, √2, …, √m) and LLᵀ the matrix of ρ^|j − k|."""

    m: Count
    """The number of response variables. It may exceed the sizes."""
    sizes: tuple[Size, ...]
    """The size of each group."""
    sigmas: tuple[Scale, ...] = for_each_group(1.0)
    """The factor σ of each group."""
    distribution: Annotated[tuple[DistributionName, ...], one_or_more(str)] = ("normal",)
    """The law of w, or a list with a law for each group."""
    correlation: Annotated[tuple[Correlation, ...], one_or_more(float)] = (0.0,)
    """ρ, or a list with a value for each group."""

    @field_validator("distribution", "correlation")
    @classmethod
    def _once_if_all_agree(cls, values: tuple[Any, ...], info: ValidationInfo) -> tuple[Any, ...]:
        """So that both ways to write it name one scenario."""
        for_all = len(values) == len(info.data.get("sizes", ())) and len(set(values)) == 1
        return values[:1] if for_all else values

    @model_validator(mode="after")
    def _check_groups(self) -> Self:
        lists: dict[str, Any] = {"distribution": self.distribution, "correlation": self.correlation}
        several = {name: values for name, values in lists.items() if len(values) != 1}
        check_one_for_each_group(self.sizes, sigmas=self.sigmas, **several)
        return self

    @property
    def can_tie(self) -> bool:
        """Whether a statistic may equal its cutoff exactly."""
        return not set(self.distribution) <= set(CONTINUOUS)

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        samples = []
        for i, (n, sigma) in enumerate(zip(self.sizes, self.sigmas, strict=True)):
            law = self.distribution[i % len(self.distribution)]
            rho = self.correlation[i % len(self.correlation)]
            w = DISTRIBUTIONS[law](rng, (runs, self.m, n)).astype(np.float64)
            for j in range(1, self.m if rho else 0):  # L·w, without forming L
                w[:, j] = rho * w[:, j - 1] + np.sqrt(1 - rho**2) * w[:, j]
            w *= Group(n, sigma, stretched=True).scales(self.m)[:, None]
            samples.append(w)
        return samples

    def stream(self) -> str:
        content = [self.m, self.sizes, self.sigmas, self.distribution, self.correlation]
        return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]

    def batch_weight(self) -> float:
        return 20 * self.m * (sum(self.sizes) + 1000 * (len(self.sizes) - 1))
