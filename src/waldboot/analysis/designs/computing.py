"""Tests each effect of a design, once the work is known to be within the limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from waldboot.analysis import level_check
from waldboot.analysis.designs.layout import Factor, Layout, combinations, shape
from waldboot.analysis.numerics import binary_unit
from waldboot.analysis.progress import Progress
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.samples import Samples
from waldboot.analysis.settings import Settings
from waldboot.data import limits
from waldboot.data.account import Reading
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, Flags, Integers
from waldboot.methods.groups import catalogue, needs
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.hypotheses import Hypothesis, effect
from waldboot.methods.groups.needs import Outline

_MOST_MEANS = 1000  # cells × visits × responses, in a design with repeated measures
_MOST_FITTED = 200  # about as many means as the parametric Wald bootstrap will fit
_MOST_OPERATIONS = 3e11  # about half an hour
_ROUNDING = 1e-14  # as a share of the largest value


@dataclass(frozen=True)
class Effect:
    """One main effect or interaction. `levels` is there if they were checked."""

    factors: tuple[str, ...]
    samples: Samples
    design: Outline
    findings: Findings
    levels: pd.DataFrame | None

    @property
    def name(self) -> str:
        return ":".join(self.factors)


def compute(
    layout: Layout,
    terms: Sequence[tuple[str, ...]],
    tests: Sequence[str],
    settings: Settings,
    level_runs: int,
) -> list[Effect]:
    """All effects are tested on the same resamples, so none depends on which others are asked."""
    means = len(layout.values) * len(layout.responses) * math.prod(shape(layout.within))
    limits.check_replicates(means, settings.n_resamples)
    if layout.within:
        limits.check("means (cells × visits × responses)", means, _MOST_MEANS)
    hypotheses = [_hypothesis(layout, term) for term in terms]
    _check_work(layout, hypotheses, settings.n_resamples, level_runs)
    samples = _arranged(layout)
    if samples.constant.all():
        raise InputError("There is nothing to resample: no response varies within any cell.")
    conventions, found = Conventions(settings.alpha, settings.n_resamples), []
    m, labels, progress = len(samples.responses), samples.labels, Progress()
    for number, (term, hypothesis) in enumerate(zip(terms, hypotheses, strict=True), start=1):
        progress.report(f"Effect {number} of {len(terms)}", always=level_runs > 0)
        design = Outline(
            m, samples.sizes, conventions, labels, samples.responses, samples.constant, hypothesis
        )
        batch = Batch(samples.values, [], conventions, settings.resampler(), hypothesis=hypothesis)
        findings, flat = Findings(settings, layout.rows, 0, Reading()), _flat(layout, batch)
        for entry in map(catalogue.find, tests):
            if obstacle := _obstacle(entry, design, flat, layout):
                findings.not_run[entry.name] = obstacle
            else:
                findings.attempt(entry.name, partial(entry.compute, batch))
        levels = None
        if level_runs and findings.tests:
            apart = {"recommended": batch}
            levels = level_check.actual_levels(
                batch, [*findings.tests], settings, level_runs, apart
            )
        found.append(Effect(term, samples, design, findings, levels))
    if not any(each.findings.tests for each in found):
        found[0].findings.require_a_test()
    return found


def _flat(layout: Layout, batch: Batch) -> Flags:
    """Which of the effect's combinations of visits vary by rounding alone, (responses, ·)."""
    if batch.hypothesis is None or (within := batch.hypothesis.within) is None:
        return np.zeros((len(layout.responses), 1), dtype=bool)
    spread = np.max([np.ptp(within @ each, axis=-1) for each in batch.samples], axis=0)
    whole = _by_response(layout)
    rounding = _ROUNDING * np.abs(whole).max(axis=-1) / binary_unit(whole)
    return spread.reshape(len(whole), -1) <= rounding[:, None]


def _obstacle(entry: catalogue.Entry, design: Outline, flat: Flags, layout: Layout) -> str | None:
    if flat.all(axis=1).any():
        name = layout.responses[flat.all(axis=1).argmax()]
        what = "changes" if design.tested.repeated else "means"
        return f"the subjects of a group do not differ in their {what} of '{name}' over the visits"
    if flat.any() and needs.per_group_inverse in entry.needs:
        return "the covariance matrix of the contrasts is singular"
    reason = entry.obstacle(design)
    if reason and design.tested.repeated:
        return reason.replace("responses needs", "contrasts needs")
    return reason


def _hypothesis(layout: Layout, term: Sequence[str]) -> Hypothesis:
    involved = [place for place, factor in enumerate(layout.factors) if factor.name in term]
    between, within = shape(layout.between), shape(layout.within)
    return effect(between, within, len(layout.responses), involved)


def _check_work(
    layout: Layout, hypotheses: Sequence[Hypothesis], resamples: int, level_runs: int
) -> None:
    """A resample is a product with the data, and then the systems that the statistics solve."""
    limits.check("runs", level_runs, limits.RESAMPLES)
    products = sum(each.size for each in layout.values) / 30
    solved = [
        each.columns * len(each.between) ** 3 if each.within is None else each.rank**3
        for each in hypotheses
        if not each.says_all_are_equal
    ]
    allowed = (len(layout.values) * each.columns - each.rank for each in hypotheses)
    solved += [min(count, _MOST_FITTED) ** 3 // 4 for count in allowed]
    work = (len(hypotheses) * products + sum(solved)) * resamples * (1 + level_runs)
    advice = f"Use fewer resamples{' or runs' * bool(level_runs)}, or test fewer interactions."
    limits.check("operations", work, _MOST_OPERATIONS, advice)


def _arranged(layout: Layout) -> Samples:
    """The cells as groups, with a column for each response and visit, in units of their own.

    Levels and subjects are sorted, so the resamples do not depend on how the table was written.
    """
    cells, visits = _sorted(layout.between), _sorted(layout.within)
    whole = _by_response(layout)
    unit, origin = binary_unit(whole)[:, None, None], np.median(whole, axis=-1)[:, None, None]
    samples = []
    for cell in cells:
        values = (layout.values[cell][:, visits] - origin) / unit
        values = values.reshape(-1, values.shape[-1])
        samples.append(np.ascontiguousarray(values[:, np.lexsort(values)]))
    at = [f" at {each}" * bool(layout.within) for each in combinations(layout.within)]
    names = [response + at[visit] for response in layout.responses for visit in visits]
    labels = layout.cells
    return Samples([labels[cell] for cell in cells], names, samples, layout.dropped, layout.reading)


def _by_response(layout: Layout) -> Array:
    return np.concatenate(layout.values, axis=-1).reshape(len(layout.responses), -1)


def _sorted(factors: Sequence[Factor]) -> Integers:
    """The places of the combinations, in the order that sorting each factor's levels gives."""
    places = np.arange(math.prod(shape(factors))).reshape(shape(factors))
    return places[np.ix_(*(np.argsort(factor.levels) for factor in factors))].ravel()
