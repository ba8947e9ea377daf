"""Words the one answer with which a result opens.

`answer` gives all the lines for one hypothesis. An analysis with several hypotheses can put its
own together from `outcome`, `caution_lines` and `methods_sentence`.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from waldboot import __version__
from waldboot.analysis.numerics import share_error
from waldboot.analysis.result.base import HypothesisTest
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.rounding import rounded
from waldboot.presentation.wording import capitalized, counted

_LEAST_SHOWN = 1e-4  # no approximate law is good for digits below this


@dataclass(frozen=True)
class Question:
    """What a test settles.

    Attributes
    ----------
    asked
        A question to which a rejection says yes: "Do a and b differ in the mean of y?"
    null
        The hypothesis, to follow "We tested": "that a and b have the same mean of y".
    """

    asked: str
    null: str


@dataclass(frozen=True)
class Method:
    """The `test` as a noun phrase, `why` as whole sentences, and the `sources` to cite."""

    test: str
    why: str
    sources: str

    @property
    def described(self) -> str:
        return f"{capitalized(self.test)}. {self.why}"


def answer(
    findings: Findings, name: str, question: Question, method: Method, cautions: Sequence[str] = ()
) -> list[str]:
    """The lines about the test of that `name`, with the `cautions` that bear on it."""
    test = findings.tests[name]
    return [
        f"Question: {question.asked}",
        f"Answer: {outcome(findings, test)}",
        f"Test: {method.described}",
        *caution_lines(findings, [test], cautions),
        methods_sentence(findings, test, question.null, method),
    ]


def no_answer(question: Question, reason: str) -> list[str]:
    return [f"Question: {question.asked}", f"Answer: {no_outcome(reason)}"]


def no_outcome(reason: str) -> str:
    return f"No test of that can run, since {reason}."


def outcome(findings: Findings, test: HypothesisTest) -> str:
    """Yes or not shown, and the p-value with its Monte Carlo error."""
    level = f"at the level {findings.alpha:g}"
    verdict = f"Yes, {level}" if test.reject else f"The data do not show it {level}"
    said = f"{verdict}: {_p_value(findings, test)}."
    if test.reject != (test.p_value <= findings.alpha):
        said += " The decision is by the cutoff, which more resamples bring into line with p."
    return said


def caution_lines(
    findings: Findings, tests: Sequence[HypothesisTest], cautions: Sequence[str] = ()
) -> list[str]:
    """Any dropped rows, the given `cautions`, and whether the seed could decide a test."""
    said = list(cautions)
    if findings.dropped:
        said.insert(0, f"This leaves out {counted(findings.dropped, 'row')} with a missing value.")
    if any(_too_close(findings, test) for test in tests):
        which = "The p-value" if len(tests) == 1 else "A p-value"
        said.append(
            f"{which} is so near {findings.alpha:g} that another seed could change the decision. "
            "Use more resamples."
        )
    return [f"Caution: {each}" for each in dict.fromkeys(said)]


def methods_sentence(findings: Findings, test: HypothesisTest, null: str, method: Method) -> str:
    drawn = ""
    if resamples := _resamples(findings, test):
        drawn = f" and {resamples:,} resamples"
        drawn += "" if findings.seed is None else f" (seed {findings.seed})"
    return (
        f"For a methods section: We tested {null}, using {method.test} ({method.sources}){drawn}, "
        f"in waldboot {__version__}."
    )


def confidence(alpha: float) -> str:
    return f"{100 * (1 - alpha):.15g}%"


def p_in_a_sentence(p_value: float, alpha: float, resampled: bool = True) -> str:
    if not resampled and p_value < (least := min(_LEAST_SHOWN, alpha)):
        return f"p < {least:g}"
    return f"p = {rounded(p_value, 2, apart_from=alpha)}"


def _p_value(findings: Findings, test: HypothesisTest) -> str:
    resamples = _resamples(findings, test)
    shown = p_in_a_sentence(test.p_value, findings.alpha, bool(resamples))
    if not resamples:
        return shown
    if round(test.p_value * (resamples + 1)) == 1:
        return f"{shown}, the least that {resamples:,} resamples can give"
    error = max(share_error(test.p_value, resamples), share_error(1 / (resamples + 1), resamples))
    return f"{shown}, with a Monte Carlo standard error of {rounded(error, 2)}"


def _too_close(findings: Findings, test: HypothesisTest) -> bool:
    resamples = _resamples(findings, test)
    gap = abs(test.p_value - findings.alpha)
    return bool(resamples and gap < 2 * share_error(findings.alpha, resamples))


def _resamples(findings: Findings, test: HypothesisTest) -> int | None:
    return findings.n_resamples if test.law == "bootstrap" else None
