"""The location and dispersion matrix of a family's PR and BR tests, which a study may choose."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from waldboot.methods.arrays import Flags
from waldboot.methods.groups import locations, wald
from waldboot.methods.groups.batch import Conventions
from waldboot.methods.groups.wald import DISPERSIONS, DispersionChoice, DispersionName
from waldboot.presentation.wording import suggestion
from waldboot.simulation.designs.groups.cell import GroupCell
from waldboot.simulation.engine.measures import Rate
from waldboot.simulation.engine.parameters import Real, one_of

REGIONS = wald.RegionTests._fields


def _name_or_matrix(value: Any) -> Any:
    if isinstance(value, str):
        if value not in DISPERSIONS:
            raise ValueError(f"is not a matrix or a known name. {suggestion(value, DISPERSIONS)}")
        return value
    if not isinstance(value, list | tuple) or not all(
        isinstance(row, list | tuple) and len(row) == len(value) for row in value
    ):
        raise ValueError("must be a name, or a square matrix such as [[2, 0], [0, 1]]")
    return value


def as_outcomes(rejections: dict[str, Flags], prefix: str = "") -> dict[str, Flags]:
    return {f"{prefix}{name}_rejection": flags for name, flags in rejections.items()}


class RegionCell(GroupCell):
    """A cell with PR and BR tests, by default of means and with C = I."""

    test_names: ClassVar[Sequence[str]] = REGIONS

    location: Annotated[str, one_of(locations.LOCATIONS)] = "mean"
    """`mean`, `median` or `trimmed_mean`, each taken coordinate by coordinate."""
    trim: Annotated[Real, Field(ge=0, lt=0.5)] = 0.2
    """The proportion that a trimmed mean drops from each end. No other location uses it."""
    dispersion: Annotated[
        DispersionName | tuple[tuple[Real, ...], ...], BeforeValidator(_name_or_matrix)
    ] = "identity"
    """`identity`, `diagonal`, `pooled`, `per_group`, `bootstrap`, or a matrix such as
    `[[2, 0], [0, 1]]` with one row for each contrast."""

    @field_validator("trim")
    @classmethod
    def _only_where_it_counts(cls, trim: float, info: ValidationInfo) -> float:
        trimmed = info.data.get("location") == "trimmed_mean"
        return trim if trimmed else cls.model_fields["trim"].default

    @model_validator(mode="after")
    def _check_choices(self) -> Self:
        design = self.design
        wald.check_dispersion(self._choice, self.estimator, design.m, design.sizes, self.B)
        return self

    @property
    def estimator(self) -> locations.Location:
        return locations.named_location(self.location, self.trim)

    @property
    def _choice(self) -> DispersionChoice:
        return self.dispersion if isinstance(self.dispersion, str) else np.array(self.dispersion)

    def conventions(self, **changes: Any) -> Conventions:
        return replace(Conventions(self.alpha, self.B, self.estimator, self._choice), **changes)

    def rejection_rates(self, prefix: str = "", *, null_holds: bool) -> list[Rate]:
        """The measures of `as_outcomes`."""
        names = (f"{prefix}{name}_rejection" for name in REGIONS)
        return [Rate(name, "rejection", self.alpha, null_holds) for name in names]

    def forms_matrices(self) -> bool:
        return self.dispersion not in ("identity", "diagonal")

    def seconds_per_run(self) -> float:
        m, n = self.design.m, sum(self.design.sizes)
        per_value = {"mean": 0, "median": 2e-10, "trimmed_mean": 5e-9}[self.location]
        return super().seconds_per_run() + per_value * m * n * self.B
