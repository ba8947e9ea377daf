"""A table as people read it, and its text and HTML. `latex_tables` sets it on a page."""

import html
from collections.abc import Sequence
from dataclasses import dataclass

from rich.cells import cell_len

from waldboot.presentation import markup
from waldboot.presentation.markup import Words

_LONGEST_UNWRAPPED = 24  # characters of a label in HTML


@dataclass(frozen=True)
class Column:
    """Numbers are set flush right with a real minus sign. Words are flush left, and may wrap."""

    heading: Words
    numeric: bool = False


@dataclass(frozen=True)
class Marked:
    """A number with a sign that hangs behind it, and in HTML a `hint` under the pointer."""

    text: str
    mark: str = ""
    hint: str = ""


@dataclass(frozen=True)
class Row:
    """A row that `starts_block` has some space above it. A `minor` one is paler in HTML."""

    values: Sequence[Words | Marked]
    starts_block: bool = False
    minor: bool = False


@dataclass(frozen=True)
class ShownTable:
    """Each of the `notes` is a paragraph beneath the table.

    Links reach it as #table-NAME in HTML and tab:NAME in LaTeX, so `name` is a safe file name.
    A named table may have a `number` before its caption; otherwise LaTeX numbers it. If it is too
    wide for a page it is set in panels, each of which repeats the first `keys` columns.
    """

    columns: Sequence[Column]
    rows: Sequence[Row]
    caption: Words = ""
    notes: Sequence[Words] = ()
    name: str = ""
    number: str = ""
    keys: int = 1

    @property
    def has_headings(self) -> bool:
        return any(column.heading for column in self.columns)


def parts(value: Words | Marked, column: Column) -> tuple[Words, str]:
    """A value's words as they are typeset, and its mark. Only a plain string is a number."""
    words, mark = (value.text, value.mark) if isinstance(value, Marked) else (value, "")
    if column.numeric and type(words) is str:
        words = words.replace("-", "−")
    return words, mark


def as_text(table: ShownTable) -> str:
    """For a terminal, where a minus sign stays a hyphen so that numbers can be copied."""

    def text(value: Words | Marked) -> str:
        words = (value.text, value.mark) if isinstance(value, Marked) else value
        return printable(markup.as_text(words))

    rows = [[text(column.heading) for column in table.columns]]
    rows += [list(map(text, row.values)) for row in table.rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ["  ".join(map(_padded, row, widths, table.columns)).rstrip() for row in rows]
    return "\n".join(filter(None, [text(table.caption), *lines, *map(text, table.notes)]))


def printable(text: str) -> str:
    """A user's text cannot move the cursor or start a line."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def _padded(text: str, width: int, column: Column) -> str:
    space = " " * (width - cell_len(text))
    return space + text if column.numeric else text + space


def as_html(table: ShownTable) -> str:
    """A figure that needs no style sheet, though reports/templates/table.css improves it."""
    anchor = f' id="table-{table.name}"' if table.name else ""
    lines = [f'<figure class="table"{anchor}>']
    if table.caption:
        number = f"<b>Table {markup.as_html(table.number)}.</b> " if table.number else ""
        lines.append(f"<figcaption>{number}{markup.as_html(table.caption)}</figcaption>")
    lines.append('<div class="scroll" tabindex="0"><table style="text-align:right">')
    if table.has_headings:
        headings = (
            f'<th scope="col"{_alignment(column)}>{markup.as_html(column.heading)}</th>'
            for column in table.columns
        )
        lines.append(f"<thead><tr>{''.join(headings)}</tr></thead>")
    lines.append("<tbody>")
    for row in table.rows:
        wanted = {"block": row.starts_block, "minor": row.minor}
        classes = " ".join(name for name in wanted if wanted[name])
        opening = f'<tr class="{classes}">' if classes else "<tr>"
        cells = (_html_cell(*pair) for pair in zip(row.values, table.columns, strict=True))
        lines.append(f"{opening}{''.join(cells)}</tr>")
    lines.append("</tbody></table></div>")
    lines += [f'<p class="note">{markup.as_html(note)}</p>' for note in table.notes if note]
    return "\n".join([*lines, "</figure>"])


def _html_cell(value: Words | Marked, column: Column) -> str:
    words, mark = parts(value, column)
    attributes, content = _alignment(column), markup.as_html(words)
    if not column.numeric and len(markup.as_text(words)) > _LONGEST_UNWRAPPED:
        attributes += ' class="prose"'
    if isinstance(value, Marked) and value.hint:
        attributes += f' title="{html.escape(value.hint)}"'
    if mark:
        attributes += ' class="marked"'
        content += f'<span class="mark">{html.escape(mark)}</span>'
    return f"<td{attributes}>{content}</td>"


def _alignment(column: Column) -> str:
    return "" if column.numeric else ' style="text-align:left"'
