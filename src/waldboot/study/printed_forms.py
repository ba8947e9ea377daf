"""How each family's tables are printed: the papers' column labels, and what they mean."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from waldboot.methods.wild.procedures import PROCEDURES

Line = tuple[dict[str, str], dict[str, str]]
"""A row that each cell fills: its own scenario columns, and the measure under each label."""


@dataclass(frozen=True)
class Form:
    """`columns` are the parameters that are always printed, under their `labels` if they have one.

    A label that ends in # stands for one column a group. The `unprinted` parameters are set by
    the built-in tables but have no printed column, and get one only in a table that varies them.
    `lines` may be a function of the cell.
    """

    columns: str
    lines: Sequence[Line] | Callable[[Any], Sequence[Line]]
    labels: Mapping[str, str] = field(default_factory=dict)
    unprinted: Sequence[str] = ()
    legend: str = ""


def _one_line(suffix: str, **measures: str) -> list[Line]:
    return [({}, {label: f"{name}_{suffix}" for label, name in measures.items()})]


def _coverage_and_length(names: Sequence[str], prefix: str = "", **scenario: str) -> list[Line]:
    return [
        ({**scenario, "measure": each}, {n.removeprefix(prefix): f"{n}_{each}" for n in names})
        for each in ("coverage", "length")
    ]


_REGIONS = {"prcv": "prediction_region", "brcv": "bickel_ren"}
_REGIONS_LEGEND = "prcv and brcv are the PR and BR tests, by default of means and with C = I"
_ONE_WAY_LABELS = {
    "last_unscaled": "cov3_identity",
    "sizes": "n#",
    "sigmas": "sigma#",
    "deltas": "delta#",
}
_MEANS_AND_MEDIANS = _one_line(
    "rejection", **_REGIONS, prmedcv="median_prediction_region", brmedcv="median_bickel_ren"
)
_MEANS_AND_MEDIANS_LEGEND = (
    f"Each value is a rejection rate: {_REGIONS_LEGEND}, and prmedcv and brmedcv the same tests "
    "of coordinatewise medians."
)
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
_MLM_ROWS = {
    "F_1": "first",
    "F_2": "second",
    "F_pm1": "next_to_last",
    "F_p": "last",
    "F_M": "slopes",
}
_WILD_COLUMNS = ("theta", "k", "q", "case", "equal05", "equal10", "worst05", "worst10")

FORMS = {
    "pooled_t": Form(
        "n1 n2 B var1 var2",
        _one_line(
            "coverage",
            pcov="pooled",
            bpcov="bootstrap_pooled",
            mpcov="modified_pooled",
            wcov="welch",
            shcov="shorth",
            prcov="prediction_region",
            brcov="bickel_ren",
        ),
        legend="Each value is the coverage of an interval: pcov pooled, bpcov bootstrap pooled, "
        "mpcov modified pooled, wcov Welch, shcov shorth, prcov PR and brcov BR.",
    ),
    "anova": Form(
        "distribution sizes means sds",
        _one_line(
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
    ),
    "hd_one_sample": Form(
        "distribution cov_type n m psi delta B alpha",
        _MEANS_AND_MEDIANS,
        legend=_MEANS_AND_MEDIANS_LEGEND,
    ),
    "two_sample": Form(
        "distribution cov_type n1 n2 m sigma B alpha",
        _one_line(
            "coverage",
            Ccov="classical",
            LScov="large_sample",
            bootcov="bootstrap_cutoff",
            **_REGIONS,
        ),
        legend="Each value is the share of runs in which a test did not reject: Ccov is the "
        "classical test, LScov the large-sample test, bootcov the classical statistic with a "
        f"bootstrap cutoff, and {_REGIONS_LEGEND}.",
    ),
    "hd_two_sample": Form(
        "distribution cov_type n1 n2 m delta B alpha",
        _MEANS_AND_MEDIANS,
        unprinted=["swapped"],
        legend=_MEANS_AND_MEDIANS_LEGEND,
    ),
    "manova": Form(
        "distribution last_unscaled m sizes B sigmas",
        _one_line(
            "coverage",
            mancov="classical",
            bootcov="bootstrap_cutoff",
            manLScov="large_sample",
            **_REGIONS,
        ),
        labels=_ONE_WAY_LABELS,
        legend="Each value is the share of runs in which a test did not reject: mancov is the "
        "classical test, bootcov its statistic with a bootstrap cutoff, manLScov the large-sample "
        f"test, and {_REGIONS_LEGEND}. As in the papers, both F cutoffs have min nᵢ degrees of "
        "freedom, which for small groups makes mancov more conservative than a textbook MANOVA.",
    ),
    "hd_manova": Form(
        "distribution last_unscaled m sizes B sigmas alpha",
        _one_line(
            "rejection",
            **_REGIONS,
            sprcv="standardized_prediction_region",
            sbrcv="standardized_bickel_ren",
        ),
        labels=_ONE_WAY_LABELS,
        legend=f"Each value is a rejection rate: {_REGIONS_LEGEND}, and sprcv and sbrcv the same "
        "tests after each group is divided by its own standard deviations.",
    ),
    "wls": Form(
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
    ),
    "mlm_tests": Form(
        "distribution n m p null_true",
        [
            (
                {"test": test},
                {label: f"{criterion}_{rows}_rejection" for label, rows in _MLM_ROWS.items()},
            )
            for test, criterion in (
                ("W", "wilks"),
                ("P", "pillai"),
                ("HL", "hotelling_lawley"),
                ("R", "roy"),
            )
        ],
        legend="Each value is a rejection rate. W, P, HL and R are the Wilks, Pillai, "
        "Hotelling–Lawley and Roy tests. F_1 to F_p test the first two and last two rows of B, and "
        "F_M all rows but the constant's.",
    ),
    "mlm_regions": Form(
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
    ),
    "selection": Form(
        "errors n p B",
        lambda cell: [
            *_coverage_and_length(cell.names("full"), "full_", model="reg"),
            *_coverage_and_length(cell.names("selected"), "selected_", model="vs"),
        ],
        legend="reg is the full model, and vs the model of minimum Cp. The beta columns are shorth "
        "intervals, and test is the PR test that the last p − k − 1 coefficients are 0. The length "
        "of a test is its mean cutoff D.",
    ),
    "correlation": Form(
        "distribution n p psi B",
        lambda cell: _coverage_and_length(cell.names),
        legend="The rho columns are shorth intervals, and test is the PR test that all "
        "correlations are 0. The length of a test is its mean cutoff D.",
    ),
    "wild_size": Form(
        "n",
        lambda cell: [
            ({"procedure": code}, {name: f"{code}_{name}" for name in _WILD_COLUMNS})
            for code in PROCEDURES
        ],
        legend="theta is the least ϑ found; its design has k coefficients and q restrictions, and "
        "case attains it. equal05 and equal10 are null rejection rates there at the levels 0.05 "
        "and 0.1, with equal variances. worst05 and worst10 are the highest such rates as the "
        "variance concentrates on that case. A run is one design for each k and q.",
    ),
}
