"""From a plan to the tests of each effect, their actual levels, and the intervals."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import numpy as np
import pandas as pd

from waldboot.analysis import level_check
from waldboot.analysis.means import contrasts, intervals, magnitudes, rare_events
from waldboot.analysis.means.batches import Batches
from waldboot.analysis.means.contrasts import FamilyResult
from waldboot.analysis.means.layout import Layout
from waldboot.analysis.means.plan import Effect, Plan
from waldboot.analysis.numerics import binary_unit, most_dependent
from waldboot.analysis.result.findings import CannotRun, Findings
from waldboot.data.account import Reading
from waldboot.errors import InputError
from waldboot.methods.arrays import Flags, SingularError
from waldboot.methods.groups import catalogue, needs
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.contrasts import box_m
from waldboot.methods.reference_laws import ChiSquareLaw
from waldboot.methods.regions import WaldTest
from waldboot.presentation import progress

_ROUNDING = 1e-14  # as a share of the largest value


@dataclass(frozen=True)
class Tested:
    """One effect. `answering` names the test that gives its answer, if any can."""

    effect: Effect
    findings: Findings
    answering: str | None
    levels: pd.DataFrame | None = None

    @property
    def rejects(self) -> bool | None:
        return self.findings.tests[self.answering].reject if self.answering else None


@dataclass(frozen=True)
class Computed:
    """`crossings` are the interactions over which the contrasts average."""

    tested: list[Tested]
    covariance_test: dict[str, float] | None
    intervals: pd.DataFrame | None
    compared: list[FamilyResult]
    crossings: list[Tested]
    contrast_levels: pd.DataFrame | None = None


def compute(plan: Plan) -> Computed:
    """All effects are tested on the same resamples, so none depends on which others are asked."""
    options, batches = plan.options, Batches(plan)
    with progress.stage("Testing"):
        tested = [_tested(effect, plan, batches) for effect in progress.steps(plan.effects)]
        crossings = [_crossing(effect, tested, plan, batches) for effect in plan.crossings]
    first = tested[0].findings
    if plan.has_primary and not any(each.answering for each in tested):
        name = plan.candidates[0]
        raise InputError(f"The primary test '{name}' cannot run, since {first.not_run[name]}.")
    if not any(each.findings.tests for each in tested):
        first.require_a_test()
    with progress.stage("Finding the intervals"):
        ends = intervals.table(plan, batches, first, tested[0].answering)
        compared = contrasts.compare(plan, plan.family, batches, first) if plan.family else []
    levels = None
    if options.level_runs:
        with progress.stage("Checking levels"):
            tested = [_with_levels(each, plan, batches) for each in progress.steps(tested)]
            levels = _contrast_levels(plan, batches) if compared else None
    return Computed(tested, _covariance_test(plan, batches), ends, compared, crossings, levels)


def _tested(effect: Effect, plan: Plan, batches: Batches) -> Tested:
    layout, outline = plan.layout, plan.outline(effect)
    findings = Findings(plan.options.settings, layout.rows, 0, Reading())
    flat = _flat(layout, effect, batches)

    def obstacle(name: str) -> str | None:
        entry = plan.entry(name)
        return _lack_of_spread(entry, effect, flat, layout) or entry.obstacle(outline)

    def attempt(name: str) -> None:
        entry = plan.entry(name)
        fixed = entry.follows_choices and plan.options.fixed_dispersion
        unit = layout.unit if entry.in_squared_units or fixed else 1.0
        with progress.stage(entry.title):
            batch = batches.of(name, effect)
            findings.attempt(name, partial(_explained, entry, batch, layout), unit)

    for name in progress.steps(plan.tests, alike=False):
        if reason := obstacle(name):
            findings.not_run[name] = reason
        else:
            attempt(name)
    for name in plan.candidates:
        if name not in plan.tests and not obstacle(name):
            attempt(name)
        if name in findings.tests:
            return Tested(effect, findings, rare_events.answering(plan, findings, name))
    return Tested(effect, findings, None)


def _crossing(effect: Effect, tested: Sequence[Tested], plan: Plan, batches: Batches) -> Tested:
    """If the formula does not ask for it, it gets only the test that answers."""
    same = (each for each in tested if set(each.effect.factors) == set(effect.factors))
    return next(same, None) or _tested(effect, replace(plan, tests=[]), batches)


def _with_levels(tested: Tested, plan: Plan, batches: Batches) -> Tested:
    names = (name for name in tested.findings.tests if name != rare_events.FISHER)
    simulated = {name: batches.whole(name, tested.effect) for name in names}
    if not simulated:
        return tested
    together, options = set(plan.usual) - {"recommended"}, plan.options
    levels = level_check.actual_levels(simulated, together, options.settings, options.level_runs)
    return replace(tested, levels=levels)


def _contrast_levels(plan: Plan, batches: Batches) -> pd.DataFrame | None:
    """Equivalence is two one-sided tests, so it errs no more often than the worse of them."""
    if (family := plan.family) is None or family.only_pairwise:
        return None
    sides = ["greater", "less"] if family.of_equivalence else [family.alternative]
    batch, weights, _ = batches.of_contrasts(family.weights)
    options = plan.options
    return level_check.of_contrasts(batch, weights, sides, options.settings, options.level_runs)


def _flat(layout: Layout, effect: Effect, batches: Batches) -> Flags:
    """Which of the effect's combinations of visits vary by rounding alone, (responses, ·)."""
    if (within := effect.hypothesis.within) is None:
        return np.zeros((len(layout.responses), 1), dtype=bool)
    cells = batches.by_label(effect).samples
    spread = np.max([np.ptp(within @ each, axis=-1) for each in cells], axis=0)
    whole = layout.by_response()
    rounding = _ROUNDING * np.abs(whole).max(axis=-1) / binary_unit(whole)
    return spread.reshape(len(whole), -1) <= rounding[:, None]


