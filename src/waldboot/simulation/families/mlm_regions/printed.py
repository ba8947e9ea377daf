"""How the tables of `mlm_regions` are laid out and described."""

from waldboot.simulation.designs.phrases import LINEAR
from waldboot.simulation.printing import Description, Form

FORM = Form(
    "distribution n m p",
    [
        (
            {},
            {
                "ncov": "nonparametric_coverage",
                "scov": "semiparametric_coverage",
                "mcov": "normal_coverage",
                "nvol": "nonparametric_volume",
                "mvol": "normal_volume",
            },
        )
    ],
    unprinted=["volume_ratio"],
    legend="ncov, scov and mcov are the coverages of the nonparametric, semiparametric and "
    "normal prediction regions. nvol and mvol are the volumes of the first and last, relative "
    "to the semiparametric region's.",
)

DESCRIPTION = Description(
    "Prediction regions",
    "Which regions for a new response vector keep their coverage when errors are not normal?",
    LINEAR,
    "The nonparametric region, and the semiparametric and normal regions on the RMVN estimate.",
    "Coverage, and mean volume relative to the semiparametric region's.",
    {"ncov": "nonparametric", "scov": "semiparametric", "mcov": "normal"},
)
