"""What a result holds, and how people are shown it in any format: rounded, and cut short."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from waldboot.analysis.result.labels import HEADINGS, heading, label
from waldboot.analysis.result.rounding import interval_digits, rounded
from waldboot.data.account import Reading
from waldboot.presentation.tables import Column, Row, ShownTable
from waldboot.presentation.wording import listed

_PAGE_ROWS = 60  # of a table in LaTeX or HTML, or of the estimates for very many responses
_USUAL_DIGITS = 5
_DIGITS = {
    "statistic": 4,
    "cutoff": 4,
    "f_value": 4,
    "p_value": 3,
    "level": 3,
    "actual_level": 3,
    "power": 3,
    "mcse": 2,
    "sizes_mcse": 2,
    "standardized": 2,
    "standardized_lower": 2,
    "standardized_upper": 2,
}
_MOST_NAMES = 60
_MOST_WEIGHTS = 8
_LEAST_P_VALUE = 1e-300  # soon below it, floating point loses its digits
_LABELLED = ("test", "method", "region", "recommended")  # these hold our names, not the user's
_OF_INTERVAL = ("estimate", "lower", "upper")
_IN_THE_LAW = ("df1", "df2")


@dataclass(frozen=True)
class Content:
    title: str
    facts: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    not_run: dict[str, str]
    notes: list[str]
    warnings: list[str]
    answer: list[str]
    reading: Reading  # whole in JSON; the notes and warnings give it briefly

    @classmethod
    def divided(cls, values: dict[str, Any], first: str) -> Self:
        """Divide a result's fields into facts, tables and sentences."""
        apart = ("title", "not_run", "notes", "warnings", "answer", "reading")
        named = {name: values.pop(name) for name in apart}
        frames = {k: v for k, v in values.items() if isinstance(v, pd.DataFrame)}
        tables = {first: frames[first], **frames}
        facts = {k: v for k, v in values.items() if k not in tables and v is not None}
        return cls(facts=facts, tables=tables, **named)

    def footnotes(self) -> Iterator[str]:
        """What stands below the tables: the tests that did not run, the notes and the warnings."""
        for reason in dict.fromkeys(self.not_run.values()):
            tests = [label(name) for name, each in self.not_run.items() if each == reason]
            between = "; " if any("," in each for each in tests) else ", "
            yield f"Not run ({between.join(tests)}): {reason}."
        yield from self.notes
        yield from (f"Warning: {warning}" for warning in self.warnings)


def shown_tables(content: Content, most_rows: int = _PAGE_ROWS) -> Iterator[ShownTable]:
    """Rounded, and cut short if they are long."""
    for name, table in content.tables.items():
        if table.empty:
            continue
        part = table.head(_PAGE_ROWS if name == "estimates" else most_rows)
        part = part.drop(columns=_hidden(name, table))
        columns = [Column(HEADINGS.get(k, k), part[k].dtype.kind in "iuf") for k in part.columns]
        rows = [Row(_cells(row, content.facts)) for row in records(part)]
        more = len(table) - len(part)
        notes = [f"{more:,} more rows are in the CSV and JSON formats."] if more else []
        keys = next((place for place, each in enumerate(columns) if each.numeric), 1)
        yield ShownTable(columns, rows, heading(name), notes, keys=max(1, keys))
        if name == "contrasts" and len(table["weights"].iloc[0]) > 1:
            yield _weights(table.head(most_rows).drop_duplicates("contrast"))


def _hidden(name: str, table: pd.DataFrame) -> list[Hashable]:
    """The columns that say nothing new, or for which a page has no room."""
    hidden = [column for column in table if column in _IN_THE_LAW or table[column].isna().all()]
    if "f_value" in table and not (table["f_value"] - table["statistic"]).any():
        hidden.append("f_value")
    if name == "pairwise":
        hidden += ["se", "method"] if table["method"].nunique() == 1 else ["se"]
    if name == "contrasts":
        hidden.append("weights")  # they get a table of their own
    return hidden