def _lack_of_spread(
    entry: catalogue.Entry, effect: Effect, flat: Flags, layout: Layout
) -> str | None:
    if flat.all(axis=1).any():
        name = layout.responses[flat.all(axis=1).argmax()]
        what = "changes" if effect.hypothesis.repeated else "means"
        return f"the subjects of a group do not differ in their {what} of '{name}' over the visits"
    if flat.any() and needs.per_group_inverse in entry.needs:
        return "the covariance matrix of the contrasts is singular"
    return None


def _explained(entry: catalogue.Entry, batch: Batch, layout: Layout) -> WaldTest:
    """The test, or the response that makes its matrix singular."""
    try:
        return entry.compute(batch)
    except (FloatingPointError, OverflowError) as error:
        raise CannotRun(magnitudes.obstacle(layout) or error) from None
    except SingularError as error:
        if reason := magnitudes.obstacle(layout):
            raise CannotRun(reason) from None
        if not layout.within and len(layout.responses) <= sum(layout.sizes):
            centred = [each - each.mean(axis=-1, keepdims=True) for each in layout.values]
            if column := most_dependent(np.concatenate(centred, axis=-1)):
                name = layout.responses[column]
                raise CannotRun(
                    f"{error}, as the column '{name}' (nearly) follows from those before it"
                ) from None
        raise


def _covariance_test(plan: Plan, batches: Batches) -> dict[str, float] | None:
    """Box's M for groups that were named without a formula, if each covariance has an inverse."""
    wanted = needs.several_groups, needs.per_group_inverse, needs.spread_in_each_group
    if (
        plan.options.command.by_formula
        or plan.layout.covariates
        or any(need(plan.outline()) for need in wanted)
    ):
        return None
    try:
        test = box_m(batches.unit_free.means, plan.conventions.alpha)
    except SingularError:
        return None
    df = int(cast(ChiSquareLaw, test.law).df)
    return {"statistic": float(test.statistic), "df": df, "p_value": float(test.p_value)}
