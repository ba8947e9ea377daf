"""The parameters of the designs that two chapters share."""

from typing import Annotated

from waldboot.simulation.group_design import (
    Design,
    DistributionName,
    Group,
    GroupCell,
    Scale,
    Shift,
    Size,
    check_one_for_each_group,
    for_each_group,
)
from waldboot.simulation.parameters import Count, one_of


class OneWayDesign(GroupCell):
    """Group i is σᵢ·C·w + δᵢ, with C = diag(1, √2, …, √m)."""

    distribution: DistributionName = "normal"
    """The law of w."""
    m: Count
    """The number of response variables."""
    sizes: tuple[Size, ...]
    """The size of each group."""
    sigmas: tuple[Scale, ...] = for_each_group(1.0)
    """The factor σ of each group."""
    deltas: tuple[Shift, ...] = for_each_group(0.0)
    """The mean δ of every variable, in each group."""
    last_unscaled: bool = False
    """Give the last group neither its σ nor C."""

    @property
    def design(self) -> Design:
        check_one_for_each_group(self.sizes, sigmas=self.sigmas, deltas=self.deltas)
        each = zip(self.sizes, self.sigmas, self.deltas, strict=True)
        groups = [Group(n, sigma, delta, stretched=True) for n, sigma, delta in each]
        if self.last_unscaled:
            groups[-1] = Group(self.sizes[-1], delta=self.deltas[-1])
        return Design(self.distribution, self.m, groups)


# Which of the two groups is multiplied by diag(1, √2, …, √m).
_STRETCHED = {"1": (False, False), "2": (True, True), "3": (False, True), "3-as-run": (True, False)}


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
    """The number of response variables."""
    sigma: Scale = 1.0
    """The factor of the second group."""
    delta: Shift = 0.0
    """The mean of every variable in the first group."""

    @property
    def design(self) -> Design:
        first, second = _STRETCHED[self.cov_type]
        groups = [Group(self.n1, 1.0, self.delta, first), Group(self.n2, self.sigma, 0.0, second)]
        return Design(self.distribution, self.m, groups)
