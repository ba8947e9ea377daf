"""A wild bootstrap test on a user's data, with the diagnostic ϑ of its size."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from waldboot.analysis.linear import diagnostics
from waldboot.analysis.linear.model import LinearModel
from waldboot.analysis.numerics import share_error
from waldboot.analysis.result import panels
from waldboot.analysis.result.base import HypothesisTest, Result
from waldboot.analysis.settings import RESAMPLES, Rng, Settings
from waldboot.analysis.wild import procedures, size
from waldboot.data import limits
from waldboot.data.formula.model import read_model
from waldboot.data.sources import Data
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.methods.wild import bootstrap, multipliers
from waldboot.methods.wild.problem import Problem
from waldboot.methods.wild.procedures import Procedure
from waldboot.methods.wild.rates import NullRates
from waldboot.presentation import progress

_MOST_MULTIPLIERS = 20_000_000  # rows × resamples
_MOST_OPERATIONS = 2e10  # rows² × resamples × restrictions: a few minutes
_SEARCH_COST = 100  # of the screen or the worst case, against one ϑ


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class WildResult(Result):
    """What `wild_test` returns. It is a `Result`, whose one test is "wild".

    Attributes
    ----------
    statistic, p_value, p_value_se
        The test's statistic, its p-value, and the Monte Carlo standard error of that.
    theta, theta_se, theta_row
        The diagnostic ϑ, its standard error, and the row that attains it.
    size_one
        Whether ϑ is below alpha. The test then rejects a true null almost surely, once nearly all
        the error variance lies on `theta_row`.
    verdict
        How far the test can be trusted on this design, in words.
    enumerated
        Whether all 2ⁿ multiplier vectors were used. The two standard errors above are then None.
    screen
        With `screen=True`, a frame that ranks all the procedures by ϑ.
    worst_case_rate, worst_case_se, worst_case_variances
        With `worst_case=True`, the null rejection rate in the worst case that was found, its
        standard error, and a frame of that case's error variances, which sum to 1.
    formula, hypothesis, procedure, description
        The model, what was tested, and the procedure as a code and in words.

    Examples
    --------
    >>> import waldboot
    >>> data = {"x": [0.3, 0.9, 1.4, 0.5, 6.0, 2.2], "y": [1.0, 2.5, 0.7, 1.9, 3.0, 2.2]}
    >>> result = waldboot.wild_test(data, "y ~ x")
    >>> result.procedure, result.enumerated
    ('3:T:m:2:T:T:T', True)
    """

    formula: str
    hypothesis: str
    procedure: str
    description: str
    enumerated: bool
    statistic: float
    p_value: float
    p_value_se: float | None
    theta: float
    theta_se: float | None
    theta_row: Any
    size_one: bool
    worst_case_rate: float | None = None
    worst_case_se: float | None = None
    verdict: str
    screen: pd.DataFrame | None
    worst_case_variances: pd.DataFrame | None = None


def wild_test(
    data: Data,
    formula: str | ArrayLike,
    *,
    test: str | None = None,
    procedure: str = procedures.DEFAULT,
    covariance: str | None = None,
    multipliers: str | None = None,
    weights: str | None = None,
    residuals: str | None = None,
    centre: str | None = None,
    screen: bool = False,
    worst_case: bool = False,
    alpha: float = 0.05,
    n_resamples: int | None = None,
    rng: Rng = None,
) -> WildResult:
    """One of the 960 wild bootstrap tests of Pötscher and Preinerstorfer (2021), and its ϑ.

    The number ϑ depends on the predictors, the hypothesis and the test. If it is below alpha, then
    under some error variances the test rejects a true null almost surely.

    Parameters
    ----------
    data, formula, test
        As for `regress`.
    procedure
        The paper's code. The next five arguments replace its parts by name.
    covariance
        "UC" or "HC0" to "HC4", with an "R" for restricted.
    multipliers
        "rademacher" or "mammen".
    weights
        "HC0" to "HC4", with an "R" for restricted.
    residuals, centre
        "restricted" or "unrestricted".
    screen
        Rank all procedures by their ϑ on this design.
    worst_case
        Search for the error variances under which this test most often rejects a true null on
        this design, by simulating normal errors.
    alpha
        The level of the test.
    n_resamples
        All 2ⁿ multiplier vectors are used if n ≤ 12 and this is not given, or if it is at least
        2ⁿ. Otherwise this many are drawn, by default 2000.
    rng
        A seed or a generator. By default a seed is drawn, and the result gives it.

    Returns
    -------
    WildResult
        The test, ϑ, a verdict on the test's size, and any screen or worst case.

    Examples
    --------
    >>> import waldboot
    >>> data = {"x": [0.3, 0.9, 1.4, 0.5, 6.0, 2.2], "y": [1.0, 2.5, 0.7, 1.9, 3.0, 2.2]}
    >>> code = "0:F:r:0:F:F:T"
    >>> result = waldboot.wild_test(data, "y ~ x", procedure=code, worst_case=True, rng=1)
    >>> result.size_one, result.worst_case_rate > 0.9
    (True, True)
    """
    chosen = procedures.read_procedure(
        procedure,
        covariance=covariance,
        multipliers=multipliers,
        weights=weights,
        residuals=residuals,
        centre=centre,
    )
    settings = Settings(alpha, RESAMPLES if n_resamples is None else n_resamples, rng)
    linear = LinearModel(read_model(formula, data))
    model, fit, hypothesis = linear.model, linear.fit, linear.hypothesis(test)
    matrix, values = linear.restrictions(hypothesis)
    directions = matrix @ fit.to_coefficients  # orthonormal, in the basis of the fit
    problem = Problem(fit.basis, directions)
    response = fit.residuals + fit.basis.T @ directions.T @ (matrix @ fit.coefficients - values)
    _check_assumption(problem, chosen, linear)
    if worst_case:
        limits.check("rows in a search for the worst case", problem.n, size.MOST_ROWS)
    laws, exact = _laws(
        problem, settings, by_default=n_resamples is None, searching=screen or worst_case
    )
    draws = len(laws[chosen.law].probabilities)

    findings = linear.findings(settings)
    with progress.stage("Testing"):
        findings.tests["wild"], plot = _test(problem, chosen, response, laws, alpha)
    with progress.stage("Checking the size"):
        found = bootstrap.size_diagnostic(problem, [chosen], laws)
    theta, p_value = float(found.theta[0]), findings.tests["wild"].p_value
    row = model.row_labels(found.case)[0] if theta < 1 else None
    theta_se = None if exact else share_error(theta, draws)
    if theta_se and abs(theta - alpha) < 3 * theta_se:
        findings.warnings.append(
            "ϑ is within three standard errors of alpha. More resamples would settle the verdict."
        )
    if not exact:
        findings.warn_of_small_alpha()
    linear.warn_of_baselines(findings, hypothesis)
    linear.warn_of_exact_fits(findings)
    ranking = None
    if screen:
        findings.notes.append(
            "The screen depends on the design alone, so choosing by it does not bias the test."
        )
        ranking = size.ranking(problem, laws, linear, alpha, None if exact else draws)
    worst = {}
    if worst_case:
        stream = settings.generator()
        rates = NullRates(problem, chosen, laws, settings.alpha, stream)
        worst = size.worst_case_fields(rates, int(found.case[0]), stream, linear)
        findings.notes.append(size.NOTE)
    common = findings.fields() | worst
    common.update(n_resamples=draws, seed=None if exact and not worst_case else settings.seed)
    return WildResult(
        title="Wild bootstrap test",
        formula=model.formula,
        hypothesis=hypothesis.text,
        procedure=chosen.code,
        description=procedures.in_words(chosen),
        enumerated=exact,
        statistic=findings.tests["wild"].statistic,
        p_value=p_value,
        p_value_se=None if exact else share_error(p_value, draws),
        theta=theta,
        theta_se=theta_se,
        theta_row=row,
        size_one=theta < alpha,
        verdict=size.verdict(theta, alpha, row, worst.get("worst_case_rate")),
        screen=ranking,
        _panels=[*diagnostics.fits(linear), [plot]],
        **common,
    )


def _check_assumption(problem: Problem, procedure: Procedure, linear: LinearModel) -> None:
    if number := problem.violated_assumption(procedure.covariance):
        rows = linear.rows_named(problem.fitted_exactly(restricted=procedure.covariance.restricted))
        raise InputError(
            f"Assumption {number} of Pötscher and Preinerstorfer (2021) fails: part of the "
            f"hypothesis rests only on {rows}, of leverage 1, so the {procedure.covariance.name} "
            "covariance is singular for every response. Choose another covariance."
        )


def _laws(
    problem: Problem, settings: Settings, by_default: bool, searching: bool
) -> tuple[bootstrap.Laws, bool]:
    """The multipliers, and whether they are all that there are."""
    n = problem.n
    exact = n <= multipliers.MOST_ENUMERATED if by_default else n <= math.log2(settings.n_resamples)
    draws = 2**n if exact else settings.n_resamples
    advice = "Use fewer resamples."
    limits.check("rows × resamples", n * draws, _MOST_MULTIPLIERS, advice)
    most = _MOST_OPERATIONS / _SEARCH_COST if searching else _MOST_OPERATIONS
    limits.check("rows² × resamples × restrictions", n * n * draws * problem.q, most, advice)
    if exact:
        return multipliers.enumerated(n), True
    return multipliers.sampled(n, draws, settings.generator()), False


def _test(
    problem: Problem, procedure: Procedure, response: Array, laws: bootstrap.Laws, alpha: float
) -> tuple[HypothesisTest, panels.Panel]:
    statistic = float(problem.statistic(procedure.covariance, response[:, None])[0])
    if math.isinf(statistic):
        raise InputError(
            f"The {procedure.covariance.name} covariance matrix is singular for these responses: "
            "too many residuals are zero."
        )
    p_value = float(bootstrap.p_values(problem, [procedure], response[:, None], laws)[0, 0])
    resampled = bootstrap.resampled_statistics(problem, procedure, response, laws)
    masses = laws[procedure.law].probabilities
    descending = np.argsort(-resampled)
    tail = masses[descending].cumsum().round(12)
    cutoff = float(resampled[descending][np.searchsorted(tail, alpha)])
    finite = np.isfinite(resampled)
    lines = {"Statistic": statistic, "Cutoff": cutoff}
    plot = panels.Panel(
        "histogram", (resampled[finite], "Bootstrap statistic", lines, masses[finite])
    )
    return HypothesisTest(statistic, cutoff, p_value < alpha, p_value, alpha, "bootstrap"), plot
