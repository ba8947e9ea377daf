"""Two-sample Hotelling type tests: Chapter 8 of Rajapaksha (2021)."""

from waldboot.simulation.designs.groups.batteries import FiveTests
from waldboot.simulation.designs.groups.two_sample import TwoSampleDesign


class TwoSample(FiveTests, TwoSampleDesign):
    """Two groups, each larger than the number of variables."""

    family = "two_sample"

    def degrees_of_freedom(self) -> tuple[int, int]:
        return self.n1 + self.n2 - 2, min(self.n1, self.n2) - self.m
