"""How the tables of `two_sample` are laid out and described."""

from waldboot.simulation.designs.phrases import (
    FIVE_TESTS,
    NOT_REJECTED,
    REGION_COLUMNS,
    REGION_NAMES,
    REGIONS_LEGEND,
    TWO_SAMPLE,
)
from waldboot.simulation.printing import Description, Form, one_line

FORM = Form(
    "distribution cov_type n1 n2 m sigma B alpha",
    one_line(
        "coverage",
        Ccov="classical",
        LScov="large_sample",
        bootcov="bootstrap_cutoff",
        **REGION_COLUMNS,
    ),
    legend="Each value is the share of runs in which a test did not reject: Ccov is the "
    "classical test, LScov the large-sample test, bootcov the classical statistic with a "
    f"bootstrap cutoff, and {REGIONS_LEGEND}.",
)

DESCRIPTION = Description(
    "Two-sample Hotelling tests",
    "Which tests of two mean vectors keep their level when the covariances differ?",
    TWO_SAMPLE,
    FIVE_TESTS,
    NOT_REJECTED,
    {"Ccov": "classical", "bootcov": "bootstrap cutoff", "LScov": "large-sample", **REGION_NAMES},
)
