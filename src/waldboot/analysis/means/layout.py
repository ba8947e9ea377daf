"""The factors of an analysis of means, and the measurements in each of their cells."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from waldboot.analysis.numerics import binary_unit, middle_unit
from waldboot.data import limits
from waldboot.data.account import Reading, refusal
from waldboot.data.columns import Columns
from waldboot.data.levels import Scale, in_order, naturally, scale_of
from waldboot.methods.arrays import Array, Flags, Integers
from waldboot.presentation.wording import counted, listed

MOST_VISITS = 200
_MANY_LEVELS = 8  # for a column of numbers, which is then probably a covariate


@dataclass(frozen=True)
class Factor:
    """The cells, the digits and the JSON follow `levels`. Text and plots follow `sequence`.

    `own_order` has the levels in an order that their column declares, and `seen` in that of the
    table, if it is another.
    """

    name: str
    levels: list[str]
    own_order: Sequence[str] = ()
    seen: Sequence[str] = ()

    @cached_property
    def sequence(self) -> list[str]:
        """The levels in the factor's own order, or else their values', or else the table's."""
        return list(self.own_order) or in_order(self.seen or self.levels)

    @property
    def positions(self) -> list[int]:
        """Where each level of the `sequence` stands in `levels`."""
        return list(map(self.levels.index, self.sequence))

    @property
    def ranked(self) -> list[str]:
        """The `sequence`, unless sorting the table's rows could change it: then `levels`."""
        return self.sequence if self.own_order or self.scale else self.levels

    @cached_property
    def scale(self) -> Scale | None:
        """The numbers that the levels stand for, if they do."""
        return scale_of(self.levels)


@dataclass(frozen=True)
class Clusters:
    """The `name` of their column, the number of rows in each, and the `cases` that they hold."""

    name: str
    sizes: Integers
    cases: int


@dataclass(frozen=True)
class Covariates:
    """What a layout's values are adjusted for.

    Attributes
    ----------
    terms
        A covariate's name, and None if it is a number. A category has a term for each level.
    values
        An array (terms, nᵢ) for each cell. A level's value says whether a case has it.
    unadjusted
        The layout's values as they were measured.
    """

    terms: list[tuple[str, str | None]]
    values: list[Array]
    unadjusted: list[Array]

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for name, _ in self.terms))

    @property
    def centres(self) -> Array:
        """The terms' overall means."""
        whole = np.sort(np.concatenate(self.values, axis=-1))  # sums then ignore the rows' order
        return (whole / whole.shape[-1]).sum(axis=-1)

    @cached_property
    def fitted(self) -> list[int]:
        """The places of the terms that get a slope: all but each category's first level."""
        earlier = [None, *(name for name, _ in self.terms)]
        return [i for i, (name, level) in enumerate(self.terms) if not level or name == earlier[i]]

    @cached_property
    def design(self) -> list[Array]:
        """The values of those terms, each with an origin and a unit of its own."""
        whole = np.concatenate(self.values, axis=-1)[self.fitted]
        origin, unit = np.median(whole, axis=-1, keepdims=True), binary_unit(whole)[:, None]
        return [(each[self.fitted] - origin) / unit for each in self.values]


@dataclass(frozen=True)
class Layout:
    """A cell is a combination of the `between` factors' levels, and a visit one of `within`'s.

    Both run with the last factor fastest. With no factors there is one cell and one visit. `values`
    has an array (columns, nᵢ) for each cell, with every visit of one response before those of the
    next. `rows` counts the table's rows that were used.

    With `clusters`, the values are their means. With `covariates`, they are moved along the fitted
    slopes to the covariates' overall means, so that a cell's mean is its adjusted mean.
    """

    between: list[Factor]
    within: list[Factor]
    responses: list[str]
    values: list[Array]
    rows: int
    dropped: int
    reading: Reading
    clusters: Clusters | None = None
    covariates: Covariates | None = None
    cautions: Sequence[str] = ()  # of what the table shows, and these values no longer do

    @property
    def factors(self) -> list[Factor]:
        return [*self.between, *self.within]

    @property
    def sizes(self) -> list[int]:
        return [each.shape[-1] for each in self.values]

    @property
    def cases(self) -> int:
        """The rows or subjects that were used, whether or not they form clusters."""
        return self.clusters.cases if self.clusters else sum(self.sizes)

    @property
    def one_way(self) -> bool:
        """Whether it is one sample, or the groups of one factor."""
        return len(self.between) <= 1 and not self.within

    @property
    def case(self) -> str:
        """What `sizes` count."""
        if self.clusters:
            return "cluster"
        return "subject" if self.within else "row"

    @cached_property
    def cells(self) -> list[str]:
        return self.between[0].levels if len(self.between) == 1 else combinations(self.between)

    @cached_property
    def columns(self) -> list[str]:
        if not self.within:
            return self.responses
        visits = combinations(self.within)
        return [f"{response} at {visit}" for response in self.responses for visit in visits]

    @cached_property
    def constant(self) -> Flags:
        """Which columns do not vary in each cell, as measured or as adjusted: (cells, columns)."""
        forms = [self.values, *([self.covariates.unadjusted] if self.covariates else [])]
        return np.any([[x.max(axis=-1) == x.min(axis=-1) for x in each] for each in forms], axis=0)

    @property
    def constant_in_some(self) -> Flags:
        """The same, but only for the columns that do vary in another cell."""
        return self.constant & ~self.constant.all(axis=0)

    @cached_property
    def spreads(self) -> Array:
        """A power of two near each column's range, in each cell: (cells, columns)."""
        return np.array([binary_unit(each) for each in self.values])

    @cached_property
    def unit(self) -> float:
        """A power of two amid the columns' spreads, in which squares cannot overflow."""
        return middle_unit(self.spreads[~self.constant])

    @cached_property
    def units(self) -> Array:
        """Such a power of two for each column by itself, (columns, 1)."""
        return np.where(self.constant_in_some, 0, self.spreads).max(axis=0)[:, None]

    def by_response(self) -> Array:
        """Each response's values in all cells and visits."""
        return np.concatenate(self.values, axis=-1).reshape(len(self.responses), -1)


