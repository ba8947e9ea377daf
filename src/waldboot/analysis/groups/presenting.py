"""The result of a group analysis: its tables, remarks and plots."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from waldboot.analysis.groups import answering, pairs, remarks
from waldboot.analysis.groups.checking import Plan
from waldboot.analysis.groups.choices import Choices
from waldboot.analysis.groups.computing import Computed
from waldboot.analysis.result import panels
from waldboot.analysis.result.base import Result
from waldboot.analysis.result.panels import (
    MOST_RESPONSES,
    Panel,
    Rows,
    response_and_residuals,
    wrapped,
)
from waldboot.analysis.samples import Samples
from waldboot.methods.arrays import Array

_TITLES = {
    "one_sample": "One-sample tests",
    "two_sample": "Two-sample tests",
    "manova": "One-way MANOVA",
    "anova": "One-way ANOVA",
}


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class GroupResult(Result):
    """What `manova`, `two_sample`, `anova` and `one_sample` return. It has all that `Result` has.

    Attributes
    ----------
    responses, sizes, reference
        The names of the responses, each group's number of rows, and the reference group.
    null
        For one sample, the value against which each response is tested.
    location, dispersion
        What the PR and BR tests compare, and by which matrix.
    covariance_test
        The `statistic`, `df` and `p_value` of Box's M, if each group's covariance matrix has an
        inverse. It describes how far those matrices differ, and no test is chosen by it.
    pairwise
        On request, a row for each `response`, pair of groups and `method`. It has the `estimate`
        of the mean of `group` less that of `minus`, its `se`, the simultaneous interval from
        `lower` to `upper`, the adjusted `p_value`, whether to `reject`, and the `standardized`
        difference with its interval.
    intervals
        For one sample, and for `two_sample` with one response, a row for each `parameter` and
        `method`.
    levels
        After `check_level`, how often each test rejected a true null.
    estimates
        The location and standard deviation of each response in each group.

    Examples
    --------
    >>> import waldboot
    >>> result = waldboot.manova("examples/seedlings.csv", "soil", rng=1)
    >>> result.sizes
    {'clay': 45, 'loam': 45, 'sand': 15}
    >>> result.covariance_test["df"]
    12
    """

    responses: list[str]
    sizes: dict[str, int] | None
    reference: str | None
    null: list[float] | None
    location: str
    dispersion: str
    covariance_test: dict[str, float] | None = None
    pairwise: pd.DataFrame | None = None
    intervals: pd.DataFrame | None
    levels: pd.DataFrame | None
    estimates: pd.DataFrame


def present(plan: Plan, computed: Computed) -> GroupResult:
    samples, choices, findings = plan.samples, plan.choices, computed.findings
    remarks.explain(findings, samples, choices, plan.reference)
    remarks.warn_of_sizes(findings, samples, choices)
    several = len(samples.labels) > 1
    return GroupResult(
        title=_TITLES[choices.layout],
        responses=samples.responses,
        sizes=dict(zip(samples.labels, samples.sizes, strict=True)) if several else None,
        reference=plan.reference if several else None,
        null=None if plan.null is None else plan.null.tolist(),
        location=choices.location_name,
        dispersion=choices.dispersion_name,
        recommended=computed.recommended,
        answer=answering.answer(plan, computed),
        covariance_test=computed.covariance_test,
        pairwise=computed.pairwise,
        intervals=computed.intervals,
        levels=computed.levels,
        estimates=_estimates(samples, choices),
        _panels=[
            *pairs.panels(computed.pairwise, findings.alpha),
            *_panels(samples, plan.null),
            *panels.distances(findings.distances),
        ],
        **findings.fields(),
    )


def _estimates(samples: Samples, choices: Choices) -> pd.DataFrame:
    parts = [
        pd.DataFrame(
            {
                "response": samples.responses,
                "group": label,
                "estimate": choices.location.estimate(values)[:, 0],
                "sd": (values / samples.units).std(axis=-1, ddof=1) * samples.units[:, 0],
            }
        )
        for label, values in zip(samples.labels, samples.values, strict=True)
    ]
    table = pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)
    return table if len(parts) > 1 else table.drop(columns="group")


def _panels(samples: Samples, null: Array | None) -> Rows:
    rows = []
    for index, name in enumerate(samples.responses[:MOST_RESPONSES]):
        values = [each[index].copy() for each in samples.values]
        if null is not None:
            rows.append([Panel("histogram", (values[0], name, {"Null value": null[index]}))])
            continue
        response = np.concatenate(values)
        residuals = response - np.repeat([each.mean() for each in values], samples.sizes)
        spread = Panel("distributions", (values, samples.labels, name))
        rows.append([spread, *response_and_residuals(name, response, residuals, [])])
    return rows if null is None else wrapped([panel for [panel] in rows])
