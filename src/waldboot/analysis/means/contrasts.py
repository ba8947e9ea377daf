"""A family's estimates, simultaneous intervals and adjusted p-values, as tables.

Every family gets one max-t, but the law of its largest t comes in two ways. `pairwise` by itself
keeps the single bootstrap with which it was released, since its digits depend on that. All else,
and `pairwise` beside it, takes the wider of two bootstraps and allows for skewness.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from waldboot.analysis.means import magnitudes
from waldboot.analysis.means.batches import Batches
from waldboot.analysis.means.family import Family
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.result.findings import CannotRun, Findings
from waldboot.methods.arrays import Array, SingularError
from waldboot.methods.groups import max_t, needs, pairwise
from waldboot.methods.groups.pairwise import Pairs
from waldboot.methods.groups.studentized.parametric import draws_normal_rows
from waldboot.methods.intervals import Interval

_NUMBERS = ["estimate", "se", "lower", "upper", "p_value", "reject"]


@dataclass(frozen=True)
class FamilyResult:
    """One method's answer to a family.

    Attributes
    ----------
    table
        A row for each response and each of the family's rows.
    citation
        The method as a noun phrase, with its source.
    standardized
        For plain pairs, the columns of the standardized differences.
    """

    method: str
    table: pd.DataFrame
    citation: str
    standardized: dict[str, Array] = field(default_factory=dict)


def compare(plan: Plan, family: Family, batches: Batches, findings: Findings) -> list[FamilyResult]:
    """By each method that can run. The first gives the answer."""
    if reason := magnitudes.obstacle(plan.layout):
        findings.not_run["max_t"] = reason
        return []
    if family.only_pairwise:
        return _only_pairwise(plan, family, batches, findings)
    try:
        return [_by_max_t(plan, family, batches)]
    except (CannotRun, SingularError) as error:
        findings.not_run["max_t"] = str(error)
        return []


def contrast_table(family: Family, compared: list[FamilyResult]) -> pd.DataFrame | None:
    if family.only_pairwise or not compared:
        return None
    weights = [
        {level: contrast.weights.get(level, 0.0) for level in family.factor.sequence}
        for _, contrast in family.rows
    ]
    table = compared[0].table.assign(weights=pd.Series(weights * len(family.layout.responses)))
    return table[["response", "contrast", "by", "weights", *_NUMBERS]]


def pairwise_table(family: Family, compared: list[FamilyResult]) -> pd.DataFrame | None:
    """The pairs, with which a family of `pairwise` begins, by each method in turn."""
    count, m = len(family.factor.levels), len(family.layout.responses)
    pairs = [each.pair for each in family.contrasts[: count * (count - 1) // 2]]
    names = pd.DataFrame(pairs * m, columns=["group", "minus"])
    parts = []
    for each in compared:
        rows = each.table[each.table.index % family.count < len(pairs)].reset_index(drop=True)
        labels = [rows[["response"]], names.assign(method=each.method)]
        parts.append(pd.concat([*labels, rows[_NUMBERS]], axis=1).assign(**each.standardized))
    return pd.concat(parts, ignore_index=True) if parts else None


def _by_max_t(plan: Plan, family: Family, batches: Batches) -> FamilyResult:
    if reason := _lack_of_spread(family) or max_t.obstacle(plan.outline()):
        raise CannotRun(reason)
    batch, weights, units = batches.of_contrasts(family.weights)
    found = max_t.max_t(batch, weights)
    margin = 0.0 if family.margin is None else family.margin[:, None] / units
    if family.of_equivalence:
        interval = Interval(found.interval("greater").lower, found.interval("less").upper)
        p_value = np.maximum(found.p_value("greater", -margin), found.p_value("less", margin))
    else:
        interval = found.interval(family.alternative)
        null = -margin if family.alternative == "greater" else margin
        p_value = found.p_value(family.alternative, null)
    table = _table(family, found.estimate, found.se, interval, p_value, units)
    return FamilyResult("max_t", table, _max_t_from(found.method))


def _lack_of_spread(family: Family) -> str | None:
    layout = family.layout
    varying = ~layout.constant.reshape(len(layout.cells), len(layout.responses), -1)
    flat = np.einsum("lkv,krv->rl", family.weights != 0, varying) == 0
    if not flat.any():
        return None
    response, row = np.argwhere(flat)[0]
    place, contrast = family.rows[row]
    where = f"'{contrast.name}' at {place}" if place else f"'{contrast.name}'"
    return f"'{layout.responses[response]}' is constant in each group that {where} compares"


def _only_pairwise(
    plan: Plan, family: Family, batches: Batches, findings: Findings
) -> list[FamilyResult]:
    """Max-t from one bootstrap, and then for a single response Games and Howell's intervals."""
    outline, pairs, found = plan.outline(), _in_order(plan, batches), []

    def compared(method: str, joint: pairwise.Joint, citation: str) -> FamilyResult:
        interval, (d, of_d) = pairs.interval(joint.cutoff), pairs.standardized(joint.cutoff)
        table = _table(family, pairs.estimate, pairs.se, interval, joint.p_value, plan.layout.units)
        standardized = {
            "standardized": d.ravel(),
            "standardized_lower": of_d.lower.ravel(),
            "standardized_upper": of_d.upper.ravel(),
        }
        return FamilyResult(method, table, citation, standardized)

    flat = needs.spread_in_each_contrast(outline)
    if reason := flat or needs.enough_resamples(outline):
        findings.not_run["max_t"] = reason
    else:
        normal = draws_normal_rows(outline.m, outline.sizes)
        resampling = "a parametric bootstrap" if normal else "resampling each group's rows"
        joint = pairwise.max_t(pairs, batches.unit_free)
        found.append(compared("max_t", joint, _max_t_from(resampling)))
    if outline.m == 1 and flat:
        findings.not_run["games_howell"] = flat
    elif outline.m == 1:
        joint = pairwise.games_howell(pairs, findings.alpha)
        found.append(compared("games_howell", joint, "the intervals of Games and Howell (1976)"))
    return found


def _in_order(plan: Plan, batches: Batches) -> Pairs:
    """With the reference group last, so that it is the one taken away, as in the other tables."""
    pairs = Pairs.of(batches.unit_free)
    groups, _ = batches.natural_order
    places = [groups.index(group) for group in plan.order]
    means, residuals = ([each[i] for i in places] for each in (pairs.means, pairs.residuals))
    return Pairs(means, residuals, pairs.hypothesis)


def _table(
    family: Family, estimate: Array, se: Array, interval: Interval, p_value: Array, units: Array
) -> pd.DataFrame:
    """From arrays (responses, rows) in these `units`. The decision is read off the interval."""
    lower, upper = interval.lower * units, interval.upper * units
    margin = 0.0 if family.margin is None else family.margin[:, None]
    above, below = lower > -margin, upper < margin
    columns: dict[str, Any] = {
        "response": np.array(family.layout.responses, dtype=object)[:, None],
        "contrast": np.array([contrast.name for _, contrast in family.rows], dtype=object),
        "by": np.array([place for place, _ in family.rows], dtype=object),
        "estimate": estimate * units,
        "se": se * units,
        "lower": lower,
        "upper": upper,
        "p_value": p_value,
        "reject": above & below if family.of_equivalence else above | below,
    }
    return pd.DataFrame({k: np.broadcast_to(v, se.shape).ravel() for k, v in columns.items()})


def _max_t_from(resampling: str) -> str:
    return f"max-t intervals (Westfall and Young 1993) from {resampling}"
