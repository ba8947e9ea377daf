"""A table of repeated measures, in long or wide form, as one complete profile for each subject."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from waldboot.analysis.means.clusters import disagreeing, first_rows, in_first_rows, numbered
from waldboot.analysis.means.formula import Formula
from waldboot.analysis.means.layout import (
    MOST_VISITS,
    Factor,
    Layout,
    combinations,
    divide,
    read_factors,
    shape,
    stray,
)
from waldboot.analysis.means.side_columns import SideColumns
from waldboot.analysis.means.wide.names import Within
from waldboot.analysis.means.wide.visits import find_visits, note_visits, stem_columns
from waldboot.data.account import Reading, explained, quoted_names, refusal
from waldboot.data.columns import Columns, tidy_name
from waldboot.errors import InputError
from waldboot.methods.arrays import Flags, Integers
from waldboot.presentation.wording import counted, listed, suggestion

Names = str | Sequence[str]


def named(given: Any, columns: Columns) -> list[str]:
    """The columns that one name, or several, stand for."""
    several = isinstance(given, Sequence | Mapping | pd.Index) and not isinstance(given, str)
    return list(dict.fromkeys(map(columns.resolve, given if several else [given])))


def read_subjects(
    columns: Columns,
    formula: Formula,
    subject: Sequence[str],
    within: Names | Mapping[str, Any],
    drop_incomplete: bool,
    side: SideColumns | None = None,
) -> Layout:
    """The form is long if the within-subject factors are columns, and otherwise wide."""
    side = side or SideColumns(columns)
    side.refuse_other_roles((), formula.factors)
    if set(subject) <= set(side.cluster_names):
        subject = []  # the clusters may then have several rows for a visit
    levels = _within(within, columns, formula)
    between = [name for name in formula.factors if name not in levels]
    if set(subject) & set(levels) or (subject and set(subject) <= set(between)):
        raise InputError(f"The column '{subject[0]}' cannot name the subjects and be a factor too.")
    columns.require([*subject, *between])
    factors, cells = read_factors(columns, between)
    table = _Table(columns, subject, factors, cells, drop_incomplete, side)
    as_columns = [name for name in levels if name in columns and not levels[name]]
    if not as_columns:
        return _wide(table, formula, levels)
    if any(levels.values()):
        with contextlib.suppress(InputError):
            return _wide(table, formula, levels)
    _refuse_two_forms(table, formula, as_columns, [x for x in levels if x not in as_columns])
    return _long(table, formula, as_columns)


def _refuse_two_forms(table: "_Table", formula: Formula, long: list[str], wide: list[str]) -> None:
    """`long` are the within-subject factors that are columns, and `wide` the others."""
    columns, factor = table.columns, long[0]
    absent = [name for name in formula.measured if name not in columns]
    visits = stem_columns(columns, absent)
    one_row_each = not table.subject or len(set(table.subjects())) == len(columns)
    if not absent and len(formula.sides) > 1 and (wide or (table.subject and one_row_each)):
        visits = formula.measured
    if wide and not (visits and one_row_each):
        hint = "" if stem_columns(columns, absent) else suggestion(wide[0], columns.names)
        raise refusal(
            f"'{factor}' is a column, as in long form, but the levels of '{wide[0]}' would have to "
            "come from the names of columns, as in wide form. The two cannot be mixed: reshape "
            f"the table to long form, with a column '{wide[0]}' and a row for each visit. {hint}",
            columns.reading,
        )
    if visits:
        raise refusal(
            f"The table has a column '{factor}', and so is read in long form, but "
            f"{quoted_names(visits)} look like visits in wide form. If they are, give the "
            "within-subject factor a name that no column has, in --within and in the formula.",
            columns.reading,
        )


def _within(given: Any, columns: Columns, formula: Formula) -> Within:
    as_in_formula = {name.casefold(): name for name in formula.factors}
    names = [
        name if name in columns else as_in_formula.get(name.casefold(), name)
        for name in named(() if given is None else given, columns)
    ]
    if not names:
        raise InputError(
            "Name a within-subject factor with --within. If each subject was measured once, use "
            "factorial."
        )
    if both := [name for name in names if name in formula.measured]:
        raise InputError(f"The column '{both[0]}' cannot be a response and also label the rows.")
    lists: Any = given.values() if isinstance(given, Mapping) else [None] * len(names)
    found = {}
    for name, each in zip(names, lists, strict=False):
        found[name] = list(map(tidy_name, each)) if np.ndim(each) == 1 else []
        if each is not None and (len(set(found[name])) < max(2, len(found[name]))):
            raise InputError(f"The levels of '{name}' must be two or more different labels.")
        one_column = len(formula.sides) == 1 and all(x in columns for x in formula.measured)
        if found[name] and name in columns and one_column:
            raise InputError(f"'{name}' is a column, which gives its levels. Leave them out.")
    return found


@dataclass(frozen=True)
class _Table:
    """`cells` has each row's cell, or −1."""

    columns: Columns
    subject: Sequence[str]
    between: list[Factor]
    cells: Integers
    drop_incomplete: bool
    side: SideColumns

    def subjects(self) -> Integers:
        """A number for each row's subject, or −1."""
        if ((numbers := numbered(self.columns, self.subject)) < 0).all():
            raise InputError(f"No row names its subject in {listed(self.subject)}.")
        return numbers

    def names(self, rows: Sequence[int]) -> list[str]:
        """Of the subjects in these rows."""
        labels = [self.columns.labels(name)[list(rows)] for name in self.subject]
        return [
            f"'{', '.join(parts)}'"
            if parts and not pd.isna(parts).any()
            else f"in {self.columns.row_place(row)}"
            for row, *parts in zip(rows, *labels, strict=True)
        ]

    def review(self, formula: Formula, used: Flags, within: Sequence[str] = ()) -> Reading:
        labels = dict.fromkeys([*self.subject, *(each.name for each in self.between), *within])
        return self.side.review(used, formula.numeric_columns(), list(labels))

    def refuse_two_groups(self, subjects: Integers, reading: Reading) -> None:
        self.side.refuse_changes(subjects, self.subject, reading)
        if not len(pairs := disagreeing(subjects, np.where(self.cells < 0, np.nan, self.cells))):
            return
        pair = pairs[0].tolist()
        cells, places = combinations(self.between), self.columns.row_place
        cause = " and ".join(f"({cells[self.cells[row]]}) in {places(row)}" for row in pair)
        cause = f"Subject {self.names(pair)[0]} is in two groups: {cause}."
        if (others := len(pairs) - 1) > 0:
            levels = np.unravel_index(self.cells[pair], shape(self.between))
            name = next(f.name for f, (a, b) in zip(self.between, levels, strict=True) if a != b)
            cause += (
                f" The same holds for {counted(others, 'other subject')}. If '{name}' changes "
                "within a subject, name it with --within. If each group numbers its subjects "
                f"anew, pass --subject {','.join([*self.subject, name])}."
            )
        raise refusal(cause, reading)

    def refuse_doubles(self, keys: Integers, visits: Sequence[str], reading: Reading) -> None:
        """A key is a subject's number times the number of `visits`, plus the visit; or negative."""
        doubled = np.flatnonzero(pd.Series(keys).duplicated() & (keys >= 0))
        if not len(doubled):
            return
        rows = np.flatnonzero(keys == keys[doubled[0]]).tolist()
        visit = f" for the visit ({visits[keys[rows[0]] % len(visits)]})" if visits[0] else ""
        cause = (
            f"Subject {self.names(rows[:1])[0]} has {len(rows):,} rows{visit}: "
            f"{listed(map(self.columns.row_place, rows[:9]))}. It must have one."
        )
        if len(doubled) >= len(rows) and visit:
            cause += (
                f" In all, {len(doubled):,} rows repeat an earlier one. If another column tells "
                "them apart, name it with --within; if they are replicates, average them first, "
                "or name the subjects with --cluster in place of --subject."
            )
        raise refusal(cause, reading)

    def leave_out(self, rows: Sequence[int], cause: str, reading: Reading) -> None:
        """Refuse the incomplete subjects in these rows, or drop them. `cause` is the first's."""
        first, *others = self.names(rows)
        if self.drop_incomplete:
            reading.warnings.append(
                f"Left out {counted(len(rows), 'incomplete subject')}: "
                f"{listed([first, *others], 20)}. If the reason for a missing visit bears on the "
                "response, the results are biased."
            )
            return
        also = f" Also incomplete: {listed(others)}." if others else ""
        raise refusal(
            f"Subject {first} {cause}.{also} Every subject needs every visit; --drop-incomplete "
            "leaves out those that lack one.",
            reading,
        )

    def lacking(self, row: int, formula: Formula) -> str:
        """The first missing value of a row, in words."""
        needed = [*formula.measured, *self.side.names]
        absent = [name for name in needed if not self.columns.text(name)[row].is_valid]
        absent += [f.name for f in self.between if pd.isna(self.columns.labels(f.name)[row])]
        return f"has no value of '{absent[0]}'" if absent else "has a missing value"


