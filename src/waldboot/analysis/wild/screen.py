"""The ϑ of every wild bootstrap procedure on a user's design."""

import pandas as pd

from waldboot.analysis.linear.model import LinearModel
from waldboot.analysis.numerics import share_error
from waldboot.methods.wild import bootstrap
from waldboot.methods.wild.problem import Problem
from waldboot.methods.wild.procedures import PROCEDURES


def ranking(
    problem: Problem, laws: bootstrap.Laws, linear: LinearModel, alpha: float, draws: int | None
) -> pd.DataFrame:
    """From the highest ϑ down. Procedures whose assumption fails come last, with no ϑ."""
    procedures = list(PROCEDURES.values())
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
