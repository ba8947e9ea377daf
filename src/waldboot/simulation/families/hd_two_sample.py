"""High-dimensional two-sample tests: Chapter 9 of Rajapaksha (2021)."""

from waldboot.simulation.batteries import MeansAndMedians
from waldboot.simulation.two_sample_design import TwoSampleDesign


class HdTwoSample(MeansAndMedians, TwoSampleDesign):
    """Two groups, with any number of variables."""

    family = "hd_two_sample"
