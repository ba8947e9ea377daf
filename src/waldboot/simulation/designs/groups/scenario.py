"""The data of a comparison, which depend on nothing that is asked of them."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, ValidationInfo, field_validator, model_validator

from waldboot.methods.arrays import Array
from waldboot.methods.distributions import CONTINUOUS, DISTRIBUTIONS, empirical
from waldboot.simulation.designs.groups.cell import (
    DistributionName,
    Group,
    Scale,
    Size,
    check_one_for_each_group,
    for_each_group,
)
from waldboot.simulation.designs.groups.population import Population
from waldboot.simulation.engine.cell import BuiltInCell, digest_of
from waldboot.simulation.engine.parameters import Count, Real, one_or_more

Correlation = Annotated[Real, Field(gt=-1, lt=1)]
Cut = Annotated[Real, Field(ge=-4, le=4)]

# These name the data only where they are set, so the released scenarios keep their draws.
_LATER = ("structure", "scales", "cuts", "population")
_OF_A_LAW = ("distribution", "correlation", "structure", "scales", "cuts")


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
    structure: Literal["decaying", "exchangeable"] = "decaying"
    """Whether the correlation of responses j and k is ρ^|j − k|, or ρ for every pair."""
    scales: tuple[Scale, ...] = Field((), json_schema_extra={"defaultDescription": "√j"})
    """The factor of each response j, which is the diagonal of C."""
    cuts: Annotated[tuple[Cut, ...], one_or_more(float)] = Field(
        (), json_schema_extra={"defaultDescription": "none"}
    )
    """For ties: each entry of a normal Lw becomes the number of these below it, less its mean."""
    population: Population | None = Field(None, json_schema_extra={"defaultDescription": "none"})
    """A [data file](../docs/comparing.md#a-data-file-as-the-population), in place of CLw."""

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

    @model_validator(mode="after")
    def _check_responses(self) -> Self:
        if len(self.scales) not in (0, self.m):
            raise ValueError(f"scales = {list(self.scales)} needs m = {self.m} values")
        if self.structure == "exchangeable" and min(self.correlation) * (self.m - 1) <= -1:
            least = f"above −1/(m − 1) = {-1 / (self.m - 1):.3g}"
            raise ValueError(f"an exchangeable correlation must be {least}")
        if self.cuts and self.distribution != ("normal",):
            raise ValueError("cuts need the normal distribution, under which their mean is known")
        return self

    @model_validator(mode="after")
    def _check_population(self) -> Self:
        if not self.population:
            return self
        if given := self.parameters().keys() & _OF_A_LAW:
            raise ValueError(f"{min(given)} does not apply, since the rows come from a population")
        name, groups, m = self.population, self.population.groups, len(self.population.responses)
        if self.m != m:
            raise ValueError(f"m = {self.m}, but {name} has {m} responses. Leave m out")
        if len(self.sizes) != len(groups):
            raise ValueError(f"sizes needs one value for each group of {name}: {list(groups)}")
        return self

    @property
    def can_tie(self) -> bool:
        """Whether a statistic may equal its cutoff exactly."""
        return any([self.cuts, self.population, not set(self.distribution) <= set(CONTINUOUS)])

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        if self.population:
            groups = zip(self.population.centred, self.sizes, self.sigmas, strict=True)
            return [sigma * empirical(rows)(rng, (runs, self.m, n)) for rows, n, sigma in groups]
        samples = []
        for i, (n, sigma) in enumerate(zip(self.sizes, self.sigmas, strict=True)):
            law = self.distribution[i % len(self.distribution)]
            w: Array = DISTRIBUTIONS[law](rng, (runs, self.m, n)).astype(np.float64)
            w = self._correlated(w, self.correlation[i % len(self.correlation)])
            if self.cuts:
                above = [(w > cut) - math.erfc(cut / math.sqrt(2)) / 2 for cut in self.cuts]
                w = np.sum(above, axis=0)
            usual = Group(n, sigma, stretched=True).scales(self.m)
            w *= (sigma * np.array(self.scales) if self.scales else usual)[:, None]
            samples.append(w)
        return samples

    def _correlated(self, w: Array, rho: float) -> Array:
        """Lw."""
        if self.structure == "exchangeable":
            return np.linalg.cholesky((1 - rho) * np.eye(self.m) + rho) @ w
        for j in range(1, self.m if rho else 0):  # without forming L
            w[:, j] = rho * w[:, j - 1] + np.sqrt(1 - rho**2) * w[:, j]
        return w

    def identity(self) -> str:
        return digest_of([self.family, self._naming()])

    def stream(self) -> str:
        later = {name: value for name, value in self._naming().items() if name in _LATER}
        content = [self.m, self.sizes, self.sigmas, self.distribution, self.correlation]
        return digest_of([*content, *sorted(later.items())])

    def _naming(self) -> dict[str, Any]:
        """The parameters, of which a population counts by its values alone."""
        by_content = {"population": self.population.digest} if self.population else {}
        return self.parameters() | by_content

    def batch_weight(self) -> float:
        return 20 * self.m * (sum(self.sizes) + 1000 * (len(self.sizes) - 1))
