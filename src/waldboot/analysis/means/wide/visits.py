"""Finds which column holds which response at which visit, and gives the account of that."""

import itertools
from collections.abc import Collection

from waldboot.analysis.means.formula import Formula
from waldboot.analysis.means.layout import combinations
from waldboot.analysis.means.wide.lists import as_listed
from waldboot.analysis.means.wide.names import Visits, Within
from waldboot.analysis.means.wide.stems import by_stems, share_out
from waldboot.data.account import Reading, quoted_names
from waldboot.data.columns import Columns
from waldboot.presentation.wording import listed

_MOST_SHOWN = 12  # visits of a response, and responses


def find_visits(
    columns: Columns, formula: Formula, within: Within, labels: Collection[str]
) -> Visits:
    """The left of the formula lists the columns, or gives the stems that their names share.

    `labels` are the columns that have another use, and so are never visits.
    """
    others = [name for name in columns.names if name not in labels]
    absent = [name for name in formula.measured if name not in columns]
    some_are_columns = len(formula.sides) > 1 and len(absent) < len(formula.measured)
    if some_are_columns and not stem_columns(columns, absent):
        columns.require(formula.measured)
        return as_listed(formula, within, others)
    return by_stems(columns, formula, within, others)


def stem_columns(columns: Columns, stems: list[str]) -> list[str]:
    """The columns that go on from these stems, if each has several."""
    found = share_out(stems, columns.names, {}).values()
    return list(itertools.chain(*found)) if all(len(each) > 1 for each in found) else []


def note_visits(visits: Visits, reading: Reading) -> None:
    """Add to the account what became of each column."""
    places = itertools.product(visits.responses, combinations(visits.factors))
    reading.visit_columns = [
        {"column": column, "response": response, "visit": visit}
        for column, (response, visit) in zip(visits.formula.responses, places, strict=True)
    ]
    responses = []
    for response, own in itertools.groupby(reading.visit_columns, lambda each: each["response"]):
        columns = (f"'{each['column']}' ({each['visit']})" for each in own)
        responses.append(f"{response} is {listed(columns, _MOST_SHOWN)}")
    more = " The JSON has the other responses." if len(responses) > _MOST_SHOWN else ""
    note = f"The table is read in wide form: {'; '.join(responses[:_MOST_SHOWN])}.{more}"
    by_reason: dict[str, list[str]] = {}
    for column, reason in visits.left_out.items():
        reading.left_out_columns.append({"column": column, "reason": reason})
        if not any(f"'{column}'" in warning for warning in visits.warnings):
            by_reason.setdefault(reason, []).append(column)
    if by_reason:
        said = (f"{quoted_names(names, 20)} ({reason})" for reason, names in by_reason.items())
        note += f" Left out: {'; '.join(said)}."
    reading.notes.append(note)
    reading.warnings += visits.warnings
