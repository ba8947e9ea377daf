"""Data whose parts differ so much in size that the usual arithmetic would lose their digits."""

import numpy as np

from waldboot.analysis.means.layout import Layout
from waldboot.analysis.means.plan import Plan
from waldboot.methods.arrays import Array
from waldboot.methods.groups import catalogue, needs

_FAR = 2.0**20  # a ratio that costs six of the sixteen digits
_TOO_FAR = 1e60  # for the fourth powers that intervals take


def wants_own_units(entry: catalogue.Entry, plan: Plan) -> bool:
    """Whether the test is free of units, and one unit for all responses would cost it digits."""
    units = plan.layout.units
    if units.max() / _FAR <= units.min():
        return False
    if entry.follows_choices:
        return not plan.options.fixed_dispersion
    return needs.pooled_inverse in entry.needs or needs.per_group_inverse in entry.needs


def origin(layout: Layout, row: Array) -> Array:
    """The `row`, (columns, 1), but for a value so far out that others would vanish beside it."""
    least = np.where(layout.constant, np.inf, layout.spreads).min(axis=0)[:, None]
    if not (far := np.abs(row) / _FAR > least).any():
        return row
    middle = np.median(np.concatenate(layout.values, axis=-1), axis=-1, keepdims=True)
    return np.where(far & (np.abs(row - middle) / _FAR > least), middle, row)


def obstacle(layout: Layout) -> str | None:
    """If the spreads of a column in two cells cannot be held in one unit."""
    logs = np.ma.masked_array(np.log10(layout.spreads), layout.constant)
    gaps = (logs.max(axis=0) - logs.min(axis=0)).filled(0)
    if gaps.max() < np.log10(_TOO_FAR):
        return None
    column = int(gaps.argmax())
    wide, narrow = (
        layout.cells[each] for each in (logs[:, column].argmax(), logs[:, column].argmin())
    )
    return (
        f"'{layout.columns[column]}' spreads about 1e{gaps[column]:.0f} times as widely in group "
        f"'{wide}' as in '{narrow}', which floating point cannot hold; look for a wrong value"
    )
