"""Completes the account of a reading, once an analysis has chosen its columns and rows."""

import contextlib
import copy
import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from waldboot.data import dates, missing_codes, numerals, summary_rows
from waldboot.data.account import Reading, missing_counts, quoted, quoted_names
from waldboot.data.columns import Columns, in_formula
from waldboot.data.declared import SHEET_ERROR, as_code, described, non_answers
from waldboot.errors import InputError
from waldboot.methods.arrays import Array, Integers
from waldboot.presentation.wording import counted

_TEXT = ("text", "categories", "true and false")  # which nobody would take for a response
_FEWEST_NUMBERS = 4  # different ones, for a factor to look like measurements


def review(
    columns: Columns,
    rows: Integers,
    *,
    numbers: Sequence[str] = (),
    labels: Sequence[str] = (),
    factors: Sequence[str] = (),
    passed_over: Sequence[str] = (),
) -> Reading:
    """The account that an analysis hands to its result. A row that is surely no case is refused.

    Parameters
    ----------
    rows
        The positions of the rows that are used.
    numbers
        The columns that are used as numbers.
    labels
        The columns that the user named as groups, subjects or factors.
    factors
        The columns that became factors only because they hold text.
    passed_over
        The columns that a default choice of responses left out.
    """
    reading = copy.deepcopy(columns.reading)
    numbers = list(dict.fromkeys(map(columns.resolve, numbers)))
    values = columns.matrix(numbers)
    if len(rows):
        reading.warnings += summary_rows.suspects(
            columns, _evidence(columns, numbers, values), rows
        )
        reading.warnings += missing_codes.suspects(numbers, values[:, rows])
        reading.warnings += _dates_as_numbers(numbers, values[:, rows[:100]])
    labels = list(dict.fromkeys([*labels, *factors]))
    _note_missing(reading, columns, numbers, values, labels)
    _note_declared(reading, columns, dict(zip(numbers, values[:, rows], strict=True)))
    _note_declared(reading, columns, dict.fromkeys(labels))
    for name in labels:
        reading.warnings += _errors_as_labels(columns, name)
    for name in dict.fromkeys(factors):
        reading.warnings += _warnings_of_factor(columns, name)
    _note_passed_over(reading, columns, passed_over)
    return reading


