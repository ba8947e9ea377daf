"""How the tables of `wls` are laid out and described."""

from waldboot.simulation.designs.phrases import WITH_LENGTHS
from waldboot.simulation.printing import Description, Form

_WLS_TARGETS = {
    "beta1": "beta_first",
    "beta2": "beta_second",
    "beta_pm1": "beta_next_to_last",
    "beta_p": "beta_last",
    **{
        f"{label}{digit}": f"{null}_{region}"
        for digit, null in enumerate(("zeros", "ones"))
        for label, region in (("pr", "prediction_region"), ("hyb", "hybrid"), ("br", "bickel_ren"))
    },
}

FORM = Form(
    "n B p k wtype errors psi",
    [
        (
            {"method": method, "measure": measure},
            {label: f"{bootstrap}_{name}_{measure}" for label, name in _WLS_TARGETS.items()},
        )
        for method, bootstrap in (("npar", "pairs"), ("wild", "wild"), ("par", "parametric"))
        for measure in ("coverage", "length")
    ],
    legend="npar, wild and par are the pairs, wild and sliced parametric bootstraps. The beta "
    "columns are shorth intervals for the first two and last two coefficients. pr, hyb and br "
    "are the PR, hybrid and BR tests that the last p − k − 1 coefficients are 0, or that the "
    "first k + 1 are 1. The length of a test is its mean cutoff D.",
)

DESCRIPTION = Description(
    "Regression",
    "Which bootstrap of least squares gives valid inference when the error variances differ?",
    "y is xᵀβ plus a weight times an error. β is k + 1 ones and then zeros; the predictors are "
    "normal, correlated through ψ, and new in each run; wtype sets the weight.",
    "The pairs, wild and sliced parametric bootstraps, each with shorth intervals and with PR, "
    "hybrid and BR regions on the bootstrap covariance.",
    WITH_LENGTHS,
    {"npar": "pairs", "wild": "wild", "par": "parametric"},
)
