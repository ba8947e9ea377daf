"""How the tables of `manova` are laid out and described."""

from waldboot.simulation.designs.phrases import (
    FIVE_TESTS,
    NOT_REJECTED,
    ONE_WAY,
    ONE_WAY_LABELS,
    REGION_COLUMNS,
    REGION_NAMES,
    REGIONS_LEGEND,
)
from waldboot.simulation.printing import Description, Form, one_line

FORM = Form(
    "distribution last_unscaled m sizes B sigmas",
    one_line(
        "coverage",
        mancov="classical",
        bootcov="bootstrap_cutoff",
        manLScov="large_sample",
        **REGION_COLUMNS,
    ),
    labels=ONE_WAY_LABELS,
    legend="Each value is the share of runs in which a test did not reject: mancov is the "
    "classical test, bootcov its statistic with a bootstrap cutoff, manLScov the large-sample "
    f"test, and {REGIONS_LEGEND}. As in the papers, both F cutoffs have min nᵢ degrees of "
    "freedom, which for small groups makes mancov more conservative than a textbook MANOVA.",
)

DESCRIPTION = Description(
    "One-way MANOVA",
    "Which tests of equal mean vectors keep their level when the covariances differ?",
    ONE_WAY,
    FIVE_TESTS,
    NOT_REJECTED,
    {
        "mancov": "classical",
        "bootcov": "bootstrap cutoff",
        "manLScov": "large-sample",
        **REGION_NAMES,
    },
)
