"""High-dimensional one-sample tests that a location is zero: Chapter 7 of Rajapaksha (2021)."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import Field, ValidationInfo, field_validator

from waldboot.methods.arrays import Array
from waldboot.simulation.designs.groups.batteries import MeansAndMedians
from waldboot.simulation.designs.groups.cell import Design, DistributionName, Group, Shift, Size
from waldboot.simulation.engine.parameters import Count, Real, one_of


def _usual_psi(given: dict[str, object]) -> float | None:
    m = given.get("m")
    return m**-0.5 if given.get("cov_type") == "3" and isinstance(m, int) else None


class HdOneSample(MeansAndMedians):
    """One sample of A·w + δ, with any number of variables."""

    family = "hd_one_sample"

    distribution: DistributionName = "normal"
    """The law of w."""
    cov_type: Annotated[str, one_of(("1", "2", "3"))] = "1"
    """A is 1: the identity; 2: diag(1, √2, …, √m); 3: ones on the diagonal and psi elsewhere."""
    n: Size
    """The number of cases."""
    m: Count
    """The number of variables."""
    psi: Annotated[Real, Field(ge=0, le=1)] | None = Field(
        default_factory=_usual_psi, json_schema_extra={"defaultDescription": "1/√m"}
    )
    """The off-diagonal entry of A, from 0 to 1. It counts only for `cov_type` 3."""
    delta: Shift = 0.0
    """The mean of every variable."""

    @field_validator("psi")
    @classmethod
    def _psi_only_for_type_3(cls, psi: float | None, info: ValidationInfo) -> float | None:
        return (
            psi if psi is not None and info.data.get("cov_type") == "3" else _usual_psi(info.data)
        )

    @property
    def design(self) -> Design:
        group = Group(self.n, delta=self.delta, stretched=self.cov_type == "2")
        return Design(self.distribution, self.m, [group])

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        [sample] = super().draw(rng, runs)
        if self.psi:
            # A·w is w plus psi times the sum of the other coordinates, so A is never formed.
            for run in sample:  # one at a time stays in the cache
                w = run - self.delta if self.delta else run
                others = w.sum(axis=0) - w
                others *= self.psi
                run += others
        return [sample]
