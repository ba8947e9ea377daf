"""A result as text, JSON, CSV, LaTeX or HTML. JSON and CSV keep every digit and every row."""

import json
import math
import re
import textwrap
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from waldboot.analysis.result.content import Content, records, shown_facts, shown_tables
from waldboot.presentation import latex, latex_tables, markup, tables
from waldboot.presentation.spreadsheets import csv_text
from waldboot.presentation.tables import Column, Row, ShownTable

_TEXT_ROWS = 1000


def as_text(content: Content) -> str:
    facts = list(shown_facts(content))
    width = max(len(name) for name, _ in facts) + 2
    parts = [
        content.title,
        "\n".join(_wrapped(line, 2) for line in content.answer),
        "\n".join(_wrapped(f"{name:<{width}}{text}", width) for name, text in facts),
    ]
    parts += map(tables.as_text, shown_tables(content, _TEXT_ROWS))
    parts.append("\n".join(_wrapped(line, 2) for line in content.footnotes()))
    return "\n\n".join(filter(None, parts)) + "\n"


def _wrapped(text: str, indent: int) -> str:
    options: Any = {"break_long_words": False, "break_on_hyphens": False}
    return textwrap.fill(tables.printable(text), 100, subsequent_indent=" " * indent, **options)


def as_json(content: Content) -> str:
    """An infinite value, which JSON cannot hold, is null."""
    frames = {
        name: records(table.replace([math.inf, -math.inf], math.nan))
        for name, table in content.tables.items()
    }
    said = {"not_run": content.not_run, "notes": content.notes, "warnings": content.warnings}
    whole = {"title": content.title, **content.facts, **frames, **said}
    whole["answer"] = content.answer
    whole["reading"] = asdict(content.reading)
    return json.dumps(whole, indent=2, allow_nan=False) + "\n"


def as_csv(content: Content) -> str:
    """All tables in one: the column `table` tells them apart, and `about` rows hold the rest."""
    rows = [
        {"table": name, **{column: _in_one_cell(value) for column, value in row.items()}}
        for name, table in content.tables.items()
        for row in records(table)
    ]
    about: list[tuple[str, Any]] = []
    for name, value in content.facts.items():
        if name == "covariance_test":
            about += [(f"{name}_{key}", each) for key, each in value.items()]
            continue
        if isinstance(value, dict):
            value = [f"{key} ({count})" for key, count in value.items()]
        about += [(name, each) for each in (value if isinstance(value, list) else [value])]
    about += [("remark", line) for line in content.footnotes()]
    rows += [{"table": "about", "key": key, "value": value} for key, value in about]
    columns = list({column: None for row in rows for column in row})
    return csv_text([columns, *(map(row.get, columns) for row in rows)])


def _in_one_cell(value: object) -> object:
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    return " ".join(map(str, value)) if isinstance(value, list) else value


def as_latex(content: Content) -> str:
    """A fragment that needs no package. Its tables are floats."""
    facts = "; ".join(f"{name}: {text}" for name, text in shown_facts(content))
    answer = [re.sub(r"(?<=[ (])-(?=[0-9])", "−", line) for line in content.answer]
    first, *others = map(latex_tables.prose, [*answer, f"{facts}."])
    parts = [rf"\noindent\textbf{{{latex.escape(content.title)}.}} {first}"]
    parts += [rf"\smallskip\noindent {line}" for line in others]
    parts += [latex_tables.as_latex(table).strip() for table in shown_tables(content)]
    parts += [rf"\smallskip\noindent {latex_tables.prose(line)}" for line in content.footnotes()]
    return "{\\sloppy\n" + "\n\n".join(parts) + "\\par}\n"


def as_html(content: Content) -> str:
    def tag(name: str, text: str) -> str:
        return f"<{name}>{markup.as_html(text)}</{name}>"

    facts = ShownTable([Column("")] * 2, list(map(Row, shown_facts(content))))
    parts = [tag("h4", content.title), *(tag("p", line) for line in content.answer)]
    parts += map(tables.as_html, [facts, *shown_tables(content)])
    parts += [tag("p", line) for line in content.footnotes()]
    return '<div style="text-align:left">\n' + "\n".join(parts) + "\n</div>\n"


FOR_PROGRAMS = ("json", "csv")
FORMATS: dict[str, Callable[[Content], str]] = {
    "text": as_text,
    "json": as_json,
    "csv": as_csv,
    "latex": as_latex,
    "html": as_html,
}
