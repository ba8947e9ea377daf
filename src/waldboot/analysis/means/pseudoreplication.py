"""Rows that are taken as independent, though a column shows them to be repeats of one subject."""

import re
import shlex
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from waldboot.analysis.means.layout import Layout
from waldboot.analysis.means.side_columns import SideColumns
from waldboot.data.columns import Columns, words
from waldboot.errors import InputError
from waldboot.methods.arrays import Integers

_SUBJECT = re.compile(
    r"id|pid|sid|subj(ect)?(id)?|patient(id)?|participant|person|individual|respondent|client|pupil"
    r"|student|child|volunteer|athlete|user|animal|mouse|rat|dog|cow|pig|bird|fish|donor|proband"
)
_COUNTER = re.compile(
    r"rep(licate|lication|eat)?|trial|run|obs(ervation)?|no|nr|n|number|index|order"
)
_MOST_COLUMNS = 50
_FEWEST_BY_NAME, _FEWEST_BY_PATTERN = 3, 6  # subjects with several rows
_EVEN = 0.75  # the share of the subjects that have every visit


def flagged(
    layout: Layout, side: SideColumns, cells: Integers, measured: Collection[str]
) -> Layout:
    """With a caution if it needs one. `cells` has each row's cell, or −1 if it is left out.

    A column may show repeats by its name, such as patient. One that is not `measured` may also do
    so by its pattern: each of its values is in the same number of cells, and in none of them twice.
    """
    others = [*side.names, *(factor.name for factor in layout.factors)]
    names = [] if side.clusters else side.columns.names[:_MOST_COLUMNS]
    for name in (each for each in names if each not in others):
        by_name = any(map(_SUBJECT.fullmatch, words(name)))
        if not by_name and (name in measured or any(map(_COUNTER.fullmatch, words(name)))):
            continue
        subjects = _subjects(side.columns, name)
        rows = (cells >= 0) & (subjects >= 0)
        counts = np.unique(subjects[rows], return_counts=True)[1]
        repeated, fewest = counts[counts > 1], _FEWEST_BY_NAME if by_name else _FEWEST_BY_PATTERN
        if len(repeated) < fewest or repeated.sum() < layout.rows / 2:
            continue
        once_each = np.unique(subjects[rows] * len(layout.cells) + cells[rows]).size == rows.sum()
        even = (counts == counts.max()).mean() >= _EVEN
        if by_name or (once_each and even):
            column = shlex.quote(name)
            way = "" if once_each else f", or --cluster {column} if the rows are replicates"
            caution = (
                f"The {rows.sum():,} rows are taken as independent, but have only {len(counts):,} "
                f"values of '{name}'. If rows with the same value are of one subject, the p-values "
                f"do not hold: use repeated with --subject {column}{way}."
            )
            return replace(layout, cautions=[caution])
    return layout


def _subjects(columns: Columns, name: str) -> Integers:
    """A number for each label, and −1 for none. Measurements and faulty columns have no labels."""
    try:
        if not (columns.is_numeric(name) and np.nansum(columns.numbers(name) % 1)):
            return pd.factorize(columns.text(name).to_pandas())[0]
    except InputError:
        pass
    return np.full(len(columns), -1)
