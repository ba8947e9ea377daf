"""Each family's design in a few lines, and its methods' names, for the reports."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Description:
    """A method goes by the table's `method_column` if it has one, and else by its statistic.

    `rivals` says whether the methods serve one purpose, so that a user could choose among them.
    """

    name: str
    aims: str = ""
    data: str = ""
    methods: str = ""
    measures: str = ""
    method_names: Mapping[str, str] = field(default_factory=dict)
    method_column: str = "method"
    rivals: bool = True

    def method_name(self, label: str) -> str:
        """Numbered columns, such as rho12 and rho13, may share a name."""
        names = self.method_names
        return names.get(label) or names.get(label.rstrip("0123456789"), label)


_LAWS = (
    "the built-in laws of w are normal, 0.6 N(0, I) + 0.4 N(0, 25I), t with 4 degrees of freedom, "
    "and centred lognormal"
)
_ONE_WAY = (
    f"Group i is σᵢCw + δᵢ with C = diag(1, √2, …, √m), or the last is left unscaled; {_LAWS}."
)
_TWO_SAMPLE = (
    "The groups are Aw + δ and σBw, where neither, both or one of A and B is "
    f"diag(1, √2, …, √m) and the rest is I; {_LAWS}."
)
_FIVE_TESTS = (
    "The classical test with the pooled covariance, its statistic with a bootstrap cutoff, the "
    "large-sample test with each group's covariance, and the PR and BR tests."
)
_LINEAR = (
    "y is Bᵀx + Aw, with standard normal predictors that are new in each run, and A with 1 on its "
    "diagonal and ψ elsewhere. w is normal, 0.75 N(0, I) + 0.25 N(0, 25I), t with 7 degrees of "
    "freedom, or centred lognormal."
)
_WITH_LENGTHS = "Coverage, the mean length of an interval, and the mean cutoff of a region."
_NOT_REJECTED = "The share of runs in which each test does not reject."
_REJECTED = "The share of runs in which each test rejects."
_MEDIANS = "The PR and BR tests, of means and of coordinatewise medians."
_REGIONS = {"prcv": "PR", "brcv": "BR"}
_WITH_MEDIANS = {**_REGIONS, "prmedcv": "PR of medians", "brmedcv": "BR of medians"}

DESCRIPTIONS = {
    "manova": Description(
        "One-way MANOVA",
        "Which tests of equal mean vectors keep their level when the covariances differ?",
        _ONE_WAY,
        _FIVE_TESTS,
        _NOT_REJECTED,
        {
            "mancov": "classical",
            "bootcov": "bootstrap cutoff",
            "manLScov": "large-sample",
            **_REGIONS,
        },
    ),
    "wls": Description(
        "Regression",
        "Which bootstrap of least squares gives valid inference when the error variances differ?",
        "y is xᵀβ plus a weight times an error. β is k + 1 ones and then zeros; the predictors are "
        "normal, correlated through ψ, and new in each run; wtype sets the weight.",
        "The pairs, wild and sliced parametric bootstraps, each with shorth intervals and with PR, "
        "hybrid and BR regions on the bootstrap covariance.",
        _WITH_LENGTHS,
        {"npar": "pairs", "wild": "wild", "par": "parametric"},
    ),
    "pooled_t": Description(
        "Two-sample intervals",
        "Which intervals for a difference of means keep their coverage when the variances differ?",
        "Two normal samples with one mean.",
        "The pooled, bootstrap pooled, modified pooled, Welch, shorth, PR and BR intervals.",
        "Coverage.",
        {
            "pcov": "pooled",
            "bpcov": "bootstrap pooled",
            "mpcov": "modified pooled",
            "wcov": "Welch",
            "shcov": "shorth",
            "prcov": "PR",
            "brcov": "BR",
        },
    ),
    "anova": Description(
        "One-way ANOVA",
        "Which F tests keep their level, and their power, when the variances differ?",
        "The groups are normal (type 1), centred exponential (type 2), or half of each (type 3).",
        "The classical, bootstrap-cutoff, modified, Welch, modified Welch, rank and large-sample "
        "F tests.",
        _REJECTED,
        {
            "F": "classical",
            "BT": "bootstrap cutoff",
            "F_M": "modified",
            "F_W": "Welch",
            "F_MW": "modified Welch",
            "F_R": "rank",
            "F_L": "large-sample",
        },
    ),
    "hd_one_sample": Description(
        "High-dimensional one-sample tests",
        "Do tests that invert no matrix keep their level as the variables outnumber the cases?",
        f"Aw + δ, where A is I, diag(1, √2, …, √m), or has 1 on its diagonal and ψ elsewhere; "
        f"{_LAWS}.",
        _MEDIANS,
        _REJECTED,
        _WITH_MEDIANS,
    ),
    "two_sample": Description(
        "Two-sample Hotelling tests",
        "Which tests of two mean vectors keep their level when the covariances differ?",
        _TWO_SAMPLE,
        _FIVE_TESTS,
        _NOT_REJECTED,
        {"Ccov": "classical", "bootcov": "bootstrap cutoff", "LScov": "large-sample", **_REGIONS},
    ),
    "hd_two_sample": Description(
        "High-dimensional two-sample tests",
        "What are the level and power of two-sample tests that invert no matrix?",
        _TWO_SAMPLE,
        _MEDIANS,
        _REJECTED,
        _WITH_MEDIANS,
    ),
    "hd_manova": Description(
        "High-dimensional MANOVA",
        "Do one-way tests that invert no matrix keep their level, and does standardizing help?",
        _ONE_WAY,
        "The PR and BR tests, on raw groups and after dividing each by its standard deviations.",
        _REJECTED,
        {**_REGIONS, "sprcv": "standardized PR", "sbrcv": "standardized BR"},
    ),
    "mlm_tests": Description(
        "Multivariate regression tests",
        "How large must n be for F approximations to the four classical criteria to hold?",
        _LINEAR,
        "The Wilks, Pillai, Hotelling–Lawley and Roy tests, of one row of B and of all slopes.",
        _REJECTED,
        {"W": "Wilks", "P": "Pillai", "HL": "Hotelling–Lawley", "R": "Roy"},
        method_column="test",
    ),
    "mlm_regions": Description(
        "Prediction regions",
        "Which regions for a new response vector keep their coverage when errors are not normal?",
        _LINEAR,
        "The nonparametric region, and the semiparametric and normal regions on the RMVN estimate.",
        "Coverage, and mean volume relative to the semiparametric region's.",
        {"ncov": "nonparametric", "scov": "semiparametric", "mcov": "normal"},
    ),
    "selection": Description(
        "Variable selection",
        "Does the bootstrap give valid inference after a model has been chosen from the data?",
        "y is xᵀβ plus an error. β is k + 1 ones and then zeros; the predictors are standard "
        "normal.",
        "The residual bootstrap of the full model, and of the model of minimum Cp among all "
        "subsets, each with shorth intervals and the PR test.",
        _WITH_LENGTHS,
        {"reg": "full model", "vs": "minimum Cp"},
        method_column="model",
        rivals=False,
    ),
    "correlation": Description(
        "Correlations",
        "How large must n be for the bootstrap of a correlation matrix to hold its level?",
        "Aw, where A has 1 on its diagonal and ψ elsewhere. w is normal (type 1), has a share of "
        "0.4, 0.6, 0.1 or 0.25 from N(0, 25I) (2–5), is t with 3, 5 or 9 degrees of freedom (6–8), "
        "or is lognormal (10).",
        "The rowwise bootstrap, with shorth intervals and the PR test that all correlations are 0.",
        _WITH_LENGTHS,
        {"rho": "intervals", "test": "PR test"},
        rivals=False,
    ),
    "wild_size": Description(
        "Wild bootstrap size",
        "Which wild bootstrap tests have size one on some design?",
        "A constant and k − 1 lognormal predictors, of which the last q are tested, for each k "
        "and q. The errors are normal, and one case has 1/n, 0.9, 0.99, 0.999 or 0.9999 of their "
        "variance.",
        "12 statistics by 80 bootstrap schemes, with all 2ⁿ multiplier vectors for n ≤ 12, and "
        "otherwise a fixed sample of 10n − 1.",
        "The least ϑ, and the null rejection rates at the design that gives it.",
    ),
}


def describe(family: str) -> Description:
    """A plugin's family goes by its own names."""
    return DESCRIPTIONS.get(family) or Description(family)
