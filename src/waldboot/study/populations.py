"""Reads the data files that a study names as its populations."""

import logging
from pathlib import Path

import numpy as np

from waldboot.data.account import explained
from waldboot.data.columns import Columns
from waldboot.data.options import ReadOptions
from waldboot.data.readers.files import read_file
from waldboot.data.review import review
from waldboot.errors import InputError
from waldboot.methods.arrays import Array
from waldboot.presentation.wording import counted, listed, suggestion
from waldboot.simulation.designs.groups.population import Population
from waldboot.study.spec.models import PopulationSpec

MOST_VALUES = 250_000  # every chunk of stored runs holds them
_LEAST_RANGE, _GREATEST_RANGE = 1e-12, 1e12  # their squares stay within float32

_log = logging.getLogger(__name__)


def read_population(file: Path, spec: PopulationSpec) -> Population:
    """The complete rows of each group. What was guessed or left out is logged."""
    options = spec.model_dump(exclude={"file", "group", "groups", "responses"}, exclude_unset=True)
    columns = read_file(file, ReadOptions.checked(**options))
    group = columns.resolve(spec.group)
    responses, passed_over = _responses(columns, spec, group)
    labels, values = columns.labels(group), columns.matrix(responses)
    levels = _levels(spec, list(labels.categories))
    in_a_group = labels.isin(levels)
    wanted = in_a_group if spec.groups else in_a_group | labels.isna()
    complete = in_a_group & ~np.isnan(values).any(axis=0)
    reading = review(
        columns,
        np.flatnonzero(complete),
        numbers=responses,
        labels=[group],
        passed_over=passed_over,
    )
    groups = {level: values[:, complete & (labels == level)] for level in levels}
    with explained(reading):
        _check(groups, responses)
    for warning in reading.warnings:
        _log.warning(f"{file}: {warning}")
    if dropped := int((wanted & ~complete).sum()):
        _log.warning(f"{file}: {counted(dropped, 'row')} lacked a value, and cannot be drawn.")
    return Population.of(f"{file.name} by {group}", groups, responses, dropped)


def _responses(columns: Columns, spec: PopulationSpec, group: str) -> tuple[list[str], list[str]]:
    """Those named, or else all numeric columns, and then also the columns that were passed over."""
    if spec.responses:
        named = list(map(columns.resolve, spec.responses))
        if group in named or len(set(named)) < len(named):
            raise InputError("A column is named twice among the group and the responses.")
        return named, []
    others = [name for name in columns.names if name != group]
    if not (numeric := columns.numeric(others)):
        raise InputError(f"There is no numeric column among {listed(columns.names)}.")
    return numeric, [name for name in others if name not in numeric]


def _levels(spec: PopulationSpec, found: list[str]) -> list[str]:
    for level in spec.groups:
        if level not in found:
            raise InputError(f"There is no group '{level}'. {suggestion(level, found)}")
    if len(set(spec.groups)) < len(spec.groups):
        raise InputError("`groups` names a group twice.")
    if not found:
        raise InputError("No row has a group label.")
    return spec.groups or found


def _check(groups: dict[str, Array], responses: list[str]) -> None:
    if (count := sum(each.size for each in groups.values())) > MOST_VALUES:
        raise InputError(
            f"A population holds at most {MOST_VALUES:,} values, and this has {count:,}. "
            "Name fewer responses, or keep a random sample of the rows."
        )
    for level, rows in groups.items():
        if rows.shape[-1] < 2:
            have = counted(rows.shape[-1], "complete row")
            raise InputError(f"Group '{level}' has {have}, but at least 2 are needed.")
        for name, spread in zip(responses, np.ptp(rows, axis=-1), strict=True):
            if not spread:
                raise InputError(f"The column '{name}' is constant in group '{level}'.")
            if not _LEAST_RANGE <= spread <= _GREATEST_RANGE:
                raise InputError(
                    f"The column '{name}' has a range of {spread:.3g} in group '{level}'. "
                    f"Choose a unit that brings it between {_LEAST_RANGE:g} and "
                    f"{_GREATEST_RANGE:g}."
                )
