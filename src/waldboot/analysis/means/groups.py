"""The layouts that need no formula: one sample, and groups that a column or a list tells apart."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from waldboot.analysis.means import pseudoreplication
from waldboot.analysis.means.layout import Factor, Layout, by_cell, factor_of
from waldboot.analysis.means.options import Options
from waldboot.analysis.means.side_columns import SideColumns
from waldboot.data import limits
from waldboot.data.account import Reading, refusal
from waldboot.data.columns import Columns, tidy_name
from waldboot.data.formula.expressions import response_values
from waldboot.data.levels import in_order
from waldboot.data.review import review
from waldboot.data.sources import Data, as_columns, as_frame, check_paired
from waldboot.data.table import Table
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, Flags
from waldboot.presentation.wording import counted, listed

Responses = str | Sequence[str] | None
_ALL = "all"  # the label of a single sample
_VALUE = "value"  # the response, where each column is a group


def one_sample(data: Data, responses: Responses, options: Options | None = None) -> Layout:
    columns = as_columns(data, "y")
    labels = pd.Categorical([_ALL]).repeat(len(columns))
    side = SideColumns.read(columns, options)
    return replace(_divide(side, labels, responses, None, in_table=False), between=[])


def several(
    data: Data, group: str | ArrayLike | None, responses: Responses, options: Options | None = None
) -> Layout:
    """`group` names a column or labels the rows. Without it, `data` has an array a group."""
    layout = _grouped(data, group, responses, options)
    if len(layout.cells) < 2:
        cause = f"There is only 1 group ({layout.cells[0]}), and so nothing to compare."
        raise refusal(cause, layout.reading)
    return layout


def _grouped(
    data: Data, group: str | ArrayLike | None, responses: Responses, options: Options | None
) -> Layout:
    if group is None and not isinstance(data, Table | Columns):
        data, group = _stacked(data)
    columns = as_columns(data, "y")
    side = SideColumns.read(columns, options)
    if columns.options.wide:
        if group is not None:
            raise InputError("With --wide each column is a group, so there is no column of labels.")
        return _side_by_side(columns, responses)
    if group is None:
        raise InputError(
            "Name the column of labels with --group, or pass --wide if each column is a group."
        )
    if np.ndim(group) == 0 or (isinstance(group, tuple) and str(group) in columns):
        found = _divide(side, columns.labels(str(group)), responses, columns.resolve(group))
        return replace(found, between=[factor_of(columns, columns.resolve(group), found.cells)])
    if _is_a_sample(np.asarray(group), len(columns)):
        raise InputError(
            "The second argument holds the group labels. Pass separate samples as a list, as in "
            "[x, y]."
        )
    given = pd.Series(group)
    check_paired(group, data, "group labels", len(given), len(columns))
    apart = Columns(given.to_frame("group"), columns.options)
    name = None if given.name is None else tidy_name(given.name)
    found = _divide(side, apart.labels("group"), responses, name, in_table=False)
    of_labels = review(apart, np.arange(0), labels=["group"])
    found.reading.missing_values += of_labels.missing_values
    found.reading.warnings += of_labels.warnings
    factor = replace(factor_of(apart, "group", found.cells), name=found.between[0].name)
    return replace(found, between=[factor])


def _is_a_sample(labels: NDArray[Any], rows: int) -> bool:
    """Whether what was given as labels is a table, or fractions of which most are distinct."""
    if labels.ndim > 1:
        return True
    return bool(labels.dtype.kind == "f" and np.nansum(labels % 1) and len(set(labels)) > rows / 2)


def _stacked(data: Any) -> tuple[pd.DataFrame, Any]:
    if not isinstance(data, Mapping | list | tuple) or len(data) == 0:
        raise InputError(
            "Name the column of group labels, or give a list or dict with one array for each group."
        )
    parts = dict(data) if isinstance(data, Mapping) else dict(enumerate(data, start=1))
    frames = [as_frame(part, "y") for part in parts.values()]
    if all(isinstance(part, pd.Series) for part in parts.values()):
        frames = [frame.set_axis(frames[0].columns, axis=1) for frame in frames]
    for label, frame in zip(parts, frames, strict=True):
        if set(frame.columns) != set(frames[0].columns) or frame.empty:
            raise InputError(
                f"Group '{label}' is empty, or its columns are not those of the first group."
            )
    names = list(dict.fromkeys(map(str, parts)))
    labels = pd.Categorical(list(map(str, parts)), in_order(names)).repeat(list(map(len, frames)))
    return pd.concat(frames, ignore_index=True), labels


@dataclass(frozen=True)
class Chosen:
    """The responses, their `values` (m, n), and the columns that they `use` or `passed_over`."""

    names: list[str]
    values: Array
    use: list[str]
    passed_over: list[str]
    by_default: bool

    def review(self, side: SideColumns, complete: Flags, labels: Sequence[str] = ()) -> Reading:
        """The account of an analysis of the `complete` rows, with these columns of labels."""
        reading = side.review(complete, self.use, labels, self.passed_over)
        if self.by_default and len(complete) > 5:
            reading.warnings += [
                f"The response '{self.names[row]}' only counts the rows. Name the responses to "
                "leave it out."
                for row in np.flatnonzero((np.diff(self.values) == 1).all(axis=1))
            ]
        return reading


def read_responses(
    columns: Columns, responses: Responses, labels: Sequence[str] = (), beside: Sequence[str] = ()
) -> Chosen:
    """By default they are all the numeric columns, but for the `labels` and those `beside` them."""
    passed_over = []
    if responses is None:
        others = [name for name in columns.names if name not in (*labels, *beside)]
        names = columns.numeric(others) or (others if len(others) == 1 else [])
        chosen = set(names)
        passed_over = [name for name in others if name not in chosen]
    else:
        names = list(map(columns.resolve, [responses] if np.ndim(responses) == 0 else responses))
    if not names:
        among = listed(columns.names or ["none"])
        cause = f"There is no numeric column to use as a response among {among}."
        raise refusal(cause, columns.reading)
    if twice := [name for name, count in Counter([*labels, *names]).items() if count > 1]:
        raise InputError(
            f"The column '{twice[0]}' is named twice among the group and the responses."
        )
    values, use = response_values(names, columns)
    if (empty := np.isnan(values).all(axis=1)).any():
        raise InputError(f"The column '{names[empty.argmax()]}' has no values.")
    return Chosen(names, values, use, passed_over, responses is None)


def _side_by_side(columns: Columns, responses: Responses) -> Layout:
    """Each column is a group. The empty cells below its last value only pad it."""
    chosen = read_responses(columns, responses)
    present = ~np.isnan(chosen.values)
    lengths = len(columns) - present[:, ::-1].argmax(axis=1)
    reading = chosen.review(SideColumns(columns), present.sum(axis=0) > 0)
    labels = pd.Categorical(chosen.names).repeat(lengths)
    labels = Columns(pd.DataFrame({"group": labels})).labels("group")
    values = np.concatenate([each[:n] for each, n in zip(chosen.values, lengths, strict=True)])
    found = _layout([_VALUE], values[None], labels, None, reading)
    return replace(found, between=[replace(found.between[0], seen=chosen.names)])


def _divide(
    side: SideColumns,
    labels: "pd.Categorical[str]",
    responses: Responses,
    group: str | None,
    in_table: bool = True,
) -> Layout:
    named = [] if group is None else [group]
    chosen = read_responses(side.columns, responses, named, side.names)
    side.refuse_other_roles(chosen.names, named)
    complete = ~np.isnan(chosen.values).any(axis=0) & (labels.codes >= 0) & side.complete
    reading = chosen.review(side, complete, named if in_table else [])
    cells = np.where(complete, labels.codes, -1).astype(np.intp)
    labels = pd.Categorical.from_codes(cells, labels.categories)
    layout = _layout(chosen.names, chosen.values, labels, group, reading)
    return side.applied(pseudoreplication.flagged(layout, side, cells, chosen.use), cells)


def _layout(
    names: list[str],
    values: Array,
    labels: "pd.Categorical[str]",
    group: str | None,
    reading: Reading,
) -> Layout:
    complete = ~np.isnan(values).any(axis=0) & (labels.codes >= 0)
    levels = list(labels.categories)
    advice = f"Does '{group}' hold the group labels?" if group else ""
    limits.check("groups", len(levels), limits.GROUPS, advice)
    parts = by_cell(values, np.where(complete, labels.codes, -1).astype(np.intp), len(levels))
    for level, part in zip(levels, parts, strict=True):
        if part.shape[-1] < 2:
            whose = f"Group '{level}' has" if levels != [_ALL] else "The data have"
            cause = f"{whose} {counted(part.shape[-1], 'complete row')}, but at least 2 are needed."
            if len(levels) > 2:
                cause += " --skip leaves out a row that is no case."
            raise refusal(cause, reading)
    if not levels:
        raise InputError("No row has a group label.")
    factor, rows = Factor(group or "group", levels), int(complete.sum())
    parts = list(map(np.ascontiguousarray, parts))
    return Layout([factor], [], names, parts, rows, len(complete) - rows, reading)
