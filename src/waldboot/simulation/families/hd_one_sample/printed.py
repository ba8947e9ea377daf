"""How the tables of `hd_one_sample` are laid out and described."""

from waldboot.simulation.designs.phrases import (
    LAWS,
    MEANS_AND_MEDIANS,
    MEANS_AND_MEDIANS_LEGEND,
    MEDIANS,
    REJECTED,
    WITH_MEDIANS,
)
from waldboot.simulation.printing import Description, Form

FORM = Form(
    "distribution cov_type n m psi delta B alpha",
    MEANS_AND_MEDIANS,
    legend=MEANS_AND_MEDIANS_LEGEND,
)

DESCRIPTION = Description(
    "High-dimensional one-sample tests",
    "Do tests that invert no matrix keep their level as the variables outnumber the cases?",
    f"Aw + δ, where A is I, diag(1, √2, …, √m), or has 1 on its diagonal and ψ elsewhere; {LAWS}.",
    MEDIANS,
    REJECTED,
    WITH_MEDIANS,
)
