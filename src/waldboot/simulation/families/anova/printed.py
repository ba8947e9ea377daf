"""How the tables of `anova` are laid out and described."""

from waldboot.simulation.designs.phrases import REJECTED
from waldboot.simulation.printing import Description, Form, one_line

FORM = Form(
    "distribution sizes means sds",
    one_line(
        "rejection",
        F="classical",
        BT="bootstrap_cutoff",
        F_M="modified",
        F_W="welch",
        F_MW="modified_welch",
        F_R="rank",
        F_L="large_sample",
    ),
    labels={"sizes": "n#", "means": "mu#", "sds": "sd#"},
    unprinted=["modified_welch", "B"],
    legend="Each value is the rejection rate of an F test: F classical, BT bootstrap cutoff, "
    "F_M modified, F_W Welch, F_MW modified Welch, F_R rank and F_L large-sample.",
)

DESCRIPTION = Description(
    "One-way ANOVA",
    "Which F tests keep their level, and their power, when the variances differ?",
    "The groups are normal (type 1), centred exponential (type 2), or half of each (type 3).",
    "The classical, bootstrap-cutoff, modified, Welch, modified Welch, rank and large-sample "
    "F tests.",
    REJECTED,
    {
        "F": "classical",
        "BT": "bootstrap cutoff",
        "F_M": "modified",
        "F_W": "Welch",
        "F_MW": "modified Welch",
        "F_R": "rank",
        "F_L": "large-sample",
    },
)
