"""Computes the tests, intervals and levels of a group analysis."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from waldboot.analysis import ties
from waldboot.analysis.groups import level_check
from waldboot.analysis.groups.checking import Plan
from waldboot.analysis.groups.samples import Samples
from waldboot.analysis.numerics import most_dependent
from waldboot.analysis.result.findings import CannotRun, Findings, interval_table
from waldboot.methods import intervals, resampling
from waldboot.methods.arrays import Array, SingularError
from waldboot.methods.groups import catalogue, t_intervals
from waldboot.methods.groups.batch import Batch
from waldboot.methods.groups.locations import Mean
from waldboot.methods.regions import WaldTest

_MANY_RESPONSES = 1000


@dataclass(frozen=True)
class Computed:
    findings: Findings
    intervals: pd.DataFrame | None
    levels: pd.DataFrame | None


def compute(plan: Plan) -> Computed:
    samples, choices, settings = plan.samples, plan.choices, plan.choices.settings
    batch = _batch(plan)
    findings = Findings(settings, sum(samples.sizes), samples.dropped, samples.reading)
    fixed = choices.dispersion_name in ("identity", "given")
    narrow = _narrowed(batch) if choices.dispersion_name == "identity" else batch
    for name, obstacle in plan.obstacles.items():
        if obstacle:
            findings.not_run[name] = obstacle
        else:
            entry = catalogue.find(name)
            unit = (
                samples.unit if entry.in_squared_units or (fixed and entry.follows_choices) else 1.0
            )
            data = narrow if entry.follows_choices else batch
            findings.attempt(name, partial(_explained, entry, data, samples), unit)
    findings.require_a_test()

    difference = levels = None
    if choices.layout == "two_sample" and len(samples.responses) == 1:
        name = " − ".join(samples.labels[group] for group in plan.order)
        difference = interval_table([name], _intervals(batch, findings), samples.unit)
    if choices.level_runs:
        levels = level_check.actual_levels(
            batch, list(findings.tests), settings, choices.level_runs
        )
    return Computed(findings, difference, levels)


def _batch(plan: Plan) -> Batch:
    """The data about an origin of their own and in a power of two, so that any magnitude works."""
    samples = plan.samples
    counts = [plan.choices.settings.weights(resampling.counts, n) for n in samples.sizes]
    origin = samples.values[plan.order[-1]][:, :1] if plan.null is None else plan.null[:, None]
    scaled = [(samples.values[group] - origin) / samples.unit for group in plan.order]
    return Batch(
        scaled,
        [counts[group] for group in plan.order],
        plan.conventions,
        plan.choices.settings.resampler(),
    )


def _narrowed(batch: Batch) -> Batch:
    """Very many responses, rotated into as many as there are rows.

    That keeps every Euclidean distance between means, and so the tests with C = I, while the
    resampled means take a small part of the memory.
    """
    m, n = len(batch.samples[0]), sum(each.shape[-1] for each in batch.samples)
    if m <= max(n, _MANY_RESPONSES) or batch.conventions.location != Mean():
        return batch
    basis = np.linalg.qr(np.concatenate(batch.samples, axis=-1)).Q
    return replace(batch, samples=[basis.T @ each for each in batch.samples])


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


def _intervals(batch: Batch, findings: Findings) -> dict[str, tuple[Array, intervals.Interval]]:
    groups, sample = batch.means, batch.resampled
    alpha, level = batch.alpha, batch.level("pooled")
    of_means = {
        "pooled": t_intervals.pooled_interval(groups, alpha),
        "bootstrap_pooled": ties.settled(
            intervals.bickel_ren_interval(batch.resampled_means, level),
            0.0,
            findings.distances.get("bootstrap_cutoff"),
        ),
    }
    if sum(groups.sizes) > 4:
        of_means["modified_pooled"] = t_intervals.modified_pooled_interval(groups, alpha)
    else:
        findings.not_run["modified_pooled"] = "four rows leave it no degrees of freedom"
    of_means["welch"] = t_intervals.welch_interval(
        groups, alpha, whole_df=batch.conventions.whole_df
    )
    located = {
        "shorth": intervals.shorth_interval(
            sample, intervals.shorth_count(alpha, sample.n_resamples)
        ),
        "prediction_region": intervals.prediction_interval(sample, level),
        "bickel_ren": intervals.bickel_ren_interval(sample, level),
    }
    found = {name: (groups.contrasts, each) for name, each in of_means.items()}
    for name, each in located.items():
        found[name] = sample.estimate, ties.settled(each, 0.0, findings.distances.get(name))
    findings.explain_levels(found, 0.0, level)
    return found