def _evidence(columns: Columns, numbers: list[str], values: Array) -> Array:
    """The columns in use, and a few other numeric ones, apart from any that count the rows."""
    spare = [name for name in columns.names[:10] if name not in numbers[:100]]
    found = list(values[:100])
    for name in spare:
        with contextlib.suppress(InputError):  # a fault in an unused column does not matter
            if columns.is_numeric(name):
                found.append(columns.numbers(name))
    kept = [each for each in found if not (np.diff(each[: len(each) // 2 + 2]) == 1).all()]
    return np.array(kept).reshape(len(kept), len(columns))


def _dates_as_numbers(names: Sequence[str], values: Array) -> list[str]:
    month, day = values // 100 % 100, values % 100
    valid = (values > 19e6) & (values < 21e6) & (values % 1 == 0)
    valid &= (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    return [
        f"The column '{names[row]}' seems to hold dates such as {values[row, 0]:.0f}, whose "
        f"differences are not days. Write days({in_formula(names[row])}) to count days."
        for row in np.flatnonzero(valid.all(axis=1)).tolist()
    ]


def _note_missing(
    reading: Reading, columns: Columns, numbers: list[str], values: Array, labels: list[str]
) -> None:
    absent = np.isnan(values)
    if columns.options.wide:  # the cells below a group's last value only pad its column
        absent &= ~np.logical_and.accumulate(absent[:, ::-1], axis=1)[:, ::-1]
    holes = {numbers[row]: absent[row] for row in np.flatnonzero(absent.any(axis=1))}
    labels = list(map(columns.resolve, labels))
    holes |= {name: pd.isna(columns.labels(name)) for name in labels}
    for name, flags in holes.items():
        for text, count in columns.spellings(name, np.flatnonzero(flags)).items():
            reading.missing_values.append({"column": name, "text": text, "count": count})
            if not text or text in columns.options.missing:
                continue
            said = f"Took '{text}' as missing in {counted(count, 'row')} of the column '{name}'."
            if text in numerals.DOTS:
                reading.warnings.append(said)
            elif name in labels and text in numerals.MISSING and not columns.is_numeric(name):
                reading.warnings.append(f"{said} If it is a label, pass --keep-na.")
        if name in labels and flags.any() and _is_filled_down(columns.labels(name).codes):
            reading.warnings.append(
                f"The column '{name}' is blank in {counted(int(flags.sum()), 'row')}, as if each "
                "label were written only in the first of its rows. A blank is a missing value: "
                "fill the labels down."
            )
    if reading.missing_values:
        reading.notes.append(f"Values taken as missing: {missing_counts(reading)}.")


def _is_filled_down(codes: Integers) -> bool:
    """Whether blanks follow nearly every label. `codes` has −1 for a blank."""
    followed = np.append(codes[1:] < 0, False)[codes >= 0]
    return bool(codes[0] >= 0 and len(followed) > 1 and followed.mean() > 0.8)


def _note_declared(reading: Reading, columns: Columns, used: Mapping[str, Array | None]) -> None:
    """`used` has the values of each column that serves as numbers, and None for one of labels."""
    for name, values in used.items():
        found = columns.declared(name)
        if found.note:
            reading.notes.append(f"The column '{name}' {found.note}.")
        if found.warning:
            reading.warnings.append(f"The column '{name}' {found.warning}.")
        if not found.labels or (values is None and columns.is_categorical(name)):
            continue
        seen = columns.labels(name).categories if values is None else np.unique(values).tolist()
        codes = set(map(as_code, seen))
        if labels := {code: text for code, text in found.labels.items() if as_code(code) in codes}:
            reading.notes.append(f"The column '{name}' is used by its codes: {described(labels)}.")
        if values is not None:
            reading.warnings += non_answers(name, found.labels, values)


def _errors_as_labels(columns: Columns, name: str) -> list[str]:
    return [
        f"The column '{name}' has the spreadsheet's error '{label}', which is taken as a label. "
        f"Correct its formula, or pass --missing '{label}'."
        for label in columns.labels(name).categories
        if re.fullmatch(SHEET_ERROR, label) and label not in numerals.MISSING
    ]


def _warnings_of_factor(columns: Columns, name: str) -> list[str]:
    if columns.is_categorical(name):
        return []
    cells, written = pc.unique(columns.text(name).drop_null()), in_formula(name)
    numeric = pc.match_substring_regex(cells, r"^[-+−<>~]?\d")
    count = pc.sum(numerals.nearly_numeric(cells)).as_py() or 0
    if kind := dates.kind(cells):
        way = f"write days({written})" if kind == "dates" else "convert it to seconds or hours"
        held = f"{kind} such as {quoted(cells[0])}"
    elif count >= _FEWEST_NUMBERS and 2 * count > len(cells):
        word = cells.filter(pc.invert(numerals.nearly_numeric(cells)))[0]
        held, way = f"numbers and text such as {quoted(word)}", "name that text with --missing"
    elif pc.all(numeric).as_py() and len(cells) > max(12, len(columns) / 4):
        held, way = f"numbers with text, such as {quoted(cells[0])}", "remove the text"
    else:
        return []
    return [
        f"The column '{name}' holds {held}, and is taken as a factor. To use it as a number, "
        f"{way}. If a factor is meant, write C({written})."
    ]


def _note_passed_over(reading: Reading, columns: Columns, names: Sequence[str]) -> None:
    by_contents: dict[str, list[str]] = {}
    cures = {}
    for name in names:
        held = _contents(columns, name)
        cures[held] = columns.declared(name).cure
        reading.left_out_columns.append({"column": name, "reason": f"it holds {held}"})
        by_contents.setdefault(held, []).append(name)
    for held, found in by_contents.items():
        which = f"{quoted_names(found)}, which {'holds' if len(found) == 1 else 'hold'} {held}"
        if held in _TEXT:
            reading.notes.append(f"The responses leave out {which}.")
        elif cures[held]:
            reading.warnings.append(f"The responses leave out {which}. {cures[held]}.")
        else:
            reading.warnings.append(
                f"The responses leave out {which}. A response must hold numbers; --response names "
                "the responses, and --missing a text that stands for a missing value."
            )


def _contents(columns: Columns, name: str) -> str:
    """In words, what a column holds that is not numeric."""
    if unreadable := columns.declared(name).unreadable:
        return unreadable
    cells = pc.unique(columns.text(name).drop_null())
    if not len(cells):
        return "no values"
    if pc.all(pc.match_substring_regex(cells, f"^({SHEET_ERROR})$")).as_py():
        return f"errors such as {quoted(cells[0])}"
    if kind := dates.kind(cells) or ("times" if columns.holds_times(name) else None):
        return kind
    if columns.is_categorical(name):
        return "categories"
    if set(pc.utf8_lower(cells[:3]).to_pylist()) <= {"true", "false"}:
        return "true and false"
    numeric = numerals.nearly_numeric(cells)
    if pc.any(numeric).as_py() and not pc.all(numeric).as_py():
        return f"numbers among text such as {quoted(cells.filter(pc.invert(numeric))[0])}"
    if pc.mean(pc.match_substring_regex(cells, r"^[-+−<>~(]?\.?\d")).as_py() > 0.5:
        return f"numbers with text, such as {quoted(cells[0])}"
    return "text"
