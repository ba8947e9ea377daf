"""Which groups differ, on which responses, and by how much."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from waldboot.analysis.means.batches import Batches
from waldboot.analysis.means.plan import Plan
from waldboot.analysis.result.findings import Findings
from waldboot.analysis.result.labels import label
from waldboot.analysis.result.panels import Panel, Rows
from waldboot.analysis.result.rounding import interval_digits, rounded
from waldboot.methods.groups import needs, pairwise
from waldboot.methods.groups.pairwise import Joint, Pairs

_MOST_NAMED = 3
_MOST_PANELS = 6
_MOST_DRAWN = 15  # intervals in a panel


def table(plan: Plan, batches: Batches, findings: Findings) -> pd.DataFrame | None:
    """The rows of max-t, and then for a single response those of Games and Howell."""
    outline, pairs, found = plan.outline(), _in_order(plan, batches), {}
    flat = needs.spread_in_each_contrast(outline)
    if reason := flat or needs.enough_resamples(outline):
        findings.not_run["max_t"] = reason
    else:
        found["max_t"] = pairwise.max_t(pairs, batches.unit_free)
    if outline.m == 1 and flat:
        findings.not_run["games_howell"] = flat
    elif outline.m == 1:
        found["games_howell"] = pairwise.games_howell(pairs, findings.alpha)
    if not found:
        return None
    findings.notes.append(
        "Each method's pairwise intervals and p-values are adjusted for all its comparisons. d is "
        "the difference over the root of the mean of the two variances."
    )
    parts = [_rows(plan, pairs, name, joint) for name, joint in found.items()]
    return pd.concat(parts, ignore_index=True)


def _in_order(plan: Plan, batches: Batches) -> Pairs:
    """With the reference group last, so that it is the one taken away, as in the other tables."""
    pairs = Pairs.of(batches.unit_free)
    places = [batches.natural_order[0].index(group) for group in plan.order]
    means, residuals = ([each[i] for i in places] for each in (pairs.means, pairs.residuals))
    return Pairs(means, residuals, pairs.hypothesis)


def _rows(plan: Plan, pairs: Pairs, method: str, joint: Joint) -> pd.DataFrame:
    layout, units = plan.layout, plan.layout.units
    labels = np.array(layout.cells, dtype=object)[plan.order]
    interval, (d, of_d) = pairs.interval(joint.cutoff), pairs.standardized(joint.cutoff)
    columns: dict[str, Any] = {
        "response": np.array(layout.responses, dtype=object)[:, None],
        "group": labels[pairs.order[0]],
        "minus": labels[pairs.order[1]],
        "method": method,
        "estimate": pairs.estimate * units,
        "se": pairs.se * units,
        "lower": interval.lower * units,
        "upper": interval.upper * units,
        "p_value": joint.p_value,
        "reject": ~interval.contains(0.0),
        "standardized": d,
        "standardized_lower": of_d.lower,
        "standardized_upper": of_d.upper,
    }
    return pd.DataFrame({k: np.broadcast_to(v, d.shape).ravel() for k, v in columns.items()})


def summary(compared: pd.DataFrame | None, findings: Findings, overall: bool) -> str:
    """The line of the answer, from the first method. `overall` is the decision of its test."""
    if compared is None:
        return f"Pairs: They cannot be compared, since {findings.not_run['max_t']}."
    rows = _of_first_method(compared)
    shown = rows[rows["reject"]]
    level = f"{100 * (1 - findings.alpha):.15g}%"
    count = f"{len(shown):,} of the {len(rows):,}" if len(shown) else f"none of the {len(rows):,}"
    if len(shown) == len(rows):
        count = "both" if len(rows) == 2 else f"all {len(rows):,}"
    lead = (
        f"Pairs: With {level} confidence in all the intervals together, {count} "
        f"{'show' if len(shown) > 1 else 'shows'} a difference."
    )
    if len(rows) == 1:
        lead = f"Pairs: The {level} interval shows {'a' if len(shown) else 'no'} difference."
    if overall == shown.empty:
        lead += " The overall test weighs the data in another way, and so can disagree."
    if len(shown) > _MOST_NAMED:
        lead += " These are the clearest."
    return " ".join([lead, *map(_difference, _clearest(shown, _MOST_NAMED).to_dict("records"))])


def citation(plan: Plan, compared: pd.DataFrame) -> str:
    normal = pairwise.draws_normal_rows(len(plan.layout.responses), plan.layout.sizes)
    drawn = "a parametric bootstrap" if normal else "resampling each group's rows"
    method = f"max-t intervals (Westfall and Young 1993) from {drawn}"
    if compared["method"].iloc[0] == "games_howell":
        method = "the intervals of Games and Howell (1976)"
    return f"We compared all pairs of groups by {method}."


def panels(compared: pd.DataFrame | None, alpha: float) -> Rows:
    """If there are too many to draw, the responses and pairs with the clearest differences."""
    if compared is None:
        return []
    chosen = _clearest(compared, len(compared))["response"].unique()[:_MOST_PANELS]
    found = []
    for (name, method), rows in compared[compared["response"].isin(chosen)].groupby(
        ["response", "method"], sort=False
    ):
        title = f"{label(str(method))}, {100 * (1 - alpha):.15g}% jointly"
        if len(rows) > _MOST_DRAWN:
            title += f"\nThe {_MOST_DRAWN} clearest of {len(rows):,} pairs"
            rows = _clearest(rows, _MOST_DRAWN).sort_index()
        names = list(zip(rows["group"], rows["minus"], strict=True))
        ends = rows[["estimate", "lower", "upper"]].to_numpy().T
        found.append(Panel("differences", (ends, names, name, title)))
    return [found[first : first + 2] for first in range(0, len(found), 2)]


def _of_first_method(compared: pd.DataFrame) -> pd.DataFrame:
    return compared[compared["method"] == compared["method"].iloc[0]]


def _clearest(rows: pd.DataFrame, count: int) -> pd.DataFrame:
    return rows.loc[(rows["estimate"] / rows["se"]).abs().nlargest(count).index]


def _difference(row: dict[Hashable, Any]) -> str:
    digits = interval_digits(row["lower"], row["upper"], 3)
    sizes = sorted(abs(row[each]) for each in ("estimate", "lower", "upper"))
    least, size, most = (rounded(each, digits) for each in sizes)
    higher, lower = (row["group"], row["minus"])[:: 1 if row["estimate"] > 0 else -1]
    return (
        f"The mean of {row['response']} is higher in {higher} than in {lower}, by "
        f"{size} ({least} to {most})."
    )
