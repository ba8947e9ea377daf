"""One-way MANOVA type tests: Tables 1–3 of Rajapaksha and Olive, and Chapter 10 of Rajapaksha."""

from waldboot.simulation.designs.groups.batteries import FiveTests
from waldboot.simulation.designs.groups.one_way import OneWayDesign


class Manova(FiveTests, OneWayDesign):
    """Two or more groups, each larger than the number of variables."""

    family = "manova"

    def degrees_of_freedom(self) -> tuple[int, int]:
        # The printed tables use min nᵢ for the classical test too, where a textbook has n − p.
        return min(self.sizes), min(self.sizes)
