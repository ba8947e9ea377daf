"""How the tables of `selection` are laid out and described."""

from waldboot.simulation.designs.phrases import WITH_LENGTHS
from waldboot.simulation.printing import Description, Form, coverage_and_length

FORM = Form(
    "errors n p B",
    lambda cell: [
        *coverage_and_length(cell.names("full"), "full_", model="reg"),
        *coverage_and_length(cell.names("selected"), "selected_", model="vs"),
    ],
    legend="reg is the full model, and vs the model of minimum Cp. The beta columns are shorth "
    "intervals, and test is the PR test that the last p − k − 1 coefficients are 0. The length "
    "of a test is its mean cutoff D.",
)

DESCRIPTION = Description(
    "Variable selection",
    "Does the bootstrap give valid inference after a model has been chosen from the data?",
    "y is xᵀβ plus an error. β is k + 1 ones and then zeros; the predictors are standard normal.",
    "The residual bootstrap of the full model, and of the model of minimum Cp among all "
    "subsets, each with shorth intervals and the PR test.",
    WITH_LENGTHS,
    {"reg": "full model", "vs": "minimum Cp"},
    method_column="model",
    rivals=False,
)