def _wide(table: _Table, formula: Formula, within: Within) -> Layout:
    columns, cells = table.columns, table.cells
    with explained(columns.reading):
        visits = find_visits(
            columns, formula, within, [*table.subject, *formula.factors, *table.side.names]
        )
    assumed = Reading()
    note_visits(visits, assumed)
    with explained(assumed):
        values = visits.formula.values(columns)
    used = ~np.isnan(values).any(axis=0) & (cells >= 0) & table.side.complete
    reading = table.review(visits.formula, used)
    note_visits(visits, reading)
    if table.subject:
        subjects = table.subjects()
        table.refuse_two_groups(subjects, reading)
        table.refuse_doubles(subjects, [""], reading)
    if rows := np.flatnonzero(~used).tolist():
        place = f" in {columns.row_place(rows[0])}" if table.subject else ""
        table.leave_out(rows, table.lacking(rows[0], visits.formula) + place, reading)
    profiles = values[:, used].reshape(len(visits.responses), math.prod(shape(visits.factors)), -1)
    parts = divide(columns, table.between, cells[used], profiles, cells[~used], "subject", reading)
    kept = len(columns) - len(rows)
    found = Layout(table.between, visits.factors, visits.responses, parts, kept, len(rows), reading)
    return table.side.applied(found, np.where(used, cells, -1))


