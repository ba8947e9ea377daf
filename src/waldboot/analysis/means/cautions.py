"""The cautions of an answer. They follow from the data and the test, whatever the command."""

from collections.abc import Sequence

import numpy as np
import scipy

from waldboot.analysis.means.layout import Layout
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.means.tests import Tested
from waldboot.analysis.result.findings import Findings
from waldboot.methods.arrays import Array, Flags
from waldboot.methods.groups import needs
from waldboot.presentation.wording import counted, listed

_TINY_GROUP = 8  # rows: the smallest in the study `comparison`
_SMALL_GROUP = 50
_LARGE_SPREAD = 1.5  # times the standard deviation of the other groups
_SKEWED = 0.8


def cautions(plan: Plan, tested: Sequence[Tested], findings: Findings) -> list[str]:
    layout = plan.layout
    said = [*_of_subjects(layout), *_of_sizes(layout), *_of_constants(layout)]
    said += _of_separation(layout)
    if plan.options.of_means:
        said += _of_skewness(layout)
    if tested[0].answering == "bickel_ren":
        said += _of_regions(plan, findings)
    for each in tested:
        whose = f"For {each.effect.name}: " if len(tested) > 1 else ""
        said += [whose + caution for caution in _of_level(each)]
    return said + _of_interactions(tested)


def _of_subjects(layout: Layout) -> list[str]:
    if not (layout.within and layout.dropped):
        return []
    return [f"This leaves out {counted(layout.dropped, 'row')} of incomplete subjects."]


def _of_sizes(layout: Layout) -> list[str]:
    smallest = int(np.argmin(layout.sizes))
    if (n := layout.sizes[smallest]) >= _TINY_GROUP:
        return []
    whose = f"Group '{layout.cells[smallest]}' has" if layout.between else "There are"
    return [f"{whose} only {n} {layout.case}s. With so few, no test is sure to hold its level."]


def _of_constants(layout: Layout) -> list[str]:
    flat = layout.constant & ~layout.constant.all(axis=0)
    if not flat.any():
        return []
    group, response = np.argwhere(flat)[0]
    return [
        f"'{layout.columns[response]}' is constant in group '{layout.cells[group]}', so its "
        "value there counts as free of error. If other values could have occurred, the p-value "
        "may be far too small."
    ]


def _of_separation(layout: Layout) -> list[str]:
    """A response that varies only between the groups, which a stand-in can overlook."""
    firsts = np.array([each[:, 0] for each in layout.values])
    apart = layout.constant.all(axis=0) & (firsts != firsts[0]).any(axis=0)
    if not apart.any():
        return []
    return [
        f"'{layout.columns[apart.argmax()]}' is constant within every group but differs between "
        "them. This test can miss that difference among the other responses."
    ]


def _of_regions(plan: Plan, findings: Findings) -> list[str]:
    outline, matrix, said, on = plan.outline(), plan.options.dispersion_name, [], []
    fixed = matrix in ("identity", "given")
    if outline.m > 1 and fixed:
        on.append("the units of the responses")
    if outline.groups > 2 and (fixed or matrix == "diagonal"):
        on.append("the reference group")
    if on:
        said.append(
            f"This p-value depends on {' and on '.join(on)}. With the bootstrap dispersion matrix "
            "it does not."
        )
    if not fixed:
        said += findings.resampling_warnings
    elif reason := needs.enough_resamples(outline):
        said.append(f"This test cannot hold its level, since {reason}.")
    return said


def _of_interactions(tested: Sequence[Tested]) -> list[str]:
    rejected = [
        set(each.effect.factors)
        for each in tested
        if each.answering and each.findings.tests[each.answering].reject
    ]
    effects = (each.effect for each in tested)
    averaged = [each.name for each in effects if any(set(each.factors) < it for it in rejected)]
    if not averaged:
        return []
    answers, are = ("answers", "are") if len(averaged) > 1 else ("answer", "is")
    return [
        f"Given the interaction, the {answers} for {listed(averaged)} {are} about an average of "
        "effects that differ. Look at the profile plot."
    ]


def _of_level(tested: Tested) -> list[str]:
    if tested.levels is None or tested.answering is None:
        return []
    row = tested.levels.set_index("test").loc[tested.answering].to_dict()
    if row["verdict"] not in ("liberal", "conservative"):
        return []
    return [
        f"In the level check this test rejected a true null in {row['actual_level']:.1%} of the "
        f"runs, so its p-value is too {'small' if row['verdict'] == 'liberal' else 'large'}."
    ]


def _of_skewness(layout: Layout) -> list[str]:
    """Where a small group decides the error of a comparison, nothing cancels its skewness.

    A small sample often hides its own long tail, so skewness of all the groups together counts too.
    """
    sizes = np.array(layout.sizes)
    small = (sizes < _SMALL_GROUP) & (sizes <= sizes.mean())
    if not small.any():
        return []
    moments = [_moments((each - each[:, :1]) / layout.units) for each in layout.values]
    variances, skewness = map(np.array, zip(*moments, strict=True))
    together = _beyond_chance(np.average(skewness, axis=0, weights=sizes), sizes.sum())
    for group in sorted(np.flatnonzero(small), key=lambda each: sizes[each]):
        own = _beyond_chance(skewness[group], sizes[group], small.sum())
        found = (together | own) & (variances[group] > 0)
        if len(sizes) > 1:
            others = np.delete(sizes - 1, group) @ np.delete(variances, group, axis=0)
            others /= np.delete(sizes - 1, group).sum()
            found &= variances[group] >= _LARGE_SPREAD**2 * others
        if found.any():
            names = listed((f"'{layout.columns[each]}'" for each in np.flatnonzero(found)), 3)
            count = counted(sizes[group], layout.case)
            where = f"there are only {count}"
            if len(sizes) > 1:
                where = f"group '{layout.cells[group]}' is small ({count}) with a large spread"
            return [
                f"The values of {names} are skewed, and {where}. On such data any test of means "
                "can reject too often, so do not rely on a p-value just below the level."
            ]
    return []


def _moments(values: Array) -> tuple[Array, Array]:
    """Each row's variance and its skewness, which is 0 if it has none."""
    n, centred = values.shape[-1], values - values.mean(axis=-1, keepdims=True)
    variance = np.vecdot(centred, centred) / (n - 1)
    centred /= np.sqrt(np.where(variance > 0, variance, 1))[:, None]
    cubes = np.vecdot(centred**2, centred)
    return variance, cubes * n / ((n - 1) * (n - 2)) if n > 2 else np.zeros_like(cubes)


def _beyond_chance(skewness: Array, n: int, groups: int = 1) -> Flags:
    """Marked, and more than so many groups of normal responses show in 5% of data sets."""
    if n < 4:
        return np.zeros(len(skewness), dtype=bool)
    error = np.sqrt(6 * n / (n - 2) * (n - 1) / (n + 1) / (n + 3))
    z = -scipy.special.ndtri(0.025 / (len(skewness) * groups))
    return np.abs(skewness) > max(_SKEWED, z * error)
