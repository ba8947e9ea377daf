"""A wild bootstrap test on a user's data, with the diagnostic ϑ of its size."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from waldboot.analysis.linear import diagnostics, wild_procedures
from waldboot.analysis.linear.model import LinearModel
from waldboot.analysis.result import panels
from waldboot.analysis.result.base import HypothesisTest, Result
from waldboot.analysis.settings import RESAMPLES, Rng, Settings
from waldboot.data import limits
from waldboot.data.formula.model import read_model
from waldboot.data.sources import Data
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.methods.wild import bootstrap, multipliers
from waldboot.methods.wild.problem import Problem
from waldboot.methods.wild.procedures import PROCEDURES, Procedure

_MOST_MULTIPLIERS = 20_000_000  # rows × resamples
_MOST_OPERATIONS = 2e10  # rows² × resamples × restrictions: a few minutes
_SCREEN_COST = 100  # all procedures, against one


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class WildResult(Result):
    """If `theta` is below alpha the test has size one, through the variance of `theta_row`.

    `enumerated` says that all 2ⁿ multiplier vectors were used; otherwise there are standard errors.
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
    verdict: str
    screen: pd.DataFrame | None


def wild_test(
    data: Data,
    formula: str | ArrayLike,
    *,
    test: str | None = None,
    procedure: str = wild_procedures.DEFAULT,
    covariance: str | None = None,
    multipliers: str | None = None,
    weights: str | None = None,
    residuals: str | None = None,
    centre: str | None = None,
    screen: bool = False,
    alpha: float = 0.05,
    n_resamples: int | None = None,
    rng: Rng = None,
) -> WildResult:
    """One of the 960 wild bootstrap tests of Pötscher and Preinerstorfer (2021), and its ϑ.

    `formula` and `test` are those of `regress`. `procedure` is the paper's code, whose parts can be
    replaced by name: `covariance` ("UC", "HC0" to "HC4", with an "R" for restricted), `multipliers`
    ("rademacher", "mammen"), `weights` ("HC0" to "HC4R"), and `residuals` and `centre`
    ("restricted", "unrestricted"). `screen` ranks all procedures by their ϑ.

    All 2ⁿ multiplier vectors are used if n ≤ 12 and `n_resamples` is not given, or if it is at
    least 2ⁿ. Otherwise `n_resamples` are drawn, by default 2000.
    """
    chosen = wild_procedures.read_procedure(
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
    laws, exact = _laws(problem, settings, n_resamples is None, screen)
    draws = len(laws[chosen.law].probabilities)

    findings = linear.findings(settings)
    findings.tests["wild"], plot = _test(problem, chosen, response, laws, alpha)
    found = bootstrap.size_diagnostic(problem, [chosen], laws)
    theta, p_value = float(found.theta[0]), findings.tests["wild"].p_value
    row = model.row_labels(found.case)[0] if theta < 1 else None
    theta_se = None if exact else _standard_error(theta, draws)
    if theta_se and abs(theta - alpha) < 3 * theta_se:
        findings.warnings.append(
            "ϑ is within three standard errors of alpha. More resamples would settle the verdict."
        )
    if not exact:
        findings.warn_of_small_alpha()
    linear.warn_of_exact_fits(findings)
    if screen:
        findings.notes.append(
            "The screen depends on the design alone, so choosing by it does not bias the test."
        )
    common = findings.fields()
    common.update(n_resamples=draws, seed=None if exact else settings.seed)
    return WildResult(
        title="Wild bootstrap test",
        formula=model.formula,
        hypothesis=hypothesis.text,
        procedure=chosen.code,
        description=wild_procedures.in_words(chosen),
        enumerated=exact,
        statistic=findings.tests["wild"].statistic,
        p_value=p_value,
        p_value_se=None if exact else _standard_error(p_value, draws),
        theta=theta,
        theta_se=theta_se,
        theta_row=row,
        size_one=theta < alpha,
        verdict=_verdict(theta, alpha, row),
        screen=_screen(problem, laws, linear, alpha, None if exact else draws) if screen else None,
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
    problem: Problem, settings: Settings, by_default: bool, screen: bool
) -> tuple[bootstrap.Laws, bool]:
    """The multipliers, and whether they are all that there are."""
    n = problem.n
    exact = n <= multipliers.MOST_ENUMERATED if by_default else n <= math.log2(settings.n_resamples)
    draws, advice = 1 << n if exact else settings.n_resamples, "Use fewer resamples."
    limits.check("rows × resamples", n * draws, _MOST_MULTIPLIERS, advice)
    work = n * n * draws * problem.q
    limits.check(
        "rows² × resamples × restrictions",
        work,
        _MOST_OPERATIONS / (_SCREEN_COST if screen else 1),
        advice,
    )
    return multipliers.enumerated(n) if exact else multipliers.sampled(
        n, draws, settings.generator()
    ), exact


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
    resampled, masses = (
        bootstrap.resampled_statistics(problem, procedure, response, laws),
        laws[procedure.law].probabilities,
    )
    descending = np.argsort(-resampled)
    cutoff = float(
        resampled[descending][np.searchsorted(masses[descending].cumsum().round(12), alpha)]
    )
    finite = np.isfinite(resampled)
    lines = {"Statistic": statistic, "Cutoff": cutoff}
    plot = panels.Panel(
        "histogram", (resampled[finite], "Bootstrap statistic", lines, masses[finite])
    )
    return HypothesisTest(statistic, cutoff, p_value < alpha, p_value, alpha, "bootstrap"), plot


def _standard_error(share: Any, draws: int) -> Any:
    return (share * (1 - share) / draws) ** 0.5


def _verdict(theta: float, alpha: float, row: Any) -> str:
    if theta < alpha:
        return (
            f"Do not trust this test. ϑ is below alpha, so its size is one: if the error variance "
            f"concentrates on row {row}, it rejects a true null almost surely."
        )
    return (
        "ϑ is not below alpha, so this check finds no fault. That guarantees nothing: the size may "
        "still be far above alpha."
    )


def _screen(
    problem: Problem, laws: bootstrap.Laws, linear: LinearModel, alpha: float, draws: int | None
) -> pd.DataFrame:
    """From the highest ϑ down. Procedures whose assumption fails come last, with no ϑ."""
    procedures = list(PROCEDURES.values())
    found = bootstrap.size_diagnostic(problem, procedures, laws)
    violated = {
        each: problem.violated_assumption(each) for each in {p.covariance for p in procedures}
    }
    rows = []
    for procedure, theta, row in zip(
        procedures, found.theta, linear.model.row_labels(found.case), strict=True
    ):
        if number := violated[procedure.covariance]:
            rows.append((procedure.code, None, None, None, f"Assumption {number} fails"))
        else:
            error = _standard_error(theta, draws) if draws else None
            rows.append(
                (
                    procedure.code,
                    theta,
                    error,
                    row if theta < 1 else None,
                    "size one" if theta < alpha else "no fault found",
                )
            )
    table = pd.DataFrame(
        rows, columns=["procedure", "theta", "theta_se", "theta_row", "verdict"], dtype=object
    )
    table = table.astype({"theta": float, "theta_se": float})
    return table.sort_values("theta", ascending=False, kind="stable", ignore_index=True)