def _long(table: _Table, formula: Formula, within: list[str]) -> Layout:
    columns, cells = table.columns, table.cells
    columns.require([*within, *formula.measured])
    pooled = None if table.subject else table.side.clusters
    if pooled:
        table = replace(table, subject=pooled.names)
    if not table.subject:
        raise InputError(
            f"'{within[0]}' is a column, so the table has a row for each visit. Name the column "
            "that tells the subjects apart with --subject. If the table is in wide form, give the "
            "factor a name that no column has."
        )
    factors, visits = read_factors(columns, within, "visits", MOST_VISITS)
    subjects, values, words = table.subjects(), formula.values(columns), combinations(factors)
    keys = np.where((subjects >= 0) & (visits >= 0), subjects * len(words) + visits, -1)
    whole = (keys >= 0) & (cells >= 0) & ~np.isnan(values).any(axis=0) & table.side.complete
    reading, usable = table.review(formula, whole, within), whole
    if pooled:
        pooled.refuse_spanning(cells, table.between, reading)
        values, whole = in_first_rows(keys, values, usable)
    else:
        table.refuse_two_groups(subjects, reading)
        table.refuse_doubles(keys, words, reading)

    firsts = first_rows(subjects)
    numbers = subjects[firsts]
    complete = np.bincount(subjects[whole], minlength=subjects.max() + 1)[numbers] == len(words)
    if short := firsts[~complete].tolist():
        own = subjects == subjects[short[0]]
        visit = min(set(range(len(words))) - set(visits[own & whole].tolist()))
        cause = f"has no row for the visit ({words[visit]})"
        if there := np.flatnonzero(own & (visits == visit)).tolist():
            place = columns.row_place(there[0])
            cause = f"{table.lacking(there[0], formula)} at the visit ({words[visit]}), in {place}"
        elif blank := np.flatnonzero((keys < 0) & (own | (visits == visit))).tolist():
            cause += f", and {columns.row_place(blank[0])} lacks its subject or visit"
        if not complete.any():
            hint = "--within is for the factors of which each subject has all levels."
            cause = f"No subject has every visit: {table.names(short[:1])[0]} {cause}."
            raise refusal(f"{cause} {stray(columns, factors) or hint}", reading)
        table.leave_out(short, cause, reading)
    if unlabelled := int((keys < 0).sum()):
        reading.warnings.append(f"Dropped {counted(unlabelled, 'row')} with no subject or visit.")
    of_complete = np.isin(subjects, numbers[complete])
    used = np.flatnonzero(whole & of_complete)
    rows = used[np.argsort(keys[used])].reshape(-1, len(words)).T
    lost = pd.Series(cells).groupby(subjects).max()[numbers[~complete]].to_numpy()
    parts = divide(
        columns, table.between, cells[rows[0]], values[:, rows], lost, "subject", reading
    )
    kept = usable & of_complete
    count, dropped = int(kept.sum()), int((~kept).sum())
    found = Layout(table.between, factors, formula.responses, parts, count, dropped, reading)
    return table.side.applied(found, np.where(kept, cells, -1), subjects)
