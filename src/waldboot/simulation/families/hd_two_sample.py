"""High-dimensional two-sample tests: Chapter 9 of Rajapaksha (2021)."""

from waldboot.simulation.designs.groups.batteries import MeansAndMedians
from waldboot.simulation.designs.groups.two_sample import TwoSampleDesign


class HdTwoSample(MeansAndMedians, TwoSampleDesign):
    """Two groups, with any number of variables."""

    family = "hd_two_sample"
