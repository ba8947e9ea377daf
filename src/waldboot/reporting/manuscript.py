"""Fills in the article's templates, and parses the Markdown that results.

No value is ever read as Markdown. While a template is filled in, each `{{ value }}` leaves only a
placeholder, so the parser sees nothing but the template's own words. The typesetter puts the value
back, escaped for its format.
"""

import re
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cache
from typing import Any

import jinja2
import yaml
from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from mdit_py_plugins.dollarmath import dollarmath_plugin

from waldboot.locations import TEMPLATES
from waldboot.presentation import wording
from waldboot.presentation.canvas import Picture
from waldboot.presentation.tables import ShownTable
from waldboot.reporting.tables.view import TableView

FOLDER = TEMPLATES / "article"

# Placeholders are marked by code points that Unicode reserves for a program's own use. That of a
# text holds the text in hexadecimal, and that of an exhibit its place in a list.
_TEXT = re.compile("\ufdd0([0-9a-f]*)\ufdd1")
_EXHIBIT = re.compile("\ufdd2([0-9]+)\ufdd3")
_STATEMENT = re.compile(r"^ *%% (.*)\n?", re.MULTILINE)
_CITATION = re.compile(r"\[@(\w+(?:; @\w+)*)\]|(?<!\w)@(\w+)")
_BIBLIOGRAPHY = "[references]"


@dataclass(frozen=True)
class Index:
    """Links to the tables with these ids, and a box that searches those that follow it."""

    ids: list[str]


Exhibit = Picture | TableView | ShownTable | Index
"""What a template places on a line of its own, as `{{ exhibit }}`. Any other value is text."""

_exhibits: ContextVar[list[Exhibit]] = ContextVar("exhibits")


@dataclass(frozen=True)
class Manuscript:
    """The parsed text, and the exhibits that it places."""

    blocks: list[SyntaxTreeNode]
    exhibits: list[Exhibit]

    @classmethod
    def of(cls, template: str, **findings: Any) -> "Manuscript":
        """From a file in the article's folder, named without its ending `.md.j2`."""
        _exhibits.set(exhibits := list[Exhibit]())
        source = _environment().get_template(f"{template}.md.j2").render(findings)
        return cls(SyntaxTreeNode(_parser().parse(_with_references(source))).children, exhibits)

    @property
    def pictures(self) -> list[Picture]:
        return [each for each in self.exhibits if isinstance(each, Picture)]

    def exhibit(self, block: SyntaxTreeNode) -> Exhibit | None:
        """The one that this paragraph stands for, or None."""
        found = block.type == "paragraph" and _EXHIBIT.fullmatch(block.children[0].content)
        return self.exhibits[int(found[1])] if found else None


def conceal(text: str) -> str:
    """The placeholder of a text."""
    return f"\ufdd0{text.encode(errors='replace').hex()}\ufdd1" if text else ""


def reveal(text: str, escape: Callable[[str], str] = str) -> str:
    """Replace each placeholder by its text, passed through `escape`."""
    return _TEXT.sub(lambda found: escape(bytes.fromhex(found[1]).decode()), text)


class _Prose(str):
    """What a macro or a block of a template wrote. Any operation on it gives mere text again."""


class _Environment(jinja2.Environment):
    @staticmethod
    def concat(parts: Iterable[str]) -> _Prose:
        return _Prose("".join(parts))

    def preprocess(self, source: str, name: str | None = None, filename: str | None = None) -> str:
        """A line that starts with %% is a statement. Jinja's own would swallow blank lines."""
        return _STATEMENT.sub(r"{% \1\n%}", source)


@jinja2.pass_context  # so that Jinja calls it anew each time, for constants too
def _placeholder(_: object, value: Any) -> str:
    if isinstance(value, _Prose):
        return value.strip("\n")
    if isinstance(value, Exhibit):
        (exhibits := _exhibits.get()).append(value)
        return f"\n\n\ufdd2{len(exhibits) - 1}\ufdd3\n\n"
    return conceal(str(value))


@cache
def _environment() -> jinja2.Environment:
    environment = _Environment(
        loader=jinja2.FileSystemLoader(FOLDER),
        undefined=jinja2.StrictUndefined,
        finalize=_placeholder,
        comment_start_string="<!--",  # Jinja's own mark would clash with {#label}
        comment_end_string="-->",
        keep_trailing_newline=True,
    )
    environment.filters |= {
        "counted": wording.counted,
        "duration": wording.duration,
        "listed": wording.listed,
        "number": wording.number,
        "ranges": _ranges,
        "rounded_down": wording.rounded_down,
        "signed": wording.signed,
        "span": wording.span,
        "percent": lambda value, decimals=0: f"{value:.{decimals}%}",
    }
    return environment


def _ranges(ids: Iterable[str]) -> list[tuple[str, ...]]:
    """Each id alone, but only the first and the last of three or more that count up by one."""
    runs: list[list[str]] = []
    for each in ids:
        if runs and each == re.sub(r"\d+$", lambda last: str(int(last[0]) + 1), runs[-1][-1]):
            runs[-1].append(each)
        else:
            runs.append([each])
    ends: list[tuple[str, ...]] = []
    for run in runs:
        ends += [(run[0], run[-1])] if len(run) > 2 else [(each,) for each in run]
    return ends


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False, "typographer": True})
    parser.enable(["table", "smartquotes"]).disable(["code", "image", "blockquote", "hr"])
    parser.normalizeLink = str  # type: ignore[method-assign, assignment]
    return parser.use(dollarmath_plugin)


def _with_references(source: str) -> str:
    """Make each citation a link, and list the works that are cited."""
    works, cited = _works(), set[str]()

    def link(key: str, form: str) -> str:
        cited.add(key)
        return f"[{form.format_map(works[key])}](#ref-{key})"

    def cite(found: re.Match[str]) -> str:
        if found[2]:
            return link(found[2], "{authors} ({year})")
        return f"({'; '.join(link(key, '{authors} {year}') for key in found[1].split('; @'))})"

    source = _CITATION.sub(cite, source)
    entries = (f"{work['entry']} {{#ref-{key}}}" for key, work in works.items() if key in cited)
    heading = "# References {#references}\n\n" if cited else ""
    return source.replace(_BIBLIOGRAPHY, heading + "\n\n".join(entries))


@cache
def _works() -> dict[str, dict[str, str]]:
    return yaml.safe_load((FOLDER / "references.yaml").read_bytes())
