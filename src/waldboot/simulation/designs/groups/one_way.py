"""The design of Chapters 10 and 11 of Rajapaksha (2021), for two or more groups."""

from waldboot.simulation.designs.groups.cell import (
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
from waldboot.simulation.engine.parameters import Count


class OneWayDesign(GroupCell):
    """Group i is σᵢ·C·w + δᵢ, with C = diag(1, √2, …, √m)."""

    distribution: DistributionName = "normal"
    """The law of w."""
    m: Count
    """The number of response variables."""
    sizes: tuple[Size, ...]
    """The size of each group. For `manova` all must exceed m."""
    sigmas: tuple[Scale, ...] = for_each_group(1.0)
    """The factor σ of each group."""
    deltas: tuple[Shift, ...] = for_each_group(0.0)
    """The mean δ of every variable, in each group."""
    last_unscaled: bool = False
    """Give the last group neither its σ nor C. Its column is `cov3_identity`."""

    @property
    def design(self) -> Design:
        check_one_for_each_group(self.sizes, sigmas=self.sigmas, deltas=self.deltas)
        each = zip(self.sizes, self.sigmas, self.deltas, strict=True)
        groups = [Group(n, sigma, delta, stretched=True) for n, sigma, delta in each]
        if self.last_unscaled:
            groups[-1] = Group(self.sizes[-1], delta=self.deltas[-1])
        return Design(self.distribution, self.m, groups)
