"""The location and dispersion matrix of a family's PR and BR tests, which a study may choose."""

from collections.abc import Sequence
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from waldboot.methods import group_tests, locations
from waldboot.methods.arrays import Array, Flags
from waldboot.methods.group_tests import DISPERSIONS, DispersionChoice, DispersionName
from waldboot.methods.groups import Groups
from waldboot.methods.regions import WaldTest
from waldboot.methods.resampling import BootstrapSample, Weights
from waldboot.simulation.group_design import GroupCell
from waldboot.simulation.measures import Rate
from waldboot.simulation.parameters import Real, one_of, suggestion

REGIONS = group_tests.RegionTests._fields


def _name_or_matrix(value: Any) -> Any:
    if isinstance(value, str):
        if value not in DISPERSIONS:
            raise ValueError(f"is not a matrix or a known name. {suggestion(value, DISPERSIONS)}")
        return value
    rows = value if isinstance(value, list | tuple) else [None]
    if not all(isinstance(row, list | tuple) and len(row) == len(rows) for row in rows):
        raise ValueError("must be a name, or a square matrix such as [[2, 0], [0, 1]]")
    return value


class RegionCell(GroupCell):
    """A cell with PR and BR tests, by default of means and with C = I."""

    location: Annotated[str, one_of(locations.LOCATIONS)] = "mean"
    """What the PR and BR tests compare."""
    trim: Annotated[Real, Field(ge=0, lt=0.5)] = 0.2
    """The proportion that a trimmed mean drops from each end."""
    dispersion: Annotated[
        DispersionName | tuple[tuple[Real, ...], ...], BeforeValidator(_name_or_matrix)
    ] = "identity"
    """The dispersion matrix of the PR and BR tests: a name, or a matrix for the contrasts."""

    @field_validator("trim")
    @classmethod
    def _only_where_it_counts(cls, trim: float, info: ValidationInfo) -> float:
        trimmed = info.data.get("location") == "trimmed_mean"
        return trim if trimmed else cls.model_fields["trim"].default

    @model_validator(mode="after")
    def _check_choices(self) -> Self:
        design = self.design
        group_tests.check_dispersion(self._choice, self.estimator, design.m, design.sizes, self.B)
        return self

    @property
    def estimator(self) -> locations.Location:
        return locations.named_location(self.location, self.trim)

    @property
    def _choice(self) -> DispersionChoice:
        return self.dispersion if isinstance(self.dispersion, str) else np.array(self.dispersion)

    def rejections(
        self,
        data: Sequence[Array],
        counts: Sequence[Weights],
        location: locations.Location | None = None,
        prefix: str = "",
    ) -> dict[str, Flags]:
        """Whether each region test rejects, for the chosen location unless another is given."""
        groups = Groups(data, location or self.estimator)
        tests = self.region_tests(groups, groups.bootstrap(counts))
        return {f"{prefix}{name}_rejection": test.rejects for name, test in tests.items()}

    def region_tests(self, groups: Groups, sample: BootstrapSample) -> dict[str, WaldTest]:
        level = group_tests.usual_level(self._choice, self.alpha, groups.dimension, self.B)
        return group_tests.region_tests(groups, sample, self._choice, level)._asdict()

    def rejection_rates(self, prefix: str = "", *, null_holds: bool) -> list[Rate]:
        """The measures of `rejections`."""
        names = (f"{prefix}{name}_rejection" for name in REGIONS)
        return [Rate(name, "rejection", self.alpha, null_holds) for name in names]

    def forms_matrices(self) -> bool:
        return self.dispersion not in ("identity", "diagonal")

    def seconds_per_run(self) -> float:
        m, n = self.design.m, sum(self.design.sizes)
        per_value = {"mean": 0, "median": 3e-10, "trimmed_mean": 5e-9}[self.location]
        return super().seconds_per_run() + per_value * m * n * self.B
