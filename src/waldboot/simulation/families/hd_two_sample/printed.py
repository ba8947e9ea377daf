"""How the tables of `hd_two_sample` are laid out and described."""

from waldboot.simulation.designs.phrases import (
    MEANS_AND_MEDIANS,
    MEANS_AND_MEDIANS_LEGEND,
    MEDIANS,
    REJECTED,
    TWO_SAMPLE,
    WITH_MEDIANS,
)
from waldboot.simulation.printing import Description, Form

FORM = Form(
    "distribution cov_type n1 n2 m delta B alpha",
    MEANS_AND_MEDIANS,
    unprinted=["swapped"],
    legend=MEANS_AND_MEDIANS_LEGEND,
)

DESCRIPTION = Description(
    "High-dimensional two-sample tests",
    "What are the level and power of two-sample tests that invert no matrix?",
    TWO_SAMPLE,
    MEDIANS,
    REJECTED,
    WITH_MEDIANS,
)
