"""Chooses and words the one answer of `regress` and of `mlm`. docs/choosing.md has the evidence."""

from waldboot.analysis.linear.model import LinearModel
from waldboot.analysis.result import answers
from waldboot.analysis.result.answers import Method, Question
from waldboot.analysis.result.findings import Findings
from waldboot.data.formula.hypotheses import CoefficientHypothesis
from waldboot.presentation.wording import listed

_LONGEST_HYPOTHESIS = 120  # characters
_MANY_RESTRICTIONS, _ROWS_FOR_EACH = 3, 50
_SOURCE = "Rajapaksha 2021"
_OF_REGRESSION = {
    "pairs_prediction_region": Method(
        "the prediction region test with the pairs bootstrap",
        "It allows for unequal error variances, and kept its level best of the nine bootstrap "
        "tests in the simulations.",
        _SOURCE,
    ),
    "wild_prediction_region": Method(
        "the prediction region test with the wild bootstrap",
        "This one stands in for it. It allows for unequal error variances, but rejected too often "
        "in the simulations.",
        _SOURCE,
    ),
    "classical": Method(
        "the F test",
        "This one stands in for it, and assumes that all errors have one variance.",
        "Seber and Lee 2003",
    ),
}


def of_regression(
    linear: LinearModel,
    findings: Findings,
    hypothesis: CoefficientHypothesis | None,
    restrictions: int,
) -> tuple[str | None, list[str]]:
    """The name of the test, and the lines. `hypothesis` is None for the default one."""
    question, best = _question(linear, hypothesis), next(iter(_OF_REGRESSION))
    name = next((each for each in _OF_REGRESSION if each in findings.tests), None)
    reason = findings.not_run.get("pairs") or findings.not_run.get(best, "")
    if name is None:
        return None, answers.no_answer(question, reason)
    method, cautions = _OF_REGRESSION[name], list(findings.cautions)
    if name != best:
        why = f"The test by the pairs bootstrap cannot run, since {reason}. {method.why}"
        method = Method(method.test, why, method.sources)
    if name == "wild_prediction_region":
        cautions.append("Before you rely on a wild bootstrap, see what wild-test says of it.")
    if name != "classical":
        cautions += findings.resampling_warnings
        if restrictions >= _MANY_RESTRICTIONS and linear.n < _ROWS_FOR_EACH * restrictions:
            cautions.append(
                f"A joint test of {restrictions} restrictions on {linear.n:,} rows can reject too "
                "often."
            )
    return name, answers.answer(findings, name, question, method, cautions)


def of_mlm(
    linear: LinearModel,
    findings: Findings,
    hypothesis: CoefficientHypothesis | None,
    approximation: str,
) -> tuple[str | None, list[str]]:
    prefix = "manova" if hypothesis is None else "partial"
    best, question = f"{prefix}_hotelling_lawley", _question(linear, hypothesis)
    name = next((each for each in (best, f"{best}_textbook") if each in findings.tests), None)
    if name is None:
        return None, answers.no_answer(question, findings.not_run[best])
    law = "Olive 2013" if approximation == "olive" and name == best else "Pillai and Samson 1959"
    why = "Of the four criteria it came nearest its level in the simulations, which used Olive's F."
    if name != best:
        why = f"It has the textbook's F, since {findings.not_run[best]}."
    method = Method(
        "the Hotelling–Lawley trace with an F approximation",
        f"{why} It assumes that all rows' errors have one covariance matrix. To compare groups "
        "without that assumption, use manova or factorial with --covariates.",
        f"Hotelling 1951; {law}",
    )
    return name, answers.answer(findings, name, question, method, findings.cautions)


def _question(linear: LinearModel, hypothesis: CoefficientHypothesis | None) -> Question:
    names = linear.model.response_names
    responses = listed(names, 5)
    if hypothesis is None and linear.slopes:
        means = "Are the means" if len(names) > 1 else "Is the mean"
        return Question(
            f"{means} of {responses} related to any of the predictors?",
            f"that all slopes are zero in the regression of {responses}",
        )
    text = (hypothesis or linear.hypothesis(None)).text
    stated = text if len(text) <= _LONGEST_HYPOTHESIS else f"{text[:_LONGEST_HYPOTHESIS]}…"
    return Question(
        f"In the regression of {responses}, is the hypothesis {stated} false?",
        f"the hypothesis {stated} in the regression of {responses}",
    )
