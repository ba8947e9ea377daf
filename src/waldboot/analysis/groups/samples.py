"""A user's responses, divided into groups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from waldboot.analysis.numerics import binary_unit, middle_unit
from waldboot.data import limits
from waldboot.data.columns import Columns, tidy_name
from waldboot.data.formula.expressions import response_values
from waldboot.data.sources import Data, as_columns, as_frame, check_paired
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.presentation.wording import counted, listed

Responses = str | Sequence[str] | None
_ALL = "all"  # the label of a single sample


@dataclass(frozen=True)
class Samples:
    """Each group's values, (m, nᵢ), in the order of `labels`."""

    labels: list[str]
    responses: list[str]
    values: list[Array]
    dropped: int
    remarks: list[str]

    @property
    def sizes(self) -> list[int]:
        return [each.shape[-1] for each in self.values]

    @cached_property
    def constant(self) -> Any:
        """Which responses do not vary, in each group: (p, m)."""
        return np.array([each.max(axis=-1) == each.min(axis=-1) for each in self.values])

    @cached_property
    def unit(self) -> float:
        """A power of two amid the responses' spreads, in which squares cannot overflow."""
        return middle_unit(np.array([binary_unit(each) for each in self.values])[~self.constant])


def one_sample(data: Data, responses: Responses) -> Samples:
    columns = as_columns(data, "y")
    return _divide(columns, pd.Categorical([_ALL]).repeat(len(columns)), responses, None)


def grouped(data: Data, group: str | ArrayLike | None, responses: Responses) -> Samples:
    """`group` names a column or labels the rows. Without it, `data` has an array a group."""
    if group is None:
        data, group = _stacked(data)
    columns = as_columns(data, "y")
    if np.ndim(group) == 0 or (isinstance(group, tuple) and str(group) in columns):
        return _divide(columns, columns.labels(str(group)), responses, tidy_name(group))
    if np.ndim(group) > 1 or (
        np.asarray(group).dtype.kind == "f"
        and np.nansum(np.asarray(group) % 1)
        and len(set(np.asarray(group))) > len(columns) / 2
    ):
        raise InputError(
            "The second argument holds the group labels. Pass separate samples as a list, as in "
            "[x, y]."
        )
    given = pd.Series(group)
    check_paired(group, data, "group labels", len(given), len(columns))
    labels = Columns(given.to_frame("group")).labels("group")
    return _divide(
        columns, labels, responses, None if given.name is None else tidy_name(given.name)
    )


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
    labels = pd.Categorical(list(map(str, parts))).repeat(list(map(len, frames)))
    return pd.concat(frames, ignore_index=True), labels


def read_responses(
    columns: Columns, responses: Responses, group: str | None = None
) -> tuple[list[str], Array, list[str]]:
    """Their names, their values (m, n), and remarks. By default they are all numeric columns."""
    remarks = list(columns.remarks)
    if responses is None:
        others = [name for name in columns.names if name != group]
        names = [name for name in others if columns.is_numeric(name)] or others * (len(others) == 1)
    else:
        names = list(map(tidy_name, [responses] if np.ndim(responses) == 0 else responses))
    if not names:
        raise InputError(
            "There is no numeric column to use as a response among "
            f"{listed(columns.names or ['none'])}."
        )
    if group in names or len(set(names)) < len(names):
        twice = group if group in names else next(name for name in names if names.count(name) > 1)
        raise InputError(f"The column '{twice}' is named twice among the group and the responses.")
    values = np.empty((len(names), len(columns)))
    for row, name in zip(values, names, strict=True):
        row[:] = response_values(name, columns)
        if np.isnan(row).all():
            raise InputError(f"The column '{name}' has no values.")
        if responses is None and len(row) > 5 and (np.diff(row) == 1).all():
            remarks.append(
                f"The response '{name}' only counts the rows. Name the responses to leave it out."
            )
    return names, values, remarks


def _divide(
    columns: Columns, labels: "pd.Categorical[str]", responses: Responses, group: str | None
) -> Samples:
    names, values, remarks = read_responses(columns, responses, group)
    complete = ~np.isnan(values).any(axis=0) & (labels.codes >= 0)
    levels = list(labels.categories)
    limits.check(
        "groups", len(levels), limits.GROUPS, f"Does '{group}' hold the group labels?" * bool(group)
    )
    parts = [values[:, complete & (labels.codes == code)] for code in range(len(levels))]
    for level, part in zip(levels, parts, strict=True):
        if part.shape[-1] < 2:
            whose = f"Group '{level}' has" if levels != [_ALL] else "The data have"
            raise InputError(
                f"{whose} {counted(part.shape[-1], 'complete row')}, but at least 2 are needed."
            )
    if not levels:
        raise InputError("No row has a group label.")
    samples = Samples(
        levels, names, list(map(np.ascontiguousarray, parts)), int((~complete).sum()), remarks
    )
    if samples.constant.all():
        which = listed(f"'{name}'" for name in names)
        within = " within every group" * (len(levels) > 1)
        raise InputError(
            f"There is nothing to resample: {which} {'is' if len(names) == 1 else 'are'} "
            f"constant{within}."
        )
    return samples
