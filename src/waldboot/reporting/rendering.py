"""Renders the Jinja templates. Every value is escaped for its format unless marked safe."""

import base64
from functools import cache
from typing import Any, Literal

import jinja2

from waldboot.locations import TEMPLATES
from waldboot.presentation import latex

Format = Literal["html", "tex"]


def render(name: str, file_format: Format, **context: Any) -> str:
    return template(name, file_format).render(context)


def template(name: str, file_format: Format) -> jinja2.Template:
    """Compiled on first use."""
    return _environment(file_format).get_template(f"{name}.{file_format}.j2")


@cache
def _environment(file_format: Format) -> jinja2.Environment:
    common: dict[str, Any] = {
        "loader": jinja2.FileSystemLoader(TEMPLATES),
        "undefined": jinja2.StrictUndefined,
        "trim_blocks": True,
        "lstrip_blocks": True,
        "keep_trailing_newline": True,
    }
    if file_format == "html":
        environment = jinja2.Environment(autoescape=True, **common)
        environment.filters["base64"] = _base64
        return environment
    # Braces and percent signs belong to LaTeX, so its templates use <% %>, << >> and <# #>.
    return jinja2.Environment(
        "<%", "%>", "<<", ">>", "<#", "#>", finalize=_escape_unless_safe, **common
    )


def _base64(content: bytes | str) -> str:
    return base64.b64encode(content.encode() if isinstance(content, str) else content).decode()


def _escape_unless_safe(value: object) -> str:
    return str(value) if hasattr(value, "__html__") else latex.escape(value)
