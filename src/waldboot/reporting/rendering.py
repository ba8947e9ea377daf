"""Renders the Jinja templates. Every value is escaped for its format unless marked safe."""

import base64
import re
import unicodedata
from functools import cache
from typing import Any, Literal

import jinja2
from markupsafe import Markup

from waldboot.locations import TEMPLATES
from waldboot.presentation import latex, latex_tables

Format = Literal["html", "tex"]


def render(name: str, file_format: Format, **context: Any) -> str:
    return template(name, file_format).render(context)


def template(name: str, file_format: Format | Literal["txt"]) -> jinja2.Template:
    """Compiled on first use."""
    return _environment(file_format).get_template(f"{name}.{file_format}.j2")


@cache
def _environment(file_format: str) -> jinja2.Environment:
    common: dict[str, Any] = {
        "loader": jinja2.FileSystemLoader(TEMPLATES),
        "undefined": jinja2.StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
        "keep_trailing_newline": True,
    }
    if file_format == "txt":  # plain text, which is escaped later along with users' own
        return jinja2.Environment(**common)
    if file_format == "html":
        environment = jinja2.Environment(autoescape=True, **common)
        environment.filters |= {"base64": _base64}
        return environment
    # Braces and percent signs belong to LaTeX, so its templates use <% %>, << >> and <# #>.
    environment = jinja2.Environment(
        "<%", "%>", "<<", ">>", "<#", "#>", finalize=_escape_unless_safe, **common
    )
    environment.filters |= {"prose": _prose, "target": _target, "plain": _plain}
    return environment


def _prose(text: str) -> Markup:
    return Markup(latex_tables.prose(text))


def _target(label: str) -> Markup:
    """The name of a link's target, in characters that mean nothing to LaTeX."""
    return Markup(re.sub("[^A-Za-z0-9.-]", lambda found: f".{ord(found[0]):x}.", label))


def _plain(text: str) -> Markup:
    """For a bookmark, which can hold no command: its letters, without accents, and some signs."""
    letters = unicodedata.normalize("NFKD", text).replace("–", "-").replace("’", "'")
    return Markup(" ".join(re.sub(r"[^A-Za-z0-9\s.,:;'()-]", "", letters).split()))


def _base64(content: bytes | str) -> str:
    return base64.b64encode(content.encode() if isinstance(content, str) else content).decode()


def _escape_unless_safe(value: object) -> str:
    return str(value) if hasattr(value, "__html__") else latex.escape(value)
