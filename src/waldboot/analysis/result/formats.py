"""A result as text, JSON, CSV, LaTeX or HTML. JSON and CSV keep every digit and every row."""

import csv
import html
import io
import json
import math
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass
from typing import Any, Self

import pandas as pd
from rich.cells import cell_len

from waldboot.analysis.result.labels import HEADINGS, heading, label
from waldboot.analysis.result.rounding import interval_digits, rounded
from waldboot.data.account import Reading
from waldboot.presentation import latex
from waldboot.presentation.spreadsheets import inert
from waldboot.presentation.wording import listed

_PAGE_ROWS = 60  # of a table in LaTeX or HTML, or of the estimates for very many responses
_TEXT_ROWS = 1000
_USUAL_DIGITS = 5
_DIGITS = {
    "statistic": 4,
    "cutoff": 4,
    "f_value": 4,
    "p_value": 3,
    "level": 3,
    "actual_level": 3,
    "mcse": 2,
    "standardized": 2,
    "standardized_lower": 2,
    "standardized_upper": 2,
}
_MOST_NAMES = 60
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
    def sort(cls, values: dict[str, Any], first: str) -> Self:
        """Divide a result's fields into facts, tables and remarks."""
        apart = ("title", "not_run", "notes", "warnings", "answer", "reading")
        named = {name: values.pop(name) for name in apart}
        frames = {k: v for k, v in values.items() if isinstance(v, pd.DataFrame)}
        tables = {first: frames[first], **frames}
        facts = {k: v for k, v in values.items() if k not in tables and v is not None}
        return cls(facts=facts, tables=tables, **named)

    def remarks(self) -> Iterator[str]:
        for reason in dict.fromkeys(self.not_run.values()):
            tests = [label(name) for name, each in self.not_run.items() if each == reason]
            between = "; " if any("," in each for each in tests) else ", "
            yield f"Not run ({between.join(tests)}): {reason}."
        yield from self.notes
        yield from (f"Warning: {warning}" for warning in self.warnings)


@dataclass(frozen=True)
class _Shown:
    """A table as people read it: rounded, and cut short if it is long."""

    title: str
    rows: list[list[str]]  # the first holds the headings
    numeric: list[bool]
    footer: str


def _shown(content: Content, most_rows: int = _PAGE_ROWS) -> Iterator[_Shown]:
    for name, table in content.tables.items():
        if table.empty:
            continue
        hidden = [column for column in table if column in _IN_THE_LAW or table[column].isna().all()]
        if "f_value" in table and not (table["f_value"] - table["statistic"]).any():
            hidden.append("f_value")
        if name == "pairwise":
            hidden += ["se", *["method"] * (table["method"].nunique() == 1)]  # to fit a page
        part = table.head(_PAGE_ROWS if name == "estimates" else most_rows).drop(
            columns=list(set(hidden))
        )
        cells = [_cells(row, content.facts["alpha"]) for row in _records(part)]
        more = len(table) - len(part)
        yield _Shown(
            title=heading(name),
            rows=[[HEADINGS.get(column, column) for column in part.columns], *cells],
            numeric=[dtype.kind in "iuf" for dtype in part.dtypes],
            footer=f"{more:,} more rows are in the CSV and JSON formats." if more else "",
        )


def _cells(row: dict[str, Any], alpha: float) -> list[str]:
    rivals = {"statistic": row.get("cutoff"), "cutoff": row.get("statistic"), "p_value": alpha}
    cells = {column: _cell(column, value, rivals.get(column)) for column, value in row.items()}
    if all(isinstance(row.get(column), float) for column in _OF_INTERVAL):
        digits = interval_digits(row["lower"], row["upper"], _USUAL_DIGITS)
        cells |= {column: rounded(row[column], digits) for column in _OF_INTERVAL}
    return list(cells.values())


def _cell(column: str, value: Any, apart_from: float | None = None) -> str:
    if value is None:
        return ""
    if column in _LABELLED:
        return label(value)
    if column == "reject":
        return "reject" if value else "do not reject"
    if column == "size_one":
        return "yes" if value else "not shown"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return rounded(value, _DIGITS.get(column, _USUAL_DIGITS), apart_from)
    return str(value)


def _facts(content: Content) -> Iterator[tuple[str, str]]:
    for name, value in content.facts.items():
        if name == value == "recommended":
            continue  # its row has that name
        if name == "covariance_test":
            value = _box_m(value)
        if isinstance(value, dict):
            value = [f"{key} ({count})" for key, count in value.items()]
        if isinstance(value, list):
            words = [_cell(name, each) for each in value]
            value = listed(words, _MOST_NAMES) if len(words) > _MOST_NAMES else ", ".join(words)
        if text := _cell(name, value):
            yield heading(name), text


def _box_m(test: dict[str, Any]) -> str:
    statistic, p_value = (_cell(key, test[key]) for key in ("statistic", "p_value"))
    return f"{statistic} on {test['df']:,} df, p = {p_value}; it describes the covariances only"


def _records(table: pd.DataFrame) -> list[dict[Any, Any]]:
    rows = table.to_dict("records")
    return [{key: None if pd.isna(value) else value for key, value in row.items()} for row in rows]


