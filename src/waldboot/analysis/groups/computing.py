"""Computes the tests, intervals and levels of a group analysis."""

from dataclasses import dataclass
from functools import partial
from typing import cast

import numpy as np
import pandas as pd

from waldboot.analysis import level_check
from waldboot.analysis.groups import intervals, pairs
from waldboot.analysis.groups.batches import Batches
from waldboot.analysis.groups.checking import Plan
from waldboot.analysis.numerics import most_dependent
from waldboot.analysis.result.findings import CannotRun, Findings
from waldboot.analysis.samples import Samples
from waldboot.methods.arrays import SingularError
from waldboot.methods.groups import catalogue, needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.box import box_m
from waldboot.methods.reference_laws import ChiSquareLaw
from waldboot.methods.regions import WaldTest


@dataclass(frozen=True)
class Computed:
    """`recommended` names the test that gives the answer, if any can."""

    findings: Findings
    recommended: str | None
    covariance_test: dict[str, float] | None
    intervals: pd.DataFrame | None
    pairwise: pd.DataFrame | None
    levels: pd.DataFrame | None


def compute(plan: Plan) -> Computed:
    samples, choices, settings = plan.samples, plan.choices, plan.choices.settings
    batches = Batches(plan)
    findings = Findings(settings, sum(samples.sizes), samples.dropped, samples.reading)
    for name in choices.tests:
        _attempt(name, plan, batches, findings)
    recommended = _first_that_runs(plan, batches, findings)
    findings.require_a_test()

    ends, levels = intervals.table(plan, batches, findings), None
    compared = pairs.table(plan, batches, findings) if choices.pairwise else None
    if choices.level_runs:
        added = (name for name in findings.tests if name not in choices.usual_tests)
        apart = {name: batches.of(name) for name in added}
        levels = level_check.actual_levels(
            batches.as_given, list(findings.tests), settings, choices.level_runs, apart
        )
    return Computed(findings, recommended, _covariance_test(plan, batches), ends, compared, levels)


def _attempt(name: str, plan: Plan, batches: Batches, findings: Findings) -> None:
    entry = catalogue.find(name)
    if obstacle := entry.obstacle(plan.design):
        findings.not_run[name] = obstacle
        return
    fixed = entry.follows_choices and plan.choices.dispersion_name in ("identity", "given")
    unit = plan.samples.unit if entry.in_squared_units or fixed else 1.0
    findings.attempt(name, partial(_explained, entry, batches.of(name), plan.samples), unit)


def _first_that_runs(plan: Plan, batches: Batches, findings: Findings) -> str | None:
    for name in plan.choices.candidates:
        if name not in plan.choices.tests and not catalogue.find(name).obstacle(plan.design):
            _attempt(name, plan, batches, findings)
        if name in findings.tests:
            return name
    return None


def _covariance_test(plan: Plan, batches: Batches) -> dict[str, float] | None:
    """Box's M, if each group's covariance matrix has an inverse."""
    wanted = needs.several_groups, needs.per_group_inverse, needs.spread_in_each_group
    if any(need(plan.design) for need in wanted):
        return None
    try:
        test = box_m(batches.unit_free.means, plan.conventions.alpha)
    except SingularError:
        return None
    df = int(cast(ChiSquareLaw, test.law).df)
    return {"statistic": float(test.statistic), "df": df, "p_value": float(test.p_value)}


def _explained(entry: catalogue.Entry, batch: Batch, samples: Samples) -> WaldTest:
    """The test, or the column that makes its matrix singular."""
    try:
        return entry.compute(batch)
    except SingularError as error:
        if len(samples.responses) <= sum(samples.sizes):
            centred = [each - each.mean(axis=-1, keepdims=True) for each in samples.values]
            if column := most_dependent(np.concatenate(centred, axis=-1)):
                name = samples.responses[column]
                raise CannotRun(
                    f"{error}, as the column '{name}' (nearly) follows from those before it"
                ) from None
        raise
