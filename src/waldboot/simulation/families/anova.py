"""Seven one-way ANOVA F tests: Chapter 6 of Rajapaksha (2021)."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from waldboot.methods.arrays import Array
from waldboot.methods.groups import catalogue
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.resampler import Resampler
from waldboot.simulation.designs.groups.cell import (
    Design,
    Group,
    GroupCell,
    Scale,
    Shift,
    Size,
    check_one_for_each_group,
    for_each_group,
)
from waldboot.simulation.engine.measures import Measure, Outcomes, Rate
from waldboot.simulation.engine.parameters import one_of

# The share of the groups, from the first, that are normal. The others are Exp(1) − 1.
_NORMAL_SHARE = {"type1": 1.0, "type2": 0.0, "type3": 0.5}


class Anova(GroupCell):
    """Group i is meanᵢ + sdᵢ·w. Records which tests reject."""

    family = "anova"
    test_names = catalogue.F_TESTS

    distribution: Annotated[str, one_of(_NORMAL_SHARE)] = "type1"
    """`type1` is normal and `type2` is Exp(1) − 1. `type3` is normal in the first half of the
    groups, rounded up, and Exp(1) − 1 in the rest."""
    sizes: tuple[Size, ...]
    """The size of each group."""
    means: tuple[Shift, ...] = for_each_group(0.0)
    """The mean of each group."""
    sds: tuple[Scale, ...] = for_each_group(1.0)
    """The standard deviation of each group."""
    modified_welch: Annotated[str, one_of(("satterthwaite", "printed"))] = "satterthwaite"
    """`printed` takes the degrees of freedom of F_MW from the dissertation's formula."""

    @property
    def design(self) -> Design:
        """The groups' first two moments."""
        check_one_for_each_group(self.sizes, means=self.means, sds=self.sds)
        return Design("normal", 1, list(map(Group, self.sizes, self.sds, self.means)))

    def draw(self, rng: np.random.Generator, runs: int) -> Sequence[Array]:
        samples = []
        for index, group in enumerate(self.design.groups):
            shape = (runs, 1, group.size)
            normal = index < _NORMAL_SHARE[self.distribution] * len(self.sizes)
            w = rng.standard_normal(shape) if normal else rng.standard_exponential(shape) - 1
            samples.append(group.delta + group.sigma * w)
        return samples

    def analyse(self, data: Sequence[Array], resampler: Resampler) -> Outcomes:
        conventions = Conventions(
            self.alpha,
            self.B,
            classical_df=sum(self.sizes) - len(self.sizes),
            whole_df=True,
            printed_welch=self.modified_welch == "printed",
        )
        found = self.rejections(Batch(data, self.counts(resampler), conventions))
        return {f"{name}_rejection": flags for name, flags in found.items()}

    def measures(self) -> Sequence[Measure]:
        design = self.design
        holds = dict.fromkeys(self.test_names, design.null_holds())
        # Ranks detect any tendency of one group to exceed another, which skewness alone can give.
        alike = self.distribution == "type2" and design.scales_agree
        holds["rank"] &= self.distribution == "type1" or alike
        limits = {"classical": design.classical_level(self.alpha)}
        return [
            Rate(f"{name}_rejection", "rejection", self.alpha, holds[name], limits.get(name))
            for name in self.test_names
        ]
