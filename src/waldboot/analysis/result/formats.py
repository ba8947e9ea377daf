"""A result as text, JSON, CSV, LaTeX or HTML. JSON and CSV keep every digit and every row."""

import csv
import html
import io
import json
import math
import textwrap
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from rich.cells import cell_len

from waldboot.analysis.result.content import Content, records, shown_facts, shown_tables
from waldboot.presentation import latex
from waldboot.presentation.spreadsheets import inert

_TEXT_ROWS = 1000


def _printable(text: str) -> str:
    """A user's text cannot move the cursor or start a line."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def as_text(content: Content) -> str:
    facts = list(shown_facts(content))
    width = max(len(name) for name, _ in facts) + 2
    parts = [
        content.title,
        "\n".join(_wrapped(line, 2) for line in content.answer),
        "\n".join(_wrapped(f"{name:<{width}}{text}", width) for name, text in facts),
    ]
    for table in shown_tables(content, _TEXT_ROWS):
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
        name: records(table.replace([math.inf, -math.inf], math.nan))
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
        {"table": name, **row} for name, table in content.tables.items() for row in records(table)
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
    facts = "; ".join(f"{escape(name)}: {escape(text)}" for name, text in shown_facts(content))
    first, *others = [*map(escape, content.answer), f"{facts}."]
    parts = [rf"\noindent\textbf{{{escape(content.title)}.}} {first}"]
    parts += [rf"\smallskip\noindent {line}" for line in others]
    for table in shown_tables(content):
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
        f"<tr>{tag('th', name)}{tag('td', text)}</tr>" for name, text in shown_facts(content)
    )
    parts = [tag("h4", content.title), *(tag("p", line) for line in content.answer)]
    parts.append(f"<table>{facts}</table>")
    for table in shown_tables(content):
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
