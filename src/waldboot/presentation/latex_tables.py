"""A table as LaTeX: floats that need no package, or for our own report a table that stays put."""

import re
from collections.abc import Iterator, Sequence

from waldboot.presentation import fitting, latex, markup
from waldboot.presentation.fitting import LEADING, Page, TablePiece
from waldboot.presentation.markup import Words
from waldboot.presentation.tables import Row, ShownTable, parts

_ARTICLE = Page()
_ONE_OF_TWO_COLUMNS = 225.0  # points
_CAPTION_SIZE = 12.0  # the largest that a standard class gives it
_LONGEST_WORD = 18.0  # ems
_FLOATS_AT_ONCE = 10  # LaTeX can hold only so many that wait for their pages
_RULES = (
    r"\providecommand\toprule{\hline\noalign{\smallskip}}"
    r"\providecommand\midrule{\noalign{\smallskip}\toprule}"
    r"\providecommand\bottomrule{\midrule}"
)
_SPACE = r"\par\addvspace{\bigskipamount}"
_BOX = r"\noindent\begin{minipage}{\linewidth}\expandafter\def\csname @captype\endcsname{table}"


def as_latex(table: ShownTable, page: Page = _ARTICLE) -> str:
    """A table that is longer than the page goes on overleaf, under its headings."""
    first, *others = panels = fitting.panels(table, page)
    height = sum(map(first.height, table.rows)) + _height_of_notes(table, page, page.line)
    if page.floats:
        lines = list(_floats(table, panels, page))
    elif others or height > 0.7 * page.height:
        long = (line for panel in panels for line in _longtable(panel, panel is first))
        lines = [*long, *_notes(table, page), _SPACE]
    else:
        whole = [_caption(table), *_tabular(first, table.rows), *_notes(table, page)]
        lines = [_SPACE, _BOX, *whole, r"\end{minipage}", _SPACE]
    return "\n".join(filter(None, lines)) + "\n"


def _floats(table: ShownTable, panels: Sequence[TablePiece], page: Page) -> Iterator[str]:
    """A wide table spans both columns of a page that has two."""
    name, line = "table*", page.line
    if max(panel.width for panel in panels) <= _ONE_OF_TWO_COLUMNS:
        name, line = "table", _ONE_OF_TWO_COLUMNS
    for_notes = _height_of_notes(table, page, line)
    inside = for_notes < page.height / 3  # longer notes follow as text, which can break
    for_caption = LEADING * _CAPTION_SIZE * fitting.lines(table.caption, line / _CAPTION_SIZE)
    room = page.height - for_caption - (for_notes if inside else 0)
    pieces = [(panel, rows) for panel in panels for rows in panel.pages(room)]
    for number, (panel, rows) in enumerate(pieces, start=1):
        yield rf"\begin{{{name}}}[!htbp]"
        yield _RULES
        yield _caption(table) if number == 1 else rf"{{\centering{_continued(table)}\par}}"
        yield from _tabular(panel, rows)
        if inside and number == len(pieces):
            yield from _notes(table, page)
        yield rf"\end{{{name}}}"
        if number % _FLOATS_AT_ONCE == 0:
            yield r"\clearpage"
    if not inside:
        yield from _notes(table, page)


def _tabular(panel: TablePiece, rows: Sequence[Row]) -> Iterator[str]:
    yield rf"\smallskip{{\centering{_style(panel)}"
    yield rf"\begin{{tabular}}{{{_alignment(panel)}}}"
    yield from _head(panel)
    yield from _body(panel, rows)
    yield r"\bottomrule"
    yield r"\end{tabular}\par}"


def _longtable(panel: TablePiece, first: bool) -> Iterator[str]:
    """The caption stands apart, since longtable would give it a width of its own."""
    table, count = panel.table, len(panel.widths)
    continued = rf"\multicolumn{{{count}}}{{@{{}}l@{{}}}}{{\rlap{{{_continued(table)}}}}} \\"
    # This starts a new page, unless the caption and some rows fit on the present one.
    yield rf"{_SPACE}\penalty0\ifdim\dimexpr\pagegoal-\pagetotal<170pt\relax\newpage\fi"
    if first and table.caption:
        yield rf"{_BOX}{_caption(table)}\end{{minipage}}\par\nobreak"
    yield rf"{{{_style(panel)}\setlength\LTpre{{3pt}}\setlength\LTpost{{0pt}}"
    yield r"\edef\thetable{\thetable}\def\theHtable{long.\arabic{LT@tables}}"
    yield rf"\begin{{longtable}}{{{_alignment(panel)}}}"
    yield from ["" if first else continued, *_head(panel), r"\endfirsthead"]
    yield from [continued, *_head(panel), r"\endhead", r"\bottomrule", r"\endfoot"]
    yield from _body(panel, table.rows, held=True)
    yield r"\end{longtable}}\addtocounter{table}{-1}"


