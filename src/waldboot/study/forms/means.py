"""The forms of the families that compare means."""

from dataclasses import replace
from typing import Any

from waldboot.methods.groups import catalogue, max_t
from waldboot.presentation.markup import Phrase
from waldboot.simulation.families.comparison import outcome
from waldboot.study.forms.form import Form, Line, as_text

_REGIONS = {"prcv": "prediction_region", "brcv": "bickel_ren"}
_NAMES = {
    "prcv": "PR",
    "brcv": "BR",
    "prmedcv": "PR of medians",
    "brmedcv": "BR of medians",
    "sprcv": "standardized PR",
    "sbrcv": "standardized BR",
    "mancov": "classical",
    "Ccov": "classical",
    "bootcov": "bootstrap cutoff",
    "manLScov": "large-sample",
    "LScov": "large-sample",
}
_PR_AND_BR = "PR and BR are the bootstrap tests by the prediction region and of Bickel and Ren."
_NOT_REJECTED = "Each value is the share of runs in which a test did not reject."
_REJECTED = "Each value is the share of runs in which a test rejected."
_CUTOFFS = (
    "Both F cutoffs have min nᵢ degrees of freedom, which for small groups makes the classical "
    "test more conservative than a textbook MANOVA."
)


def _of_one_variable() -> dict[str, Form]:
    intervals = {
        "pcov": ("pooled", "pooled"),
        "bpcov": ("bootstrap_pooled", "bootstrap pooled"),
        "mpcov": ("modified_pooled", "modified pooled"),
        "wcov": ("welch", "Welch"),
        "shcov": ("shorth", "shorth"),
        "prcov": ("prediction_region", "PR"),
        "brcov": ("bickel_ren", "BR"),
    }
    tests = {
        "F": ("classical", "classical"),
        "BT": ("bootstrap_cutoff", "bootstrap cutoff"),
        "F_M": ("modified", "modified"),
        "F_W": ("welch", "Welch"),
        "F_MW": ("modified_welch", "modified Welch"),
        "F_R": ("rank", "rank"),
        "F_L": ("large_sample", "large-sample"),
    }
    kinds = ("normal", "exponential", "normal and exponential")
    laws = {f"type{i}": f"type {i} ({kind})" for i, kind in enumerate(kinds, start=1)}
    return {
        "pooled_t": Form(
            "Two-sample intervals",
            "n1 n2 B var1 var2",
            _one_line("coverage", **{label: name for label, (name, _) in intervals.items()}),
            "Each value is the coverage of an interval for the difference of two means.",
            method_names={label: words for label, (_, words) in intervals.items()},
            headings={"var": "Variances"},
        ),
        "anova": Form(
            "One-way ANOVA",
            "distribution sizes means sds",
            _one_line("rejection", **{label: name for label, (name, _) in tests.items()}),
            "Each value is the share of runs in which an F test rejected.",
            labels={"sizes": "n#", "means": "mu#", "sds": "sd#"},
            unprinted=["modified_welch", "B"],
            method_names={label: words for label, (_, words) in tests.items()},
            headings={"sd": Phrase("$σ$"), "modified_welch": "Modified Welch's formula"},
            values={"distribution": laws, "modified_welch": {"satterthwaite": "Satterthwaite's"}},
        ),
    }


