"""How the tables of `correlation` are laid out and described."""

from waldboot.simulation.designs.phrases import WITH_LENGTHS
from waldboot.simulation.printing import Description, Form, coverage_and_length

FORM = Form(
    "distribution n p psi B",
    lambda cell: coverage_and_length(cell.names),
    legend="The rho columns are shorth intervals, and test is the PR test that all "
    "correlations are 0. The length of a test is its mean cutoff D.",
)

DESCRIPTION = Description(
    "Correlations",
    "How large must n be for the bootstrap of a correlation matrix to hold its level?",
    "Aw, where A has 1 on its diagonal and ψ elsewhere. w is normal (type 1), has a share of "
    "0.4, 0.6, 0.1 or 0.25 from N(0, 25I) (2–5), is t with 3, 5 or 9 degrees of freedom (6–8), "
    "or is lognormal (10).",
    "The rowwise bootstrap, with shorth intervals and the PR test that all correlations are 0.",
    WITH_LENGTHS,
    {"rho": "intervals", "test": "PR test"},
    rivals=False,
)
