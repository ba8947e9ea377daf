"""The design of Chapters 8 and 9 of Rajapaksha (2021), for two groups."""

from typing import Annotated

from waldboot.simulation.designs.groups.cell import (
    Design,
    DistributionName,
    Group,
    GroupCell,
    Scale,
    Shift,
    Size,
)
from waldboot.simulation.engine.parameters import Count, one_of

# Which of the two groups is multiplied by diag(1, √2, …, √m).
_STRETCHED = {"1": (False, False), "2": (True, True), "3": (False, True)}


class TwoSampleDesign(GroupCell):
    """The first group is A·w + δ and the second σ·B·w, where `cov_type` sets A and B."""

    distribution: DistributionName = "normal"
    """The law of w."""
    cov_type: Annotated[str, one_of(_STRETCHED)] = "1"
    """Which groups are multiplied by diag(1, √2, …, √m): 1 none, 2 both, 3 the second."""
    n1: Size
    """The size of the first group."""
    n2: Size
    """The size of the second group."""
    m: Count
    """The number of response variables. For `two_sample` both sizes must exceed it."""
    sigma: Scale = 1.0
    """The factor of the second group."""
    delta: Shift = 0.0
    """The mean of every variable in the first group."""
    swapped: bool = False
    """Exchange the two laws: the n1 cases are σ·B·w, and the n2 cases A·w + δ."""

    @property
    def design(self) -> Design:
        first, second = _STRETCHED[self.cov_type]
        laws = [(1.0, self.delta, first), (self.sigma, 0.0, second)]
        if self.swapped:
            laws.reverse()
        return Design(
            self.distribution, self.m, [Group(self.n1, *laws[0]), Group(self.n2, *laws[1])]
        )
