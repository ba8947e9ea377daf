"""The multivariate linear model on a user's data, after Olive (2013)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from waldboot.analysis.linear import diagnostics
from waldboot.analysis.linear.answer import of_mlm
from waldboot.analysis.linear.model import LinearModel
from waldboot.analysis.linear.prediction import CORRECTIONS, Regions
from waldboot.analysis.numerics import most_dependent
from waldboot.analysis.result.base import Result
from waldboot.analysis.result.findings import CannotRun, Findings
from waldboot.analysis.result.labels import label
from waldboot.analysis.result.rounding import rounded
from waldboot.analysis.settings import checked_choice, checked_share
from waldboot.data import limits
from waldboot.data.account import Reading, explained
from waldboot.data.formula.model import read_model
from waldboot.data.sources import Data, as_columns
from waldboot.errors import InputError
from waldboot.methods import criteria
from waldboot.methods.arrays import Array, SingularError
from waldboot.methods.criteria import CRITERIA
from waldboot.methods.linear import standard_errors
from waldboot.methods.linear.multivariate import MultivariateFit
from waldboot.methods.regions import WaldTest
from waldboot.presentation import progress
from waldboot.presentation.wording import listed


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class MlmResult(Result):
    """What `mlm` returns. It has all that `Result` has.

    Attributes
    ----------
    formula, responses, hypothesis
        The `tests` are of all slopes (`manova_…`), and of any `hypothesis` (`partial_…`). Those
        that end in `_textbook` have the textbook's F laws, where the others have Olive's.
    approximation, coverage
        Whose F laws were used, and the share of new cases that a region aims to hold.
    coefficient_tests
        The F_j tests, each that one term is not needed for any response.
    coefficients, residual_covariance
        The estimates with their standard errors, and the covariance matrix of the errors.
    regions
        The cutoff and size of each of the three prediction regions.
    predictions
        The bounds of the nonparametric region of each new case.
    new_cases
        Which regions hold the responses of each new case, if those are known.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.mlm("examples/seedlings.csv", "height + `root length` ~ water")
    >>> result.responses, len(result.regions)
    (['height', 'root length'], 3)
    """

    formula: str
    responses: list[str]
    hypothesis: str | None
    approximation: str
    coverage: float
    coefficient_tests: pd.DataFrame
    coefficients: pd.DataFrame
    regions: pd.DataFrame
    residual_covariance: pd.DataFrame
    predictions: pd.DataFrame | None
    new_cases: pd.DataFrame | None


def mlm(
    data: Data,
    formula: str | ArrayLike,
    *,
    test: str | None = None,
    predict: Data | None = None,
    coverage: float = 0.9,
    correction: str = "theorem",
    approximation: str = "olive",
    alpha: float = 0.05,
) -> MlmResult:
    """Fit several responses to the same predictors, with tests and prediction regions.

    The answer comes from the Hotelling–Lawley test of `test`, or else of all slopes.

    Parameters
    ----------
    data
        A frame, a dict of columns, an array or the path of a file, with one row for each case.
    formula
        Text such as "log(y) + z ~ a + b", in which each term on the left is a response. For an
        array of predictors it is the array of responses.
    test
        A hypothesis such as "a = 0, b = c", for all responses at once.
    predict
        New cases, in any form that `data` may have.
    coverage
        The share of new cases that a prediction region aims to hold.
    correction
        Of the regions, for a finite sample: that of Olive's "theorem", or the "full" one of his
        examples.
    approximation
        Of the F laws: "olive", or the "textbook" one of R. The second is always given, and answers
        where the first cannot run.
    alpha
        The nominal level of the tests.

    Returns
    -------
    MlmResult

    Raises
    ------
    InputError
        If the data or an option cannot be used. The message names the cause.

    Examples
    --------
    >>> import waldboot
    >>> formula = "height + `root length` ~ log(water) + soil"
    >>> result = waldboot.mlm("examples/seedlings.csv", formula, test="log(water)")
    >>> result.recommended, result.tests[result.recommended].reject
    ('partial_hotelling_lawley', False)
    """
    alpha, coverage = checked_share("alpha", alpha), checked_share("coverage", coverage, 1e-12)
    approximation = checked_choice("approximation", approximation, ("olive", "textbook"))
    correction = checked_choice("correction", correction, CORRECTIONS)
    linear = LinearModel(read_model(formula, data))
    model = linear.model
    with explained(model.reading):
        tester = _Tester(linear, approximation, alpha)
    hypotheses = {"manova": linear.hypothesis(None)}
    if test is not None:
        hypotheses["partial"] = linear.hypothesis(test)
        if hypotheses["partial"].values.any():
            raise InputError(
                f"mlm tests that combinations of coefficients are 0, which '{test}' does not say."
            )
    new = None if predict is None else as_columns(predict)

    findings = linear.findings(alpha)
    if new is not None:
        findings.warnings += [f"In the cases to predict: {each}" for each in new.reading.warnings]
    for prefix, hypothesis in hypotheses.items():
        tester.record(findings, linear.restrictions(hypothesis)[0], f"{prefix}_")
    for prefix, hypothesis in hypotheses.items():
        linear.warn_of_baselines(findings, hypothesis)
        if approximation == "olive":
            tester.add_textbook(findings, linear.restrictions(hypothesis)[0], f"{prefix}_")
    with progress.stage("Finding the regions"):
        regions = Regions(linear, coverage, correction, findings)
        predictions, new_cases = (None, None) if new is None else regions.predict(new)
    _add_notes(findings, linear, max(len(each.matrix) for each in hypotheses.values()))
    with progress.stage("Testing each coefficient"):
        coefficient_tests = tester.of_each_coefficient(model.names)
    asked = hypotheses.get("partial")
    recommended, answer = of_mlm(linear, findings, asked, approximation)
    return MlmResult(
        recommended=recommended,
        answer=answer,
        title="Multivariate linear model",
        formula=model.formula,
        responses=model.response_names,
        hypothesis=None if asked is None else asked.text,
        approximation=approximation,
        coverage=coverage,
        coefficient_tests=coefficient_tests,
        coefficients=_coefficients(linear),
        regions=regions.table(),
        residual_covariance=regions.covariance(),
        predictions=predictions,
        new_cases=new_cases,
        _panels=[*diagnostics.fits(linear), *regions.dd_plot()],
        **findings.fields(),
    )


class _Tester:
    """Tests restrictions on the coefficients by each of the four criteria."""

    def __init__(self, linear: LinearModel, approximation: str, alpha: float) -> None:
        self._linear, self._approximation, self._alpha = linear, approximation, alpha
        names = linear.model.response_names
        limits.check("responses", len(names), limits.COEFFICIENTS)
        if linear.n - linear.p < len(names):
            raise InputError(
                f"{len(names)} responses and {linear.p} coefficients need {linear.p + len(names)} "
                f"complete rows, and there are {linear.n}."
            )
        try:
            self._fit = MultivariateFit(linear.fits)
        except SingularError:
            name = names[most_dependent(linear.fits.residuals)]
            raise InputError(
                f"The response '{name}' follows from the predictors and the responses before it."
            ) from None

    def record(self, findings: Findings, restrictions: Array, prefix: str = "") -> None:
        roots = self._fit.roots(restrictions)
        for criterion in CRITERIA:
            findings.attempt(prefix + criterion, partial(self._test, criterion, roots))

    def add_textbook(self, findings: Findings, restrictions: Array, prefix: str) -> None:
        """Beside Olive's F laws. Roy's root has the same law in both."""
        roots, differing = self._fit.roots(restrictions), []
        for criterion in (each for each in CRITERIA if each != "roy"):
            name = prefix + criterion
            test = partial(criteria.textbook_test, criterion, roots, self._alpha)
            findings.attempt(f"{name}_textbook", test)
            olive, textbook = findings.tests.get(name), findings.tests.get(f"{name}_textbook")
            if olive and textbook and olive.reject != textbook.reject:
                first, second = (rounded(x.p_value, 2, self._alpha) for x in (olive, textbook))
                differing.append(f"{label(name)} has p = {first} against {second}")
        if differing:
            findings.caution(
                f"Olive's F and the textbook's disagree: {listed(differing)}. Olive's is for large "
                "samples, and the textbook's for normal errors."
            )

    def of_each_coefficient(self, names: Sequence[str]) -> pd.DataFrame:
        rows = []
        for name, restriction in zip(progress.steps(names), np.eye(len(names)), strict=True):
            own = Findings(self._alpha, 0, 0, Reading())
            self.record(own, restriction[None])
            rows += [{"term": name, "test": key, **asdict(each)} for key, each in own.tests.items()]
        return pd.DataFrame(rows)

    def _test(self, criterion: str, roots: criteria.Roots) -> WaldTest:
        if self._approximation == "textbook":
            return criteria.textbook_test(criterion, roots, self._alpha)
        if criterion != "roy" and self._linear.n <= roots.m * self._linear.p:
            raise CannotRun(f"Olive's F needs more than m·p = {roots.m * self._linear.p} rows")
        if criterion == "wilks" and roots.olive_factor <= 0:
            raise CannotRun(
                "so few rows make the factor of Olive's F for Wilks' Λ zero or negative"
            )
        return criteria.olive_test(criterion, roots, self._alpha, self._linear.p)


def _coefficients(linear: LinearModel) -> pd.DataFrame:
    index = pd.MultiIndex.from_product(
        [linear.model.response_names, linear.model.names], names=["response", "term"]
    )
    values = {
        "estimate": linear.fits.coefficients,
        "se": standard_errors.classical_errors(linear.fits),
    }
    return pd.DataFrame(
        {name: (each * linear.units).ravel() for name, each in values.items()}, index
    ).reset_index()


def _add_notes(findings: Findings, linear: LinearModel, restrictions: int) -> None:
    m = len(linear.model.response_names)
    findings.notes.insert(
        0,
        "Wilks' Λ rejects below its cutoff. All tests assume one covariance matrix for the errors.",
    )
    if min(m, restrictions) > 1:
        findings.notes.insert(1, "With several restrictions Roy's test rejects far too often.")
    linear.warn_of_design(findings)
    if linear.n < (least := max(10 * m, int(np.ceil(0.75 * (m + linear.p) ** 2)))):
        findings.caution(
            f"The tests and regions want {least:,} rows: 0.75(m + p)², and 10 for each response."
        )
