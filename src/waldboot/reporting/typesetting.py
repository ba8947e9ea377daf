"""Sets a manuscript in HTML or in LaTeX. The markup itself is in the templates `elements`.

A template of reports/templates/article is Jinja that yields Markdown with TeX formulas.

- `%% if claims`, on a line of its own, is a Jinja statement. Comments are `<!-- -->`.
- `{{ value }}` is text, whatever the value holds, since the Markdown parser sees only a
  placeholder. A macro's output stays markup, unless a filter touches it.
- `# Title {#label}` is a numbered heading, `$x^2$` a formula, and `$$ … $$ (label)` a numbered one.
- `Table: Caption {#label}` and then a pipe table give a table with a Roman number. A column that is
  flush right holds numbers.
- `{{ picture }}` or `{{ views[id] }}`, as a paragraph, is a figure or a table of results.
- `[](#label)` gives "Section 2" or "Figure 3". `[words](#label)` is a link, or plain words if the
  label is missing.
- `@key` and `[@key]` cite a work of references.yaml. Only cited works are listed.

In HTML the formulas are MathML, in a part of Latin Modern Math (under the GUST Font License) that
the page embeds. If a test finds a sign missing from it, add the sign to scripts/math_font.sh and
run that. The PDF includes figures at their own size, so that no type is under 8 points.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from markdown_it.tree import SyntaxTreeNode
from markupsafe import Markup, escape

from waldboot.presentation.canvas import Picture
from waldboot.presentation.fitting import Page
from waldboot.presentation.latex_tables import as_latex, prose
from waldboot.presentation.tables import Column, Row, ShownTable, as_html
from waldboot.reporting import formulas
from waldboot.reporting.manuscript import Index, Manuscript, reveal
from waldboot.reporting.rendering import Format, template
from waldboot.reporting.tables.view import TableView

PAGE = Page(line=480, height=670, sizes=(9, 8.1), floats=False)
"""The PDF's. A size of type must be one that report.tex.j2 gives sizes of subscripts for."""

_PAGE_OF_RESULTS = replace(PAGE, sizes=(10, *PAGE.sizes))

_LABEL = re.compile(r"\s*\{#([^\s{}]+)\}$")
_CAPTION = re.compile(r"(Table|Figure): ")
_NAME_BEFORE_NUMBER = re.compile(r"\b(Tables?|Figures?|Chapters?|Sections?) ")
_FORMULA_AND_STOP = re.compile(r"<math(?:(?!</math>).)*</math>[.,;:)]+", re.DOTALL)
_UNNUMBERED = ("abstract", "references")
_APPENDIX = "appendix"  # with which the label of an appendix starts


@dataclass
class Part:
    """A block of the text, or an exhibit.

    `name` is what a reference to it reads, such as "Figure 2", and `section` is the label of the
    main heading that it stands under. A paragraph `leads` to a table of results that follows it.
    """

    kind: str
    content: Any
    label: str = ""
    caption: SyntaxTreeNode | None = None
    number: str = ""
    name: str = ""
    section: str = ""
    leads: bool = False


@dataclass(frozen=True)
class Heading:
    """`words` are the title as plain text."""

    level: int
    number: str
    label: str
    title: Markup
    words: str


