"""How the tables of `hd_manova` are laid out and described."""

from waldboot.simulation.designs.phrases import (
    ONE_WAY,
    ONE_WAY_LABELS,
    REGION_COLUMNS,
    REGION_NAMES,
    REGIONS_LEGEND,
    REJECTED,
)
from waldboot.simulation.printing import Description, Form, one_line

FORM = Form(
    "distribution last_unscaled m sizes B sigmas alpha",
    one_line(
        "rejection",
        **REGION_COLUMNS,
        sprcv="standardized_prediction_region",
        sbrcv="standardized_bickel_ren",
    ),
    labels=ONE_WAY_LABELS,
    legend=f"Each value is a rejection rate: {REGIONS_LEGEND}, and sprcv and sbrcv the same "
    "tests after each group is divided by its own standard deviations.",
)

DESCRIPTION = Description(
    "High-dimensional MANOVA",
    "Do one-way tests that invert no matrix keep their level, and does standardizing help?",
    ONE_WAY,
    "The PR and BR tests, on raw groups and after dividing each by its standard deviations.",
    REJECTED,
    {**REGION_NAMES, "sprcv": "standardized PR", "sbrcv": "standardized BR"},
)