def _of_vectors() -> dict[str, Form]:
    groups = {"sizes": "n#", "sigmas": "sigma#", "deltas": "delta#"}
    one_way = {"last_unscaled": "cov3_identity", **groups}
    medians = {"prmedcv": "median_prediction_region", "brmedcv": "median_bickel_ren"}
    standardized = {"sprcv": "standardized_prediction_region", "sbrcv": "standardized_bickel_ren"}
    bootstrap = {"bootcov": "bootstrap_cutoff"}
    shared = Form(
        name="",
        parameters="",
        lines=_one_line("rejection", **_REGIONS, **medians),
        legend=f"{_REJECTED} {_PR_AND_BR}",
        method_names=_NAMES,
        headings={"cov_type": "Covariance type", "cov3_identity": "Last group unscaled"},
        values={
            "location": {"trimmed_mean": "trimmed mean"},
            "dispersion": {"per_group": "per group"},
        },
    )
    return {
        "manova": replace(
            shared,
            name="One-way MANOVA",
            parameters="distribution last_unscaled m sizes B sigmas",
            lines=_one_line(
                "coverage", mancov="classical", **bootstrap, manLScov="large_sample", **_REGIONS
            ),
            legend=f"{_NOT_REJECTED} {_PR_AND_BR} {_CUTOFFS}",
            labels=one_way,
        ),
        "two_sample": replace(
            shared,
            name="Two-sample Hotelling tests",
            parameters="distribution cov_type n1 n2 m sigma B alpha",
            lines=_one_line(
                "coverage", Ccov="classical", LScov="large_sample", **bootstrap, **_REGIONS
            ),
            legend=f"{_NOT_REJECTED} {_PR_AND_BR}",
        ),
        "hd_manova": replace(
            shared,
            name="High-dimensional MANOVA",
            parameters="distribution last_unscaled m sizes B sigmas alpha",
            lines=_one_line("rejection", **_REGIONS, **standardized),
            labels=one_way,
        ),
        "hd_one_sample": replace(
            shared,
            name="High-dimensional one-sample tests",
            parameters="distribution cov_type n m psi delta B alpha",
        ),
        "hd_two_sample": replace(
            shared,
            name="High-dimensional two-sample tests",
            parameters="distribution cov_type n1 n2 m delta B alpha",
            unprinted=["swapped"],
        ),
    }


def _of_comparisons() -> dict[str, Form]:
    def lines(cell: Any) -> list[Line]:
        return [
            ({"shift": as_text(shift)}, {t: outcome(t, "reject", shift) for t in cell.running})
            for shift in cell.shifts
        ]

    def instead(cell: Any) -> dict[str, str]:
        of_a_file = {"distribution": "empirical", "correlation": "", "structure": ""}
        return of_a_file if cell.population else {}

    comparison = Form(
        "Tests of equal means",
        "distribution m sizes sigmas correlation B",
        lines,
        "Each value is the rejection rate of a test, and all tests see the same data. It is a "
        "level where the shift is 0, and otherwise a power.",
        hidden=["tests", "shifts"],
        method_names={name: entry.title for name, entry in catalogue.entries().items()},
        rivals=False,
        headings={
            "sigmas": Phrase("$σ$"),
            "correlation": Phrase("$ρ$"),
            "shifted": "Responses shifted",
            "between": "Levels between subjects",
            "within": "Levels within subjects",
        },
        values={"shifted": {"": "all"}, "between": {"": "none"}, "within": {"": "none"}},
        instead=instead,
    )
    effects = replace(
        comparison,
        name="Effects of factors",
        parameters="distribution between within m sizes sigmas correlation effect B",
        legend="A and B are between-subject factors, and T and U within-subject factors. "
        + comparison.legend,
    )
    procedures = {"max_t": "Max-t", "pooled_t": "Pooled t"}
    follow_up = replace(
        effects,
        name="Contrasts and covariates",
        parameters="distribution between within m sizes sigmas correlation effect contrasts by B",
        legend=f"{effects.legend} Max-t and the pooled t reject if they find any contrast.",
        method_names=dict(effects.method_names)
        | {
            name: procedures[procedure] + ("" if side == "two-sided" else f", {side}")
            for name, (procedure, side) in max_t.TESTS.items()
        },
        headings={**effects.headings, "compare": "Compared", "spread_slope": Phrase("$γ$")},
        values={**effects.values, "by": {"": "none"}, "covariates": {"": "none"}},
        lists=("distribution", "covariates", "by"),
    )
    return {"comparison": comparison, "effects": effects, "follow_up": follow_up}


def _one_line(suffix: str, **measures: str) -> list[Line]:
    return [({}, {label: f"{name}_{suffix}" for label, name in measures.items()})]


FORMS = _of_one_variable() | _of_vectors() | _of_comparisons()
