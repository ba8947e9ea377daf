"""The forms of the families of regression, correlation and the wild bootstrap."""

from collections.abc import Sequence

from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.presentation.markup import Phrase
from waldboot.study.forms.form import Form, Line

_LENGTHS = "The length of a test is its mean cutoff."
_ERRORS = {"t3": "t₃", "mixture": "normal mixture"}
_LEVELS = {"05": "0.05", "10": "0.1"}


def _wls() -> Form:
    betas = {"beta1": "first", "beta2": "second", "beta_pm1": "next_to_last", "beta_p": "last"}
    targets = {label: f"beta_{name}" for label, name in betas.items()}
    headings: dict[str, str] = {"beta_pm1": Phrase("$β_{p−1}$"), "beta_p": Phrase("$β_p$")}
    regions = (
        ("pr", "prediction_region", "PR"),
        ("hyb", "hybrid", "Hybrid"),
        ("br", "bickel_ren", "BR"),
    )
    for digit, null in enumerate(("zeros", "ones")):
        for label, region, words in regions:
            targets[f"{label}{digit}"] = f"{null}_{region}"
            headings[f"{label}{digit}"] = f"{words} {null}"
    bootstraps = {"npar": "pairs", "wild": "wild", "par": "parametric"}
    weights = {"3-as-run": "3 with the weight √(1 + x₂²)", "5-shifted": "5 with errors of mean 1"}
    return Form(
        "Regression",
        "n B p k wtype errors psi",
        [
            (
                {"method": method, "measure": measure},
                {label: f"{bootstrap}_{name}_{measure}" for label, name in targets.items()},
            )
            for method, bootstrap in bootstraps.items()
            for measure in ("coverage", "length")
        ],
        "The β columns are shorth intervals for the first two and last two coefficients. The "
        "others are the PR, hybrid and BR tests that the last p − k − 1 coefficients are zeros, "
        f"or that the first k + 1 are ones. {_LENGTHS}",
        method_names=bootstraps,
        headings={**headings, "wtype": "Weight type", "method": "Bootstrap"},
        values={"errors": _ERRORS, "wtype": weights},
    )


def _mlm_tests() -> Form:
    rows = {
        "F_1": "first",
        "F_2": "second",
        "F_pm1": "next_to_last",
        "F_p": "last",
        "F_M": "slopes",
    }
    criteria = {"W": "wilks", "P": "pillai", "HL": "hotelling_lawley", "R": "roy"}
    symbols = {label: Phrase(f"${label}$") for label in rows} | {"F_pm1": Phrase("$F_{p−1}$")}
    return Form(
        "Multivariate regression tests",
        "distribution n m p null_true",
        [
            ({"test": test}, {label: f"{name}_{row}_rejection" for label, row in rows.items()})
            for test, name in criteria.items()
        ],
        Phrase(
            "Each value is a rejection rate. $F_1$ to $F_p$ test the first two and last two rows "
            "of coefficients, and $F_M$ all rows but the constant's."
        ),
        method_names={"W": "Wilks", "P": "Pillai", "HL": "Hotelling–Lawley", "R": "Roy"},
        method_column="test",
        headings={**symbols, "null_true": "All slopes zero"},
    )


def _mlm_regions() -> Form:
    regions = {"ncov": "nonparametric", "scov": "semiparametric", "mcov": "normal"}
    measures = {label: f"{region}_coverage" for label, region in regions.items()}
    measures |= {"nvol": "nonparametric_volume", "mvol": "normal_volume"}
    return Form(
        "Prediction regions",
        "distribution n m p",
        [({}, measures)],
        "The volume of a prediction region is relative to that of the semiparametric one.",
        unprinted=["volume_ratio"],
        method_names=regions,
        headings={label: name.replace("_", " ").capitalize() for label, name in measures.items()},
        values={"volume_ratio": {"ratio_of_means": "ratio of means", "mean_ratio": "mean ratio"}},
    )