class Typesetter:
    """`figures` gives, by each picture's name, its SVG for HTML or its file for LaTeX."""

    def __init__(
        self, manuscript: Manuscript, file_format: Format, figures: dict[str, Any]
    ) -> None:
        self._format, self._figures = file_format, figures
        self._elements: Any = template("elements", file_format).module
        self._parts = list(_parts(manuscript))
        _number(self._parts)
        for part, following in pairwise(self._parts):
            part.leads = following.kind == "results"
        self._names = {part.label: part.name for part in self._parts if part.label}

    def body(self) -> Markup:
        """A displayed formula gets no blank line about it, which would end LaTeX's paragraph."""
        text, joined = "", True
        for part in self._parts:
            is_formula = part.kind.startswith("math_block")
            text += "\n" if is_formula or joined else "\n\n"
            text += str.strip(self._block(part))
            joined = is_formula
        return Markup(text)

    def headings(self) -> list[Heading]:
        return [self._heading(part) for part in self._parts if part.kind == "heading"]

    def _heading(self, part: Part) -> Heading:
        node = part.content
        words = reveal("".join(each.content for each in node.walk() if _is_leaf(each)))
        return Heading(int(node.tag[1]), part.number, part.label, self._inline(node), words)

    def _block(self, part: Part) -> str:
        elements, content = self._elements, part.content
        caption = self._inline(part.caption) if part.caption else ""
        match content:
            case Picture():
                caption = caption or self._text(content.caption)
                return elements.figure(part, caption, self._figures[content.name])
            case TableView():
                details = content.details if self._format == "html" else []
                page = PAGE if part.section.startswith(_APPENDIX) else _PAGE_OF_RESULTS
                main = [self._table(each, page) for each in content.main]
                return elements.results(main, list(map(self._table, details)), part)
            case ShownTable():
                return elements.table(self._table(content), part)
            case Index():
                return elements.index(content.ids)
        match part.kind:
            case "heading":
                return elements.heading(self._heading(part))
            case "bullet_list" | "ordered_list":
                items = [self._inline(item) for item in content.children]
                return elements.items(items, part.kind == "ordered_list", part)
            case "fence":
                return elements.command(reveal(content.content.strip()))
            case "math_block" | "math_block_label":
                return elements.equation(self._math(content.content, displayed=True), part)
            case "table":
                return elements.table(self._table(self._shown(part, caption)), part)
            case _:
                return elements.paragraph(self._inline(content), part)

    def _shown(self, part: Part, caption: str) -> ShownTable:
        """A table of the text, whose columns hold numbers if they are set flush right."""
        head, *rows = (row.children for group in part.content.children for row in group.children)
        return ShownTable(
            [Column(self._inline(c), c.attrs.get("style") == "text-align:right") for c in head],
            [Row(list(map(self._inline, row))) for row in rows],
            caption,
            name=part.number and f"{part.number}/text",
            number=part.number,
        )

    def _table(self, table: ShownTable, page: Page = PAGE) -> Markup:
        return Markup(as_html(table) if self._format == "html" else as_latex(table, page))

    def _inline(self, node: SyntaxTreeNode) -> Markup:
        words = "".join(map(self._span, node.children))
        if node.type == "inline" and self._format == "html":
            # A browser would otherwise break the line between a formula and its full stop.
            words = _FORMULA_AND_STOP.sub(r'<span class="unbroken">\g<0></span>', words)
        return Markup(words)

    def _span(self, node: SyntaxTreeNode) -> str:
        match node.type:
            case "text":
                return self._text(reveal(_NAME_BEFORE_NUMBER.sub("\\1\xa0", node.content)))
            case "softbreak" | "hardbreak":
                return " "
            case "code_inline":
                return self._elements.code(reveal(node.content))
            case "math_inline":
                return self._math(node.content, displayed=False)
            case "em" | "strong":
                return getattr(self._elements, node.type)(self._inline(node))
            case "link":
                label = reveal(str(node.attrs["href"])).removeprefix("#")
                words = self._inline(node) or self._text(self._names[label])
                return self._elements.link(words, label) if label in self._names else words
            case _:
                return self._inline(node)

    def _text(self, text: str) -> Markup:
        return escape(text) if self._format == "html" else Markup(prose(text))

    def _math(self, source: str, *, displayed: bool) -> Markup:
        convert = formulas.as_mathml if self._format == "html" else formulas.as_latex
        return convert(source, displayed=displayed)


def _is_leaf(node: SyntaxTreeNode) -> bool:
    return node.token is not None and node.type != "inline"


def _parts(manuscript: Manuscript) -> Iterator[Part]:
    """A paragraph that starts with "Table:" or "Figure:" is the caption of the next block."""
    caption, label = None, ""
    for block in manuscript.blocks:
        exhibit = manuscript.exhibit(block)
        if isinstance(exhibit, Picture):
            yield Part("picture", exhibit, label or f"picture-{exhibit.name}", caption)
        elif isinstance(exhibit, TableView):
            yield Part("results", exhibit, f"table-{exhibit.id}", name=f"Table\xa0{exhibit.id}")
        elif exhibit is not None:
            yield Part("exhibit", exhibit)
        elif block.type in ("heading", "paragraph"):
            block, own_label, is_caption = _unmarked(block)
            if is_caption:
                caption, label = block, own_label
                continue
            yield Part(block.type, block, own_label)
        elif block.type == "math_block_label":
            yield Part(block.type, block, block.info)
        else:
            yield Part(block.type, block, label, caption)
        caption, label = None, ""


def _unmarked(block: SyntaxTreeNode) -> tuple[SyntaxTreeNode, str, bool]:
    """The block without its marks, the label that closed it, and whether it is a caption."""
    opening, inline, closing = block.to_tokens()
    words = [token.copy() for token in inline.children or []]
    label = caption = None
    if words and words[-1].type == "text" and (label := _LABEL.search(words[-1].content)):
        words[-1].content = words[-1].content[: label.start()]
    if words and block.type == "paragraph" and (caption := _CAPTION.match(words[0].content)):
        words[0].content = words[0].content[caption.end() :]
    copy = SyntaxTreeNode([opening, inline.copy(children=words), closing], create_root=False)
    return copy, reveal(label[1]) if label else "", bool(caption)


def _number(parts: Sequence[Part]) -> None:
    """The article's own tables get Roman numerals, since the papers' tables keep their numbers."""
    counts, word = Counter[str](), "Section"
    section_label = section_number = ""
    for part in parts:
        kind = part.content.tag if part.kind == "heading" else part.kind
        if kind == "h1":
            section_label = part.label
        part.section = section_label
        if part.label in _UNNUMBERED or (kind == "table" and not part.caption):
            continue
        if part.label.startswith(_APPENDIX) and word == "Section":
            counts["h1"], word = 0, "Appendix"
        counts[kind] += 1
        count = counts[kind]
        if kind == "h1":
            counts["h2"] = 0
            section_number = str(count) if word == "Section" else chr(ord("A") + count - 1)
        names = {
            "h1": (word, section_number),
            "h2": (word, f"{section_number}.{count}"),
            "picture": ("Figure", str(count)),
            "table": ("Table", _roman(count)),
            "math_block_label": ("equation", f"({count})"),
        }
        if kind in names:
            name, part.number = names[kind]
            part.name = f"{name}\xa0{part.number}"


def _roman(number: int) -> str:
    values = {"C": 100, "XC": 90, "L": 50, "XL": 40, "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}
    letters = ""
    for letter, value in values.items():
        times, number = divmod(number, value)
        letters += letter * times
    return letters
