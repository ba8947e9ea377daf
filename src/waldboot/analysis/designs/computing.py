"""Tests each effect of a design, once the work is known to be within the limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from waldboot.analysis.designs.layout import Factor, Layout, combinations, shape
from waldboot.analysis.groups import level_check
from waldboot.analysis.numerics import binary_unit
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.settings import Settings
from waldboot.data import limits
from waldboot.data.account import Reading
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, Integers
from waldboot.methods.groups import catalogue, effects
from waldboot.methods.groups.batch import Batch, Conventions
from waldboot.methods.groups.hypotheses import Hypothesis
from waldboot.methods.groups.needs import Design

_MOST_MEANS = 1000  # cells × visits × responses, in a design with repeated measures
_MOST_OPERATIONS = 1e12  # about half an hour


@dataclass(frozen=True)
class Effect:
    """One main effect or interaction. `levels` is there if they were checked."""

    factors: tuple[str, ...]
    design: Design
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
    samples, cells, names = _arranged(layout)
    constant = np.array([np.ptp(each, axis=-1) == 0 for each in samples])
    if constant.all():
        raise InputError("There is nothing to resample: no response varies within any cell.")
    sizes = [each.shape[-1] for each in samples]
    conventions, found = Conventions(settings.alpha, settings.n_resamples), []
    for term, hypothesis in zip(terms, hypotheses, strict=True):
        design = Design(len(names), sizes, conventions, cells, names, constant, hypothesis)
        batch = Batch(samples, [], conventions, settings.resampler(), hypothesis=hypothesis)
        findings = Findings(settings, layout.rows, 0, Reading())
        for entry in map(catalogue.find, tests):
            if obstacle := entry.obstacle(design):
                findings.not_run[entry.name] = obstacle
            else:
                findings.attempt(entry.name, partial(entry.compute, batch))
        levels = None
        if level_runs and findings.tests:
            levels = level_check.actual_levels(batch, list(findings.tests), settings, level_runs)
        found.append(Effect(term, design, findings, levels))
    if not any(each.findings.tests for each in found):
        found[0].findings.require_a_test()
    return found


def _hypothesis(layout: Layout, term: Sequence[str]) -> Hypothesis:
    involved = [place for place, factor in enumerate(layout.factors) if factor.name in term]
    between, within = shape(layout.between), shape(layout.within)
    return effects.effect(between, within, len(layout.responses), involved)


def _check_work(
    layout: Layout, hypotheses: Sequence[Hypothesis], resamples: int, level_runs: int
) -> None:
    """A resample is a product with the data, and then the systems that MATS solves."""
    limits.check("runs", level_runs, limits.RESAMPLES)
    products = sum(each.size for each in layout.values) / 30
    solved = [
        each.columns * len(each.between) ** 3 if each.within is None else each.rank**3
        for each in hypotheses
        if not each.says_all_are_equal
    ]
    work = (len(hypotheses) * products + sum(solved)) * resamples * (1 + level_runs)
    advice = f"Use fewer resamples{' or runs' * bool(level_runs)}, or test fewer interactions."
    limits.check("operations", work, _MOST_OPERATIONS, advice)


def _arranged(layout: Layout) -> tuple[list[Array], list[str], list[str]]:
    """The samples (m, nᵢ) in units of their own, and the names of the cells and of the columns.

    Levels and subjects are sorted, so the resamples do not depend on how the table was written.
    """
    cells, visits = _sorted(layout.between), _sorted(layout.within)
    whole = np.concatenate(layout.values, axis=-1).reshape(len(layout.responses), -1)
    unit, origin = binary_unit(whole)[:, None, None], np.median(whole, axis=-1)[:, None, None]
    samples = []
    for cell in cells:
        values = (layout.values[cell][:, visits] - origin) / unit
        values = values.reshape(-1, values.shape[-1])
        samples.append(np.ascontiguousarray(values[:, np.lexsort(values)]))
    at = [f" at {each}" * bool(layout.within) for each in combinations(layout.within)]
    names = [response + at[visit] for response in layout.responses for visit in visits]
    labels = layout.cells
    return samples, [labels[cell] for cell in cells], names


def _sorted(factors: Sequence[Factor]) -> Integers:
    """The places of the combinations, in the order that sorting each factor's levels gives."""
    places = np.arange(math.prod(shape(factors))).reshape(shape(factors))
    return places[np.ix_(*(np.argsort(factor.levels) for factor in factors))].ravel()