def _printable(text: str) -> str:
    """A user's text cannot move the cursor or start a line."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def as_text(content: Content) -> str:
    facts = list(_facts(content))
    width = max(len(name) for name, _ in facts) + 2
    parts = [
        content.title,
        "\n".join(_wrapped(line, 2) for line in content.answer),
        "\n".join(_wrapped(f"{name:<{width}}{text}", width) for name, text in facts),
    ]
    for table in _shown(content, _TEXT_ROWS):
        rows = [list(map(_printable, row)) for row in table.rows]
        widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * each for each in widths])
        lines = [table.title]
        for row in rows:
            cells = zip(row, widths, table.numeric, strict=True)
            lines.append("  ".join(_padded(*cell) for cell in cells).rstrip())
        parts.append("\n".join(filter(None, [*lines, table.footer])))
    parts.append("\n".join(_wrapped(remark, 2) for remark in content.remarks()))
    return "\n\n".join(filter(None, parts)) + "\n"


def _padded(text: str, width: int, right: bool) -> str:
    space = " " * (width - cell_len(text))
    return space + text if right else text + space


def _wrapped(text: str, indent: int) -> str:
    options: Any = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.fill(_printable(text), 100, subsequent_indent=" " * indent, **options)


def as_json(content: Content) -> str:
    """An infinite value, which JSON cannot hold, is null."""
    tables = {
        name: _records(table.replace([math.inf, -math.inf], math.nan))
        for name, table in content.tables.items()
    }
    remarks = {"not_run": content.not_run, "notes": content.notes, "warnings": content.warnings}
    whole = {"title": content.title, **content.facts, **tables, **remarks}
    whole["answer"] = content.answer
    whole["reading"] = asdict(content.reading)
    return json.dumps(whole, indent=2, allow_nan=False) + "\n"


def as_csv(content: Content) -> str:
    """All tables in one: the column `table` tells them apart, and `about` rows hold the rest."""
    rows = [
        {"table": name, **row} for name, table in content.tables.items() for row in _records(table)
    ]
    about: list[tuple[str, Any]] = []
    for name, value in content.facts.items():
        if name == "covariance_test":
            about += [(f"{name}_{key}", each) for key, each in value.items()]
            continue
        if isinstance(value, dict):
            value = [f"{key} ({count})" for key, count in value.items()]
        about += [(name, each) for each in (value if isinstance(value, list) else [value])]
    about += [("remark", remark) for remark in content.remarks()]
    rows += [{"table": "about", "key": key, "value": value} for key, value in about]
    columns = list({column: None for row in rows for column in row})
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    for line in (columns, *([row.get(column) for column in columns] for row in rows)):
        writer.writerow(inert(cell) if isinstance(cell, str) else cell for cell in line)
    return text.getvalue()


def as_latex(content: Content) -> str:
    """A fragment that needs no package."""
    escape = latex.escape
    facts = "; ".join(f"{escape(name)}: {escape(text)}" for name, text in _facts(content))
    first, *others = [*map(escape, content.answer), f"{facts}."]
    parts = [rf"\noindent\textbf{{{escape(content.title)}.}} {first}"]
    parts += [rf"\smallskip\noindent {line}" for line in others]
    for table in _shown(content):
        header, *rows = (" & ".join(map(escape, row)) + r" \\" for row in table.rows)
        columns = "".join("r" if numeric else "l" for numeric in table.numeric)
        caption = (
            rf"\multicolumn{{{len(columns)}}}{{@{{}}l}}{{\textbf{{{escape(table.title)}}}}} \\"
        )
        start = r"\medskip\noindent{\scriptsize\setlength\tabcolsep{3pt}"
        start += rf"\begin{{tabular}}{{@{{}}{columns}@{{}}}}"
        lines = [start, caption, r"\hline", header, r"\hline", *rows, r"\hline", r"\end{tabular}}"]
        parts += ["\n".join(lines), escape(table.footer)]
    parts += [rf"\smallskip\noindent {escape(remark)}" for remark in content.remarks()]
    return "\n\n".join(filter(None, parts)) + "\n"


def as_html(content: Content) -> str:
    def tag(name: str, text: str, right: bool = False) -> str:
        # In a notebook, text between two dollar signs of one element would be set as mathematics.
        inner = html.escape(text).replace("$", "<span>$</span>")
        return f'<{name} style="text-align:{"right" if right else "left"}">{inner}</{name}>'

    facts = "".join(
        f"<tr>{tag('th', name)}{tag('td', text)}</tr>" for name, text in _facts(content)
    )
    parts = [tag("h4", content.title), *(tag("p", line) for line in content.answer)]
    parts.append(f"<table>{facts}</table>")
    for table in _shown(content):
        rows = (
            "".join(
                tag("td" if number else "th", *cell)
                for cell in zip(row, table.numeric, strict=True)
            )
            for number, row in enumerate(table.rows)
        )
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        parts.append(f"<table>{tag('caption', table.title)}{body}</table>")
        parts += [tag("p", table.footer)] * bool(table.footer)
    parts += [tag("p", remark) for remark in content.remarks()]
    return "<div>\n" + "\n".join(parts) + "\n</div>\n"


FORMATS: dict[str, Callable[[Content], str]] = {
    "text": as_text,
    "json": as_json,
    "csv": as_csv,
    "latex": as_latex,
    "html": as_html,
}
