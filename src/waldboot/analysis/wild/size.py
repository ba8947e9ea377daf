"""The size of wild bootstrap tests on a user's design: each one's ϑ, and the worst variances."""

from typing import Any

import numpy as np
import pandas as pd

from waldboot.analysis.linear.model import LinearModel
from waldboot.analysis.numerics import share_error
from waldboot.methods.wild import bootstrap, worst_case
from waldboot.methods.wild.problem import Problem
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.methods.wild.rates import NullRates
from waldboot.presentation import progress

MOST_ROWS = 1000
_FINAL_REPLICATIONS = 2000
_LAST_SHARE = 1 - 1e-6  # on some designs the rate climbs only beyond the paper's shares

NOTE = (
    f"The worst-case rate is the share of {_FINAL_REPLICATIONS} new data sets with a true null and "
    "normal errors that this test rejects. The variances are those that the search chose to make "
    "it high, and are not estimates from your responses."
)


def worst_case_fields(
    rates: NullRates, case: int, rng: np.random.Generator, linear: LinearModel
) -> dict[str, Any]:
    """Search for the worst variances, and give the fields of the result that report them.

    The patterns of Appendix E.1, on the case that attains ϑ, are tried first.
    """
    n = rates.n
    on_case = worst_case.concentrated(n, case, (1 / n, *worst_case.SHARES, _LAST_SHARE))
    patterns = np.vstack([on_case, worst_case.candidates(n, rng)])
    with progress.stage("Searching for the worst variances"):
        _, (rate, variances) = worst_case.search(
            [(rates, patterns)], worst_case.REPLICATIONS, _FINAL_REPLICATIONS
        )
    rows = linear.model.row_labels(np.arange(n))
    return {
        "worst_case_rate": rate,
        "worst_case_se": share_error(rate, _FINAL_REPLICATIONS),
        "worst_case_variances": pd.DataFrame({"row": rows, "variance": variances}),
    }


def verdict(theta: float, alpha: float, row: Any, rate: float | None) -> str:
    """From ϑ and its row, and from the worst rate if that was searched for."""
    if theta < alpha:
        text = (
            f"Do not trust this test. ϑ is below alpha, so its size is one: if the error variance "
            f"concentrates on row {row}, it rejects a true null almost surely."
        )
        if rate is not None and rate < worst_case.CONFIRMING:
            text += (
                " The simulated rates do not bear this out, so either it takes variances more "
                "extreme than those tried, or rounding has lowered ϑ."
            )
        return text
    if rate is None:
        return (
            "ϑ is not below alpha, so this check finds no fault. That guarantees nothing: the size "
            "may still be far above alpha."
        )
    if rate >= worst_case.failing_rate(alpha):
        return (
            "Do not trust this test. ϑ is not below alpha, but with the worst-case variances it "
            f"rejects a true null in {rate:.0%} of data sets, at least three times alpha."
        )
    return (
        "ϑ is not below alpha, and the worst-case rate is below three times alpha, so the test "
        "passes this check. That guarantees nothing: the search may have missed worse variances."
    )


def ranking(
    problem: Problem, laws: bootstrap.Laws, linear: LinearModel, alpha: float, draws: int | None
) -> pd.DataFrame:
    """From the highest ϑ down. Procedures whose assumption fails come last, with no ϑ."""
    procedures = list(PROCEDURES.values())
    with progress.stage("Screening the procedures"):
        found = bootstrap.size_diagnostic(problem, procedures, laws)
    violated = {
        each: problem.violated_assumption(each) for each in {p.covariance for p in procedures}
    }
    rows: list[tuple[object, ...]] = []
    for procedure, theta, row in zip(
        procedures, found.theta, linear.model.row_labels(found.case), strict=True
    ):
        if number := violated[procedure.covariance]:
            rows.append((procedure.code, None, None, None, f"Assumption {number} fails"))
        else:
            error = share_error(theta, draws) if draws else None
            said = "size one" if theta < alpha else "no fault found"
            rows.append((procedure.code, theta, error, row if theta < 1 else None, said))
    table = pd.DataFrame(
        rows, columns=["procedure", "theta", "theta_se", "theta_row", "verdict"], dtype=object
    )
    table = table.astype({"theta": float, "theta_se": float})
    return table.sort_values("theta", ascending=False, kind="stable", ignore_index=True)
