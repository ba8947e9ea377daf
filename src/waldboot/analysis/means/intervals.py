"""The intervals for one sample's locations, and for the difference between two samples."""

from dataclasses import replace

import numpy as np
import pandas as pd

from waldboot.analysis.means.batches import Batches
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.result.findings import Findings, interval_table
from waldboot.methods import intervals, ties
from waldboot.methods.arrays import Array
from waldboot.methods.groups import catalogue, needs, pairwise, t_intervals
from waldboot.methods.groups.batch import Batch
from waldboot.methods.quantiles import corrected_level
from waldboot.methods.reference_laws import t_quantile
from waldboot.methods.regions import WaldTest
from waldboot.methods.resampling import BootstrapSample

Found = dict[str, tuple[Array, intervals.Interval]]
_STEPS, _ROUNDS = 1000, 3  # of the search for an end, which they find to seven digits
_OF_TWO_SAMPLES = {"classical": "pooled", "bootstrap_cutoff": "bootstrap_pooled"}  # by their tests


def table(
    plan: Plan, batches: Batches, findings: Findings, answering: str | None
) -> pd.DataFrame | None:
    layout, single = plan.layout, len(plan.layout.responses) == 1
    if not plan.options.command.intervals or not (single or plan.null is not None):
        return None
    if layout.covariates:
        return None  # the adjusted difference is given as a contrast
    if plan.null is None:
        names = [" − ".join(layout.cells[group] for group in plan.order)]
        found = _in_units(_of_difference(batches.as_given, findings), layout.unit)
    else:
        names, found = layout.responses, _of_one_sample(plan, batches, findings)
    if single and answering and answering not in found and answering in catalogue.general_tests():
        found |= _in_units(_inverted(answering, batches.as_given, findings), layout.unit)
    ends = interval_table(names, found)
    if plan.null is not None:
        for column in ("estimate", "lower", "upper"):
            ends[column] += np.repeat(plan.null, len(found))
    return ends


def method_of(plan: Plan, table: pd.DataFrame, test: str) -> str | None:
    """Of the intervals that go with the test, if the table has any."""
    if len(plan.layout.responses) > 1:
        wanted = ["max_t", "student_t"] if plan.options.of_means else [test]
    elif plan.null is not None:
        wanted = ["student_t" if test == "classical" else test]
    else:
        wanted = [_OF_TWO_SAMPLES.get(test, test)]
    return next((name for name in wanted if name in set(table["method"])), None)


def _of_one_sample(plan: Plan, batches: Batches, findings: Findings) -> Found:
    """Several means get only the two kinds of t interval, so that the table stays short."""
    layout = plan.layout
    found: Found = {}
    of_means = plan.options.of_means
    if of_means:
        found |= _in_units(_of_means(plan, batches.unit_free, findings), layout.units[:, 0])
    if len(layout.responses) == 1 or not of_means:
        level = corrected_level(findings.alpha, 1, plan.conventions.n_resamples)
        located = _of_location(batches.as_given.resampled, level, findings)
        found |= _in_units(located, layout.unit)
    return found


def _of_means(plan: Plan, batch: Batch, findings: Findings) -> Found:
    means, outline, found = pairwise.Pairs.of(batch), plan.outline(), {}
    tested: Found = {}
    if outline.m == 1 and "recommended" in findings.tests:
        tested = _inverted("recommended", batch, findings)
    elif reason := needs.spread_in_each_group(outline) or needs.enough_resamples(outline):
        findings.not_run["max_t"] = reason
    else:
        found["max_t"] = means.interval(pairwise.max_t_cutoff(batch)[0])
    found["student_t"] = means.interval(-t_quantile(batch.alpha / 2, means.sizes[0] - 1))
    return tested | {
        name: (means.estimate[:, 0], intervals.Interval(each.lower[:, 0], each.upper[:, 0]))
        for name, each in found.items()
    }


def _inverted(name: str, batch: Batch, findings: Findings) -> Found:
    """The values of a single mean or difference that the test keeps, on its own resamples.

    The test may allow for skewness, so each end is searched for by itself, from the outside in.
    A shift leaves the resampled law as it is, so only the statistic is computed again.
    """
    means, resampled = pairwise.Pairs.of(batch), findings.distances.get(name)
    batch = replace(batch, conventions=replace(batch.conventions, n_resamples=2))
    far_to_near = np.concatenate([np.geomspace(1e9, 1e-3, _STEPS - 1), [0]])
    t = np.array([far_to_near, -far_to_near])
    for _ in range(_ROUNDS):
        shifted = replace(batch, shifts=t.reshape(-1, 1, 1) * means.se - means.estimate)
        test = catalogue.find(name).compute(shifted)
        if resampled:
            test = WaldTest(test.statistic, resampled.law)
        kept = ~ties.rejects(test).reshape(t.shape)
        kept[:, 0], kept[:, -1] = False, True
        last_out, first_in = (t[[0, 1], kept.argmax(axis=1) - back] for back in (1, 0))
        t = np.linspace(last_out, first_in, _STEPS, axis=1)
    estimate, se = means.estimate[0], means.se[0]
    return {name: (estimate, intervals.Interval(*(estimate - end * se for end in t[:, -1])))}


def _in_units(found: Found, unit: Array | float) -> Found:
    return {
        name: (estimate * unit, intervals.Interval(each.lower * unit, each.upper * unit))
        for name, (estimate, each) in found.items()
    }


def _of_difference(batch: Batch, findings: Findings) -> Found:
    groups, alpha, level = batch.means, batch.alpha, batch.level("pooled")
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
    found = {name: (groups.contrasts, each) for name, each in of_means.items()}
    found |= _of_location(batch.resampled, level, findings)
    findings.explain_levels(found, 0.0, level)
    return found


def _of_location(sample: BootstrapSample, level: float, findings: Findings) -> Found:
    count = intervals.shorth_count(findings.alpha, sample.n_resamples)
    located = {
        "shorth": intervals.shorth_interval(sample, count),
        "prediction_region": intervals.prediction_interval(sample, level),
        "bickel_ren": intervals.bickel_ren_interval(sample, level),
    }
    inverted = findings.distances if sample.dimension == 1 else {}
    return {
        name: (sample.estimate, ties.settled(each, 0.0, inverted.get(name)))
        for name, each in located.items()
    }