def _selection() -> Form:
    return Form(
        "Variable selection",
        "errors n p B",
        lambda cell: [
            *_coverage_and_length(cell.names("full"), "full_", model="reg"),
            *_coverage_and_length(cell.names("selected"), "selected_", model="vs"),
        ],
        "The β columns are shorth intervals. The test is the PR test that the last p − k − 1 "
        f"coefficients are 0. {_LENGTHS}",
        method_names={"reg": "full model", "vs": "minimum Cp"},
        method_column="model",
        rivals=False,
        values={"errors": _ERRORS},
    )


def _correlation() -> Form:
    laws = {"1": "normal", "6": "t₃", "7": "t₅", "8": "t₉", "8-as-run": "t₁₉", "10": "lognormal"}
    laws |= {str(i): f"{share}% mixture" for i, share in enumerate((40, 60, 10, 25), start=2)}
    types = {f"type{i}": f"type {i.removesuffix('-as-run')} ({law})" for i, law in laws.items()}
    return Form(
        "Correlations",
        "distribution n p psi B",
        lambda cell: _coverage_and_length(cell.names),
        "The ρ columns are shorth intervals, and the PR test is of the null that all correlations "
        f"are 0. {_LENGTHS}",
        method_names={"rho": "intervals", "test": "PR test"},
        rivals=False,
        values={"distribution": types},
    )


def _wild_size() -> Form:
    columns = {"theta": "Least ϑ", "k": Phrase("$k$"), "q": Phrase("$q$"), "case": "Case"}
    for name in ("equal", "worst"):
        columns |= {name + key: f"{name.capitalize()} at {x}" for key, x in _LEVELS.items()}
    return Form(
        "Wild bootstrap size",
        "n",
        lambda cell: [
            ({"procedure": code}, {name: f"{code}_{name}" for name in columns})
            for code in PROCEDURES
        ],
        "The design with the least ϑ has k coefficients and q restrictions, and one case attains "
        "ϑ. The last four columns are null rejection rates there, at two levels: with equal "
        "variances, and at their worst as the variance concentrates on that case. A run is one "
        "design for each k and q.",
        headings={**columns, "max_k": Phrase("Largest $k$")},
    )


def _wild_worst_case() -> Form:
    columns = {
        "least_theta": "Least ϑ",
        "replaced": "Replaced",
        "k": Phrase("$k$"),
        "q": Phrase("$q$"),
    }
    at_a_level = {"searched": "Searched", "theta": "ϑ", "rate": "Rate", "passes": "Passes"}
    for key, level in _LEVELS.items():
        columns |= {name + key: f"{words} at {level}" for name, words in at_a_level.items()}
    return Form(
        "Wild bootstrap worst case",
        "n",
        lambda cell: [
            (
                {"procedure": code, "same_as": PROCEDURES[code].representative.code},
                {name: f"{code}_{name}" for name in columns},
            )
            for code in cell.codes
        ],
        "Procedures that are the same as one another make the same test. The least ϑ is that of "
        "either step. A design of Step 1 is replaced if the rejection rates do not confirm its ϑ, "
        "and the one that stayed has k coefficients and q restrictions. For each of two levels, "
        "the table says whether the second search was needed, the ϑ and the null rejection rate "
        "of the worst case, and whether the procedure passes; 1 means yes. A run is one distinct "
        "procedure at one level.",
        unprinted=("designs", "procedures"),
        headings={**columns, "max_k": Phrase("Largest $k$")},
    )


def _coverage_and_length(names: Sequence[str], prefix: str = "", **scenario: str) -> list[Line]:
    return [
        ({**scenario, "measure": each}, {n.removeprefix(prefix): f"{n}_{each}" for n in names})
        for each in ("coverage", "length")
    ]


FORMS = {
    "wls": _wls(),
    "mlm_tests": _mlm_tests(),
    "mlm_regions": _mlm_regions(),
    "selection": _selection(),
    "correlation": _correlation(),
    "wild_size": _wild_size(),
    "wild_worst_case": _wild_worst_case(),
}