def _alignment(panel: TablePiece) -> str:
    """A column with marks has room for them behind it."""
    letters = "@{}"
    for number, each in enumerate(panel.widths, start=1):
        letters += "r" if panel.table.columns[each.place].numeric else "l"
        gap = 0 if number == len(panel.widths) else panel.gap
        if each.marks:
            letters += rf"@{{\hspace{{{each.marks * panel.size + gap:.1f}pt}}}}"
        elif not gap:
            letters += "@{}"
    return letters


def _head(panel: TablePiece) -> list[str]:
    if not panel.table.has_headings:
        return [r"\toprule"]
    return [r"\toprule", _row(panel, panel.headings, anchor="b"), r"\midrule"]


def _body(panel: TablePiece, rows: Sequence[Row], held: bool = False) -> Iterator[str]:
    """With `held`, no page breaks above a minor row, or near either end of the table."""
    for number, row in enumerate(rows):
        if number and (row.starts_block or panel.wraps):
            yield r"\noalign{\smallskip}"
        near_an_end = number <= 1 or number >= len(rows) - 3
        tied = near_an_end or rows[number + 1].minor
        yield _row(panel, row, anchor="t") + ("*" if held and tied else "")


def _row(panel: TablePiece, row: Row, anchor: str) -> str:
    cells = []
    for each, width in panel.widths.items():
        column = panel.table.columns[each.place]
        words, mark = parts(row.values[each.place], column)
        text = _set(words, width)
        if width < each.natural and fitting.ems(words) > width:
            ragged = r"\raggedleft" if column.numeric else r"\raggedright"
            box = rf"\parbox[{anchor}]{{{width * panel.size:.1f}pt}}"
            text = rf"{box}{{{ragged}\strut {text}\strut}}"
        cells.append(text + (rf"\rlap{{{latex.escape(mark)}}}" if mark else ""))
    return " & ".join(cells) + r" \\"


def _style(panel: TablePiece) -> str:
    return rf"{_type(panel.size)}\setlength\tabcolsep{{{panel.gap / 2:.1f}pt}}"


def _type(size: float) -> str:
    return rf"\fontsize{{{size:g}}}{{{LEADING * size:g}}}\selectfont"


def _caption(table: ShownTable) -> str:
    """A table with a number of its own takes none from the document's count."""
    if not table.caption:
        return ""
    caption = rf"\sloppy\caption{{{prose(table.caption)}}}"
    if table.name:
        caption += rf"\label{{tab:{table.name}}}"
    if table.number:
        own = rf"\def\thetable{{{latex.escape(table.number)}}}\def\theHtable{{own.{table.name}}}"
        caption = rf"{own}{caption}\addtocounter{{table}}{{-1}}"
    return f"{{{caption}}}"


def _continued(table: ShownTable) -> str:
    if not table.caption:
        return r"\textit{Continued}"
    number = latex.escape(table.number) or r"\thetable"
    return rf"\textit{{\tablename~{number}, continued}}"


def _notes(table: ShownTable, page: Page) -> list[str]:
    notes = [rf"\noindent {prose(note)}\par" for note in table.notes if note]
    style = rf"{_type(min(page.sizes))}\setlength\parskip{{0pt}}\sloppy"
    return [rf"\par\nobreak\smallskip{{{style}", *notes, "}"] if notes else []


def _height_of_notes(table: ShownTable, page: Page, line: float) -> float:
    size = min(page.sizes)
    return LEADING * size * sum(fitting.lines(note, line / size) for note in table.notes)


def prose(words: Words) -> str:
    """For a caption or a paragraph, in which no word may be wider than a narrow column."""
    return _set(words, _LONGEST_WORD)


def _set(words: Words, width: float) -> str:
    """Only a word wider than `width` ems may break: after a / or a _, or failing that anywhere."""

    def word(letters: str) -> str:
        if len(letters) < 2 or fitting.ems(letters) <= width + 1e-6:
            return latex.escape(letters)
        pieces = re.split("(?<=[/_])(?=.)", letters)
        return r"\allowbreak{}".join(map(word, pieces if len(pieces) > 1 else letters))

    return markup.as_latex(words, lambda text: " ".join(map(word, re.split(r"[ \t\r\n]+", text))))
