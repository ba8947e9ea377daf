"""How an answer describes the test that gives it, and says why it was that one."""

from waldboot.analysis.means import rare_events
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.means.tests import Tested
from waldboot.analysis.result.answers import Method
from waldboot.methods.groups.catalogue import Entry
from waldboot.methods.groups.entries.decorrelated import strength
from waldboot.methods.groups.entries.recommended import explain
from waldboot.methods.groups.needs import Outline
from waldboot.methods.groups.studentized.parametric import draws_normal_rows

_SPREADS = "allows for unequal spreads, but not for skewness"
_COVARIANCES = "allows for unequal covariances, but not for skewness"
_ONE_MATRIX = "assumes that the groups have one covariance matrix"
_UNITS = "allows for unequal covariances, but depends on the units of the responses"
_NORMAL = "assumes normal data"
_LARGE = "allows for unequal covariances, but needs large groups"

# Each test as a noun phrase, and what it does. One that is not here goes by its title.
_NATURES = {
    "welch": ("Welch's F test", _SPREADS),
    "modified": ("the Brown–Forsythe F test", _SPREADS),
    "modified_welch": ("the modified Welch F test", _SPREADS),
    "rank": ("the F test on ranks", "compares ranks, and assumes distributions of one shape"),
    "johansen": ("Johansen's test", _COVARIANCES),
    "normal_reference": ("the normal-reference test", _UNITS),
    "chen_qin": ("the Chen–Qin test", _UNITS),
    "pillai": ("Pillai's trace", _ONE_MATRIX),
    "wilks": ("Wilks' Λ", _ONE_MATRIX),
    "hotelling_lawley": ("the Hotelling–Lawley trace", _ONE_MATRIX),
    "roy": ("Roy's largest root", _ONE_MATRIX),
    "classical": ("Hotelling's T² test", _NORMAL),
    "large_sample": ("the large-sample Wald test", _LARGE),
    "bootstrap_cutoff": ("the classical statistic with a bootstrap cutoff", _LARGE),
    "bickel_ren": ("the Bickel–Ren bootstrap test", "needs no covariance matrix"),
    "prediction_region": ("the prediction region bootstrap test", "needs no covariance matrix"),
    "wald_chi2": ("the Wald-type statistic with a χ² cutoff", _LARGE),
    "wald_parametric": ("the Wald-type statistic with a parametric bootstrap", _NORMAL),
    "wald_wild": ("the Wald-type statistic with a wild bootstrap", _COVARIANCES),
    "mats_parametric": ("MATS with a parametric bootstrap", _NORMAL),
    "mats_wild": ("MATS with a wild bootstrap", _COVARIANCES),
    "mats_nonparametric": ("MATS with a row bootstrap", "allows for unequal covariances"),
    "anova_type": ("the ANOVA-type statistic", _NORMAL),
}


def method(plan: Plan, tested: Tested, name: str, location: str) -> Method:
    if name == rare_events.FISHER:
        return rare_events.method(plan, tested.findings)
    if plan.layout.covariates and name == "recommended":
        return _of_adjusted_means(plan)
    outline = plan.outline(tested.effect)
    test, sources = cited(plan.entry(name), outline)
    if name == "recommended":
        return Method(test, explain(outline).why, sources)
    if name == "decorrelated":
        why = "It was named as the primary test, and uses the responses' correlations."
        if not _decorrelates(outline):
            why = "The primary test, decorrelated, comes to this where it can use no correlation."
        return Method(test, f"{why} {explain(outline).why}", sources)
    _, nature = _NATURES.get(name, (test, None))
    if name == "classical" and plan.layout.between:
        nature = f"{_NORMAL} with equal spreads"
    return Method(test, _why(plan, tested, nature, location), sources)


def cited(entry: Entry, outline: Outline) -> tuple[str, str]:
    """The test as a noun phrase, and its sources, for data of this shape."""
    if entry.name in ("recommended", "decorrelated"):
        rule = explain(outline)
        if entry.name == "decorrelated" and _decorrelates(outline):
            return rule.test.replace("MATS", "MATS of the decorrelated responses", 1), rule.sources
        return rule.test, rule.sources
    if entry.name == "classical" and outline.groups > 1 and outline.m == 1:
        return "the classical F test", "Fisher 1925"
    if entry.name == "classical" and outline.groups > 2:
        return "the classical Wald test", "Rajapaksha 2021"
    test, _ = _NATURES.get(entry.name, (f"the {entry.title} test", None))
    if entry.follows_choices:
        chosen = outline.conventions.dispersion
        matrix = chosen.replace("_", "-") if isinstance(chosen, str) else "given"
        test += f" with the {matrix} dispersion matrix"
    if entry.name == "bickel_ren":
        return test, "Bickel and Ren 2001; Rajapaksha 2021"
    return test, entry.source.replace("(", "").replace(")", "")


def _decorrelates(outline: Outline) -> bool:
    return bool(strength(outline.tested.columns, outline.sizes))


def _of_adjusted_means(plan: Plan) -> Method:
    test = "a Wald test" if len(plan.layout.columns) == 1 else "a joint Wald-type test"
    if draws_normal_rows(1, plan.layout.sizes):
        why = (
            "So few rows cannot be resampled, so it assumes normal data, though not equal spreads."
        )
        return Method(f"{test} with a wild bootstrap of normal factors", why, "waldboot's test")
    return Method(
        f"{test} with an allowance for skewness and the larger p-value of a row bootstrap and a "
        "wild bootstrap",
        "It allows for unequal spreads, skewness and heavy tails.",
        "waldboot's test",
    )


def _why(plan: Plan, tested: Tested, nature: str | None, location: str) -> str:
    if plan.has_primary:
        return "It was named as the primary test" + (f", and {nature}." if nature else ".")
    if plan.options.of_means:
        return (
            f"The recommended test cannot run, since {tested.findings.not_run['recommended']}. "
            f"This one stands in for it, and {nature}."
        )
    return (
        f"Only it and PR test the {location}, and it kept its level a little better in the "
        "simulations, most of which were of means."
    )