def _weights(contrasts: pd.DataFrame) -> ShownTable:
    """With a column for each level, or among many levels a row for each weight that counts."""
    named = list(zip(contrasts["contrast"], contrasts["weights"], strict=True))
    if len(levels := named[0][1]) <= _MOST_WEIGHTS:
        columns = [Column(level, numeric=True) for level in levels]
        rows = [[name, *(rounded(x, 4) for x in weights.values())] for name, weights in named]
    else:
        columns = [Column("level"), Column("weight", numeric=True)]
        rows = [[name, level, rounded(x, 4)] for name, w in named for level, x in w.items() if x]
    return ShownTable([Column("contrast"), *columns], list(map(Row, rows)), "Weights")


def _cells(row: dict[str, Any], facts: dict[str, Any]) -> list[str]:
    rivals = {"statistic": row.get("cutoff"), "cutoff": row.get("statistic")}
    cells = {column: _cell(column, value, rivals.get(column)) for column, value in row.items()}
    if row.get("p_value") is not None:
        cells["p_value"] = _p_value(row["p_value"], facts)
    if all(isinstance(row.get(column), float) for column in _OF_INTERVAL):
        digits = interval_digits(row["lower"], row["upper"], _USUAL_DIGITS)
        margin = _margin(row, facts)
        for column in _OF_INTERVAL:
            shown = rounded(row[column], digits, math.copysign(margin, row[column]))
            cells[column] = shown.replace("inf", "∞")
    return list(cells.values())


def _margin(row: dict[str, Any], facts: dict[str, Any]) -> float:
    """How far from zero lie the values that a contrast is tested against."""
    if "contrast" not in row or "p_value" not in row or (margins := facts.get("margin")) is None:
        return 0.0
    return margins[facts["responses"].index(row["response"]) if "response" in row else 0]


def _p_value(value: float, facts: dict[str, Any]) -> str:
    """A bound, where its digits would be wrong or it would read as zero."""
    enumerated = facts.get("enumerated")  # a wild p-value is a share, of all multipliers or some
    if value == 0 and enumerated is False:
        return f"< {rounded(1 / facts['n_resamples'], _DIGITS['p_value'])}"
    if value < _LEAST_P_VALUE and not enumerated:
        return f"< {_LEAST_P_VALUE:g}"
    return rounded(value, _DIGITS["p_value"], facts["alpha"])


def _cell(column: str, value: Any, apart_from: float | None = None) -> str:
    if value is None:
        return ""
    if column in _LABELLED:
        return label(value)
    if column == "reject":
        return "reject" if value else "do not reject"
    if column == "size_one":
        return "yes" if value else "not shown"
    if isinstance(value, list):
        return ", ".join(_cell(column, each) for each in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return rounded(value, _DIGITS.get(column, _USUAL_DIGITS), apart_from)
    return str(value)


def shown_facts(content: Content) -> Iterator[tuple[str, str]]:
    for name, value in content.facts.items():
        if name == value == "recommended":
            continue  # its row has that name
        if name == "streams":
            continue  # a warning tells of any but the released ones
        if name == "covariance_test":
            value = _box_m(value, content.facts)
        if name == "p_value":
            value = _p_value(value, content.facts)
        if isinstance(value, dict):
            value = [f"{key} ({count})" for key, count in value.items()]
        if isinstance(value, list):
            words = [_cell(name, each) for each in value]
            value = listed(words, _MOST_NAMES) if len(words) > _MOST_NAMES else ", ".join(words)
        if text := _cell(name, value):
            yield heading(name), text


def _box_m(test: dict[str, Any], facts: dict[str, Any]) -> str:
    statistic, p_value = _cell("statistic", test["statistic"]), _p_value(test["p_value"], facts)
    relation = p_value if p_value.startswith("<") else f"= {p_value}"
    return f"{statistic} on {test['df']:,} df, p {relation}; it describes the covariances only"


def records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    rows = table.to_dict("records")
    return [{key: None if _missing(value) else value for key, value in row.items()} for row in rows]


def _missing(value: Any) -> bool:
    return not isinstance(value, list) and pd.isna(value)