def shape(factors: Sequence[Factor]) -> list[int]:
    return [len(factor.levels) for factor in factors]


def combinations(factors: Sequence[Factor]) -> list[str]:
    """Such as "soil = clay, water = low"."""
    named = ([f"{factor.name} = {level}" for level in factor.levels] for factor in factors)
    return [", ".join(each) or "all" for each in itertools.product(*named)]


def read_factors(
    columns: Columns, names: Sequence[str], what: str = "cells", limit: int = limits.GROUPS
) -> tuple[list[Factor], Integers]:
    """The factors, and each row's place among their combinations, or −1 if it lacks a label."""
    labels = {name: columns.levels(name) for name in names}
    counts = {name: len(each.categories) for name, each in labels.items()}
    for name, count in counts.items():
        if count < 2:
            held = f"only the level '{labels[name].categories[0]}'" if count else "no values"
            raise refusal(f"The factor '{name}' has {held}.", columns.reading)
    crossed = ", and ".join(f"'{name}' has {count:,} levels" for name, count in counts.items())
    advice = f"{crossed}. {_covariate_hint(columns, counts)}"
    limits.check(what, min(math.prod(counts.values()), 10**18), limit, advice)
    factors, places = [], np.zeros(len(columns), dtype=np.intp)
    for name, found in labels.items():
        factors.append(_factor(columns, name, found))
        each = found.reorder_categories(factors[-1].levels)
        places = np.where((places < 0) | (each.codes < 0), -1, places * counts[name] + each.codes)
    return factors, places


def _factor(columns: Columns, name: str, labels: "pd.Categorical[str]") -> Factor:
    levels = list(labels.categories)
    if not (columns.is_categorical(name) or columns.is_numeric(name)):
        levels.sort(key=naturally)
    return factor_of(columns, name, levels)


def factor_of(columns: Columns, name: str, levels: list[str]) -> Factor:
    """With the order that the column of that name gives to its `levels`."""
    labels = columns.levels(name)
    if columns.is_categorical(name):
        return Factor(name, levels, own_order=list(labels.categories))
    return Factor(name, levels, seen=list(labels.dropna().unique()))


def divide(
    columns: Columns,
    between: Sequence[Factor],
    places: Integers,
    values: Array,
    lost: Integers,
    unit: str,
    reading: Reading,
) -> list[Array]:
    """The `values` (responses, visits, n) by cell. `lost` has the cells of incomplete units."""
    cells = combinations(between)
    sizes = np.bincount(places, minlength=len(cells))
    if not (short := np.flatnonzero(sizes < 2).tolist()):
        return by_cell(values.reshape(-1, values.shape[-1]), places, len(cells))
    cell = short[0]
    cause = f"The cell ({cells[cell]}) " if between else "The table "
    cause += f"has only 1 {unit}" if sizes[cell] else "is empty"
    if count := int((lost == cell).sum()):
        cause += f", after leaving out {counted(count, unit)} with a missing value"
    cause += f". {'Every cell needs' if between else 'It needs'} at least 2 {unit}s."
    if len(short) > 1:
        cause += f" Also short of that: {listed((f'({cells[each]})' for each in short[1:]), 5)}."
    counts = {factor.name: len(factor.levels) for factor in between}
    slip = "" if len(lost) > len(places) / 2 else stray(columns, between)
    raise refusal(f"{cause} {_covariate_hint(columns, counts) or slip}", reading)


def by_cell(values: Array, places: Integers, cells: int) -> list[Array]:
    """The `values` (columns, n) of each cell, in their order. Those at the place −1 are in none."""
    ends = np.bincount(places + 1, minlength=cells + 1).cumsum()
    return [values[:, rows] for rows in np.split(np.argsort(places, kind="stable"), ends)[1:-1]]


def stray(columns: Columns, factors: Sequence[Factor]) -> str:
    """About a label that only one row has, which may be a slip of the pen."""
    for factor in factors:
        labels = pd.Series(columns.labels(factor.name))
        if alone := np.flatnonzero(labels.notna() & ~labels.duplicated(keep=False)).tolist():
            return (
                f"Only {columns.row_place(alone[0])} has {factor.name} = {labels[alone[0]]}. "
                "Correct it if it is misspelt; --skip leaves out a row that is no case."
            )
    return ""


def _covariate_hint(columns: Columns, counts: dict[str, int]) -> str:
    for name, count in counts.items():
        if count > _MANY_LEVELS and columns.is_numeric(name):
            return (
                f"Each of the {count:,} numbers in '{name}' is taken as a level. To adjust for "
                "it, name it with --covariates; regress and mlm take numeric predictors."
            )
    return ""
