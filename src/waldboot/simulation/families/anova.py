"""Seven one-way ANOVA F tests: Chapter 6 of Rajapaksha (2021)."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np

from waldboot.methods import anova, group_tests
from waldboot.methods.arrays import Array
from waldboot.methods.groups import Groups
from waldboot.methods.quantiles import corrected_level
from waldboot.simulation.group_design import (
    Design,
    Group,
    GroupCell,
    Scale,
    Shift,
    Size,
    check_one_for_each_group,
    for_each_group,
)
from waldboot.simulation.measures import Measure, Outcomes, Rate
from waldboot.simulation.parameters import one_of
from waldboot.simulation.resampler import Resampler

# The share of the groups, from the first, that are normal. The others are Exp(1) − 1.
_NORMAL_SHARE = {"type1": 1.0, "type2": 0.0, "type3": 0.5}


class Anova(GroupCell):
    """Group i is meanᵢ + sdᵢ·w. Records which tests reject."""

    family = "anova"

    distribution: Annotated[str, one_of(_NORMAL_SHARE)] = "type1"
    """w is type1: normal; type2: Exp(1) − 1; type3: normal in the first half of the groups only."""
    sizes: tuple[Size, ...]
    """The size of each group."""
    means: tuple[Shift, ...] = for_each_group(0.0)
    """The mean of each group."""
    sds: tuple[Scale, ...] = for_each_group(1.0)
    """The standard deviation of each group."""
    modified_welch: Annotated[str, one_of(("satterthwaite", "printed"))] = "satterthwaite"
    """The formula for the degrees of freedom of the modified Welch test."""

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
        groups, alpha, p = Groups(data), self.alpha, len(self.sizes)
        sample = groups.bootstrap(self.counts(resampler))
        level, printed = corrected_level(alpha, p - 1, self.B), self.modified_welch == "printed"
        tests = {
            "classical": group_tests.classical_test(groups, alpha, sum(self.sizes) - p),
            "bootstrap_cutoff": group_tests.bootstrap_cutoff_test(groups, sample, level),
            "modified": anova.modified_test(groups, alpha, whole_df=True),
            "welch": anova.welch_test(groups, alpha, whole_df=True),
            "modified_welch": anova.modified_welch_test(
                groups, alpha, whole_df=True, as_printed=printed
            ),
            "rank": anova.rank_test(groups, alpha),
            "large_sample": group_tests.large_sample_test(groups, alpha, min(self.sizes)),
        }
        return {f"{name}_rejection": test.rejects for name, test in tests.items()}

    def measures(self) -> Sequence[Measure]:
        design = self.design
        holds = dict.fromkeys(anova.TESTS, design.null_holds())
        # Ranks detect any tendency of one group to exceed another, which skewness alone can give.
        alike = self.distribution == "type2" and design.scales_agree
        holds["rank"] &= self.distribution == "type1" or alike
        limits = {"classical": design.classical_level(self.alpha)}
        return [
            Rate(f"{name}_rejection", "rejection", self.alpha, holds[name], limits.get(name))
            for name in anova.TESTS
        ]
