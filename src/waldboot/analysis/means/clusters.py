"""Rows that share a cage, a class or a clinic are not independent, so their means are analysed."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from waldboot.analysis.means.layout import Factor, combinations, shape
from waldboot.data.account import Reading, refusal
from waldboot.data.columns import Columns
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, Flags, Integers
from waldboot.presentation.wording import counted, listed


@dataclass(frozen=True)
class ClusterLabels:
    """The columns that tell the clusters apart, and a number for each row's cluster, or −1."""

    columns: Columns
    names: list[str]
    numbers: Integers

    @classmethod
    def read(cls, columns: Columns, given: str) -> Self:
        """Several columns are joined by commas, for groups that each number their clusters anew."""
        names = list(map(columns.resolve, [given] if given in columns else given.split(",")))
        numbers = numbered(columns, names)
        if (numbers < 0).all():
            raise InputError(f"No row names its cluster in {listed(names)}.")
        return cls(columns, names, numbers)

    @property
    def name(self) -> str:
        return ",".join(self.names)

    def label(self, row: int) -> str:
        return f"'{', '.join(str(self.columns.labels(name)[row]) for name in self.names)}'"

    def refuse_spanning(self, cells: Integers, between: Sequence[Factor], reading: Reading) -> None:
        """`cells` has each row's cell, or −1."""
        if not len(pairs := disagreeing(self.numbers, np.where(cells < 0, np.nan, cells))):
            return
        pair, words = pairs[0].tolist(), combinations(between)
        where = (f"({words[cells[row]]}) in {self.columns.row_place(row)}" for row in pair)
        cause = f"Cluster {self.label(pair[0])} is in two groups: {' and '.join(where)}."
        if len(pairs) > 1:
            cause += f" The same holds for {counted(len(pairs) - 1, 'other cluster')}."
        levels = np.unravel_index(cells[pair], shape(between))
        name = next(each.name for each, (a, b) in zip(between, levels, strict=True) if a != b)
        raise refusal(
            f"{cause} If each group numbers its clusters anew, pass --cluster "
            f"{shlex.quote(f'{self.name},{name}')}. If each cluster has rows at every level of "
            f"'{name}', use repeated, with --within {shlex.quote(name)} --cluster "
            f"{shlex.quote(self.name)}. If it has only some levels, give it as a category with "
            "--covariates. Otherwise correct the label.",
            reading,
        )


def numbered(columns: Columns, names: Sequence[str]) -> Integers:
    """A number for each combination of the columns' labels, or −1 in a row that lacks one."""
    codes = np.array([columns.labels(name).codes for name in names])
    numbers = np.unique(codes, axis=1, return_inverse=True)[1].ravel()
    return np.where((codes < 0).any(axis=0), -1, numbers)


def disagreeing(owners: Integers, values: Array) -> Integers:
    """Two rows that differ in their `values`, for each owner that has such, (owners, 2).

    Rows whose owner is −1, or whose value is NaN, do not count.
    """
    rows = np.flatnonzero((owners >= 0) & ~np.isnan(values))
    _, first, which = np.unique(owners[rows], return_index=True, return_inverse=True)
    pairs = np.stack([rows[first][which], rows], axis=1)
    pairs = pairs[values[pairs[:, 0]] != values[pairs[:, 1]]]
    return pairs[~pd.Series(pairs[:, 0]).duplicated().to_numpy()]


def first_rows(owners: Integers) -> Integers:
    """Of each owner but −1, in the order of their numbers."""
    numbers, firsts = np.unique(owners, return_index=True)
    return firsts[numbers >= 0]


def means_by(owners: Integers, values: Array) -> Array:
    """The means of the `values` (columns, n) of each owner, in the order of their numbers.

    No digit depends on the order of the rows, and the mean of equal values is that value.
    """
    order = np.lexsort([*values, owners])
    _, starts, counts = np.unique(owners[order], return_index=True, return_counts=True)
    ordered = values[:, order]
    firsts = ordered[:, starts]
    excess = (ordered - np.repeat(firsts, counts, axis=1)) / np.repeat(counts, counts)
    return firsts + np.add.reduceat(excess, starts, axis=1)


def in_first_rows(owners: Integers, values: Array, usable: Flags) -> tuple[Array, Flags]:
    """Each owner's mean of its `usable` rows, in the first of them, and which rows those are."""
    rows, means = np.flatnonzero(usable), np.full_like(values, np.nan)
    if len(rows):
        firsts = first_rows(np.where(usable, owners, -1))
        means[:, firsts] = means_by(owners[rows], values[:, rows])
    return means, ~np.isnan(means[0])
