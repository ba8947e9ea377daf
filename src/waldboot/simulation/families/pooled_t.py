"""Seven intervals for the difference of two normal means: Chapter 5 of Rajapaksha (2021)."""

from collections.abc import Sequence
from typing import Annotated

from pydantic import Field

from waldboot.methods import intervals
from waldboot.methods.arrays import Array
from waldboot.methods.groups import t_intervals
from waldboot.methods.groups.contrasts import Groups
from waldboot.methods.quantiles import corrected_level
from waldboot.methods.resampler import Resampler
from waldboot.simulation.designs.groups.cell import Design, Group, GroupCell, Size
from waldboot.simulation.engine.measures import Measure, Outcomes, Rate

INTERVALS = (
    "pooled",
    "bootstrap_pooled",
    "modified_pooled",
    "welch",
    "shorth",
    "prediction_region",
    "bickel_ren",
)

Variance = Annotated[float, Field(ge=1e-8, le=1e8)]


class PooledT(GroupCell):
    """Two normal samples with one mean. Records which intervals cover the difference, zero."""

    family = "pooled_t"

    n1: Size
    """The size of the first sample."""
    n2: Size
    """The size of the second sample."""
    var1: Variance = 1.0
    """The variance of the first sample."""
    var2: Variance = 1.0
    """The variance of the second sample."""

    @property
    def design(self) -> Design:
        if self.n1 + self.n2 <= 4:
            raise ValueError("n1 = 2 and n2 = 2 leave the modified interval no degrees of freedom")
        return Design("normal", 1, [Group(self.n1, self.var1**0.5), Group(self.n2, self.var2**0.5)])

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        groups, alpha = Groups(data), self.alpha
        sample = groups.bootstrap(self.counts(resampler))
        level = corrected_level(alpha, 1, self.B)
        bickel_ren = intervals.bickel_ren_interval(sample, level)
        found = {
            "pooled": t_intervals.pooled_interval(groups, alpha),
            "bootstrap_pooled": bickel_ren,  # the same interval: see t_intervals
            "modified_pooled": t_intervals.modified_pooled_interval(groups, alpha),
            "welch": t_intervals.welch_interval(groups, alpha, whole_df=True),
            "shorth": intervals.shorth_interval(sample, intervals.shorth_count(alpha, self.B)),
            "prediction_region": intervals.prediction_interval(sample, level),
            "bickel_ren": bickel_ren,
        }
        return {f"{name}_coverage": each.contains(0.0)[:, 0] for name, each in found.items()}

    def measures(self) -> Sequence[Measure]:
        level = self.design.classical_level(self.alpha)
        limits = {} if level is None else {"pooled": 1 - level}
        return [
            Rate(f"{name}_coverage", "coverage", 1 - self.alpha, limit=limits.get(name))
            for name in INTERVALS
        ]
