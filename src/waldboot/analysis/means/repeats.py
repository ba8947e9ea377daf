"""Rows that are taken as independent, though a column shows them to be repeats of one subject."""

import re
import shlex
from collections.abc import Collection

import numpy as np

from waldboot.analysis.means.wide.names import words
from waldboot.data.columns import Columns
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
_FEWEST_SUBJECTS = 4
_MOST_ROWS = 0.8  # the share of the rows that must show the pattern


def cautions(columns: Columns, cells: Integers, used: Collection[str]) -> list[str]:
    """`cells` has each row's cell, or −1 if it is left out. `used` columns have other roles."""
    for name in (each for each in columns.names[:_MOST_COLUMNS] if each not in used):
        subjects = _subjects(columns, name)
        rows = (cells >= 0) & (subjects >= 0)
        if rows.sum() < _MOST_ROWS * (cells >= 0).sum():
            continue
        counts = np.unique(subjects[rows], return_counts=True)[1]
        if len(counts) < _FEWEST_SUBJECTS or counts[counts > 1].sum() < rows.sum() / 2:
            continue
        visited = np.unique(subjects[rows] * (cells.max() + 1) + cells[rows]).size
        even = counts[counts == max(2, np.median(counts))].sum() >= _MOST_ROWS * rows.sum()
        crossed = visited == rows.sum() and even and not any(map(_COUNTER.fullmatch, words(name)))
        if crossed or any(map(_SUBJECT.fullmatch, words(name))):
            column = shlex.quote(name)
            way = f"repeated with --subject {column}"
            if visited < rows.sum():
                way += f", or --cluster {column} if the rows are replicates"
            return [
                f"The {rows.sum():,} rows are taken as independent, but have only {len(counts):,} "
                f"values of '{name}'. If rows with the same value are of one subject, the p-values "
                f"do not hold: use {way}."
            ]
    return []


def _subjects(columns: Columns, name: str) -> Integers:
    """A number for each label, and −1 for none. Measurements and faulty columns have no labels."""
    try:
        if not (columns.is_numeric(name) and np.nansum(columns.numbers(name) % 1)):
            return columns.text(name).dictionary_encode().indices.fill_null(-1).to_numpy()
    except InputError:
        pass
    return np.full(len(columns), -1)
