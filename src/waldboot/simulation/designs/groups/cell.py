"""What the families of group tests share: how the groups are drawn, and what follows from that."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from waldboot.methods import ties
from waldboot.methods.arrays import Array, Flags
from waldboot.methods.distributions import CONTINUOUS, DISTRIBUTIONS, SYMMETRIC, UNCORRELATED
from waldboot.methods.groups import catalogue, decisions
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.contrasts import dimension_of
from waldboot.methods.groups.limiting_level import limiting_level
from waldboot.methods.resampler import Resampler, sharing_limit
from waldboot.methods.resampling import Weights
from waldboot.simulation.designs.columns import group_columns
from waldboot.simulation.engine.cell import BuiltInCell, Columns, OneRun
from waldboot.simulation.engine.parameters import Count, Probability, Real, one_of
from waldboot.simulation.engine.runner import batch_size, runs_per_resample_set

DistributionName = Annotated[str, one_of(DISTRIBUTIONS)]
Size = Annotated[Count, Field(ge=2)]
# These bounds keep squared distances within float32, and a shift from swallowing the noise.
Scale = Annotated[float, Field(ge=1e-4, le=1e4)]
Shift = Annotated[Real, Field(ge=-1e6, le=1e6)]

_MOST_SETS = 10  # with more in a batch, drawing the counts costs more than stopping early saves


def for_each_group(value: float) -> Any:
    """The default of a list with one entry for each of `sizes`."""
    return Field(
        default_factory=lambda given: (value,) * len(given.get("sizes", ())),
        json_schema_extra={"defaultDescription": f"all {value:g}"},
    )


def check_one_for_each_group(sizes: Sequence[int], **lists: Sequence[float]) -> None:
    sizes = list(sizes)
    if len(sizes) < 2:
        raise ValueError(f"{sizes = } must list two or more groups")
    for name, values in lists.items():
        if len(values) != len(sizes):
            raise ValueError(f"{name} = {list(values)} needs one value for each of {sizes = }")


@dataclass(frozen=True)
class Group:
    """`size` draws of sigma·w + delta, with w multiplied by diag(1, √2, …, √m) if `stretched`."""

    size: int
    sigma: float = 1.0
    delta: float = 0.0
    stretched: bool = False

    def scales(self, m: int) -> Array:
        return self.sigma * np.sqrt(np.arange(1, m + 1) if self.stretched else np.ones(m))


@dataclass(frozen=True)
class Design:
    """Groups of m variables, with w from one distribution."""

    distribution: str
    m: int
    groups: Sequence[Group]

    @property
    def sizes(self) -> list[int]:
        return [group.size for group in self.groups]

    @property
    def dimension(self) -> int:
        return dimension_of(self.m, len(self.groups))

    @property
    def scales_agree(self) -> bool:
        return len({(group.sigma, group.stretched and self.m > 1) for group in self.groups}) == 1

    def null_holds(self, location: str = "mean") -> bool:
        """Whether the groups' locations agree, or a single group's is zero."""
        centred = location == "mean" or self.distribution in SYMMETRIC
        deltas = {group.delta for group in self.groups}
        if len(self.groups) == 1:
            return centred and deltas == {0}
        return len(deltas) == 1 and (centred or self.scales_agree)

    def classical_level(self, alpha: float) -> float | None:
        """The classical test's limiting level, if the null holds and the covariances are known."""
        if not (self.null_holds() and self.distribution in UNCORRELATED):
            return None
        covariances = [np.diag(group.scales(self.m) ** 2) for group in self.groups]
        return limiting_level(covariances, self.sizes, alpha).value


class GroupCell(BuiltInCell):
    """A cell whose data sets are independent groups, each resampled on its own."""

    test_names: ClassVar[Sequence[str]] = ()
    """The tests of the catalogue that it runs."""

    B: Annotated[Count, Field(ge=2)] = 1000
    """The number of resamples."""
    alpha: Probability = 0.05
    """The nominal level."""

    @property
    @abstractmethod
    def design(self) -> Design:
        """Raises `ValueError` if the parameters do not make one."""

    @model_validator(mode="after")
    def _check_design(self) -> Self:
        _ = self.design
        return self

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        design, samples = self.design, []
        for group in design.groups:
            w = DISTRIBUTIONS[design.distribution](rng, (runs, design.m, group.size))
            samples.append(w * group.scales(design.m)[:, None])
            if group.delta:
                samples[-1] += group.delta
        return samples

    def data_set(self, run: OneRun) -> Columns:
        return group_columns(run.data)

    def counts(self, resampler: Resampler) -> list[Weights]:
        """Tests that stop early need them kept, even if no other batch shares them."""
        counts = [resampler.counts(n, self.B) for n in self.design.sizes]
        if runs_per_resample_set(self) <= batch_size(self) and self._share_of_work() < 1:
            return [replace(each, keep=True) for each in counts]
        return counts

    def conventions(self) -> Conventions:
        return Conventions(self.alpha, self.B)

    @property
    def can_tie(self) -> bool:
        """Whether a statistic may equal its cutoff exactly."""
        return self.design.distribution not in CONTINUOUS

    @property
    def rule(self) -> decisions.Rule:
        return partial(ties.rejects, can_tie=self.can_tie)

    def rejections(self, batch: Batch) -> dict[str, Flags]:
        return decisions.rejections(batch, self.test_names, self.rule)

    def sharing_limit(self) -> float:
        design = self.design
        return sharing_limit(min(design.sizes), design.dimension, self.B, lengths=False)

    def forms_matrices(self) -> bool:
        """Whether any test forms a dispersion matrix, which is what limits m."""
        return True

    def batch_weight(self) -> float:
        design = self.design
        matrices = 3 * design.dimension if self.forms_matrices() else 0
        return 20 * design.m * sum(design.sizes) + 20 * design.dimension * (self.B + matrices)

    def seconds_per_run(self) -> float:
        design, share = self.design, self._share_of_work()
        if not design.null_holds():  # more runs may then lie near a cutoff
            share = (1 + share) / 2
        m, n = design.m, sum(design.sizes)
        drawing = 1e-8 * n * self.B / (self.sharing_limit() if self.share_resamples else 1)
        resampling = self.B * (2e-11 * m * n + 1.6e-8 * design.dimension)
        in_full = 2e-5 + 2e-11 * m * n * self.B + 8e-10 * self.bytes_per_run() + drawing
        return in_full - (1 - share) * resampling

    def _share_of_work(self) -> float:
        """What stopping early leaves of it. A batch's own counts must be few enough to keep."""
        design, runs = self.design, batch_size(self)
        own_sets = runs // runs_per_resample_set(self)
        if own_sets > _MOST_SETS or own_sets * sum(design.sizes) > runs * design.dimension:
            return 1
        return decisions.share_of_work(self.conventions(), runs, design.m, design.sizes)

    def code(self) -> Sequence[Any]:
        tests = (catalogue.find(name).compute for name in self.test_names)
        return [type(self), DISTRIBUTIONS[self.design.distribution], *tests]
