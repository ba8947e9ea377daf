"""Sets a manuscript in HTML or in LaTeX. The markup itself is in the templates `elements`."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from latex2mathml.converter import convert
from markdown_it.tree import SyntaxTreeNode
from markupsafe import Markup, escape

from waldboot.presentation import latex, tables
from waldboot.presentation.canvas import Picture
from waldboot.presentation.fitting import Page
from waldboot.presentation.latex_tables import as_latex
from waldboot.reporting.manuscript import Manuscript, conceal, reveal
from waldboot.reporting.rendering import Format, breakable_tex, template

_LABEL = re.compile(r"\s*\{#([^\s{}]+)\}$")
_CAPTION = re.compile(r"(Table|Figure): ")
_NAME_BEFORE_NUMBER = re.compile(r"\b(Tables?|Figures?|Chapters?|Sections?) ")
_NUMBER = re.compile(r"[-−+]?[\d.,]+")
_UNNUMBERED = ("abstract", "references")
_FIRST_APPENDIX = "appendix"


@dataclass
class Part:
    """A block of the text. `name` is what a reference to it reads, such as "Figure 2"."""

    kind: str
    content: Any
    label: str = ""
    caption: SyntaxTreeNode | None = None
    number: str = ""
    name: str = ""


@dataclass(frozen=True)
class Heading:
    level: int
    number: str
    label: str
    title: Markup


class Typesetter:
    """`figures` gives, by each picture's name, its SVG for HTML or its file for LaTeX."""

    def __init__(
        self, manuscript: Manuscript, file_format: Format, figures: dict[str, Any]
    ) -> None:
        self._format, self._figures = file_format, figures
        self._elements: Any = template("elements", file_format).module
        self._parts = list(_parts(manuscript))
        _number(self._parts)
        self._names = {part.label: part.name for part in self._parts if part.label}

    def body(self) -> Markup:
        return Markup("\n".join(map(self._block, self._parts)))

    def headings(self) -> list[Heading]:
        return [self._heading(part) for part in self._parts if part.kind == "heading"]

    def _heading(self, part: Part) -> Heading:
        level = int(part.content.tag[1])
        return Heading(level, part.number, part.label, self._inline(part.content))

    def _block(self, part: Part) -> str:
        elements, node = self._elements, part.content
        caption = self._inline(part.caption) if part.caption else ""
        match part.kind:
            case "heading":
                return elements.heading(self._heading(part))
            case "paragraph":
                return elements.paragraph(self._inline(node), part.label)
            case "bullet_list" | "ordered_list":
                items = [self._inline(item) for item in node.children]
                return elements.items(items, part.kind == "ordered_list")
            case "fence":
                return elements.command(reveal(node.content.strip()))
            case "math_block" | "math_block_label":
                return elements.equation(self._math(node.content, "block"), part)
            case "picture":
                return elements.figure(part, caption or node.caption, self._figures[node.name])
            case "table":
                return self._table(part, caption)
            case _:
                show = tables.as_html if self._format == "html" else _in_place
                view = "\n".join(map(show, node.main))
                return elements.results(Markup(view), part.label)

    def _table(self, part: Part, caption: str) -> str:
        head, *rows = (row.children for group in part.content.children for row in group.children)
        numeric = [cell.attrs.get("style") == "text-align:right" for cell in head]
        widths = [
            max(14, min(45, max(len(reveal(row[i].children[0].content)) for row in rows or [head])))
            for i in range(len(head))
        ]
        shares = [0.999 * width / sum(widths) for width in widths]
        cells = [list(map(self._inline, row)) for row in (head, *rows)]
        return self._elements.table(part, caption, cells[0], cells[1:], numeric, shares)

    def _inline(self, node: SyntaxTreeNode) -> Markup:
        return Markup("".join(map(self._span, node.children)))

    def _span(self, node: SyntaxTreeNode) -> str:
        match node.type:
            case "text":
                return self._text(reveal(_NAME_BEFORE_NUMBER.sub("\\1\xa0", node.content)))
            case "softbreak" | "hardbreak":
                return " "
            case "code_inline":
                return self._elements.code(reveal(node.content))
            case "math_inline":
                return self._math(node.content, "inline")
            case "em" | "strong":
                return getattr(self._elements, node.type)(self._inline(node))
            case "link":
                label = reveal(str(node.attrs["href"])).removeprefix("#")
                words = self._inline(node) or self._text(self._names[label])
                return self._elements.link(words, label) if label in self._names else words
            case _:
                return self._inline(node)

    def _text(self, text: str) -> Markup:
        return escape(text) if self._format == "html" else breakable_tex(text, 30)

    def _math(self, source: str, display: str) -> Markup:
        """A value in a formula is set as a number if it is one, and as text if not."""

        def value(text: str) -> str:
            if _NUMBER.fullmatch(text):
                return text.replace(",", "{,}").replace("−", "-")
            return rf"\text{{{conceal(text)}}}"

        formula = reveal(source.strip(), value)
        if self._format == "html":
            return Markup(reveal(convert(formula, display=display), escape))
        formula = reveal(formula, latex.escape)
        return Markup(formula if display == "block" else rf"\({formula}\)")


def _in_place(table: tables.ShownTable) -> str:
    return as_latex(table, Page(line=480, height=680, floats=False))


def _parts(manuscript: Manuscript) -> Iterator[Part]:
    """A paragraph that starts with "Table:" or "Figure:" is the caption of the next block."""
    caption, label = None, ""
    for block in manuscript.blocks:
        exhibit = manuscript.exhibit(block)
        if isinstance(exhibit, Picture):
            yield Part("picture", exhibit, label or f"picture-{exhibit.name}", caption)
        elif exhibit is not None:
            yield Part("results", exhibit, f"table-{exhibit.id}", name=f"Table\xa0{exhibit.id}")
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
    """A copy without its closing {#label} or its caption's mark, the label, and if it had one."""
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
    counts, section, word = Counter[str](), "", "Section"
    for part in parts:
        kind = part.content.tag if part.kind == "heading" else part.kind
        if part.label in _UNNUMBERED or (kind == "table" and not part.caption):
            continue
        if part.label.startswith(_FIRST_APPENDIX) and word == "Section":
            counts["h1"], word = 0, "Appendix"
        counts[kind] += 1
        if kind == "h1":
            counts["h2"] = 0
            section = str(counts[kind]) if word == "Section" else chr(ord("A") + counts[kind] - 1)
            part.number, name = section, word
        elif kind == "h2":
            part.number, name = f"{section}.{counts[kind]}", word
        elif kind == "picture":
            part.number, name = str(counts[kind]), "Figure"
        elif kind == "table":
            part.number, name = _roman(counts[kind]), "Table"
        elif kind == "math_block_label":
            part.number, name = f"({counts[kind]})", "equation"
        else:
            continue
        part.name = f"{name}\xa0{part.number}"


def _roman(number: int) -> str:
    values = {"C": 100, "XC": 90, "L": 50, "XL": 40, "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}
    letters = ""
    for letter, value in values.items():
        times, number = divmod(number, value)
        letters += letter * times
    return letters
