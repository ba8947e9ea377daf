"""Fills in the parameter tables of config/README.md from the families' models."""

import re

from pydantic.fields import FieldInfo

from waldboot.locations import ROOT
from waldboot.simulation import registry
from waldboot.study.forms.form import as_text

FILE = ROOT / "config" / "README.md"

# A marker names some families, and after a colon any parameters that are explained once for many.
_BLOCK = re.compile(r"(<!-- parameters of ([\w, ]+)(?:: ([\w, ]+))? -->\n)(?:\|.*\n)*")


def filled(text: str) -> str:
    """The text with a fresh table after each marker. Every built-in family must have one."""
    markers = [(_names(found[2]), _names(found[3])) for found in _BLOCK.finditer(text)]
    listed = {family for families, shared in markers if not shared for family in families}
    if missing := set(registry.BUILT_IN) - listed:
        raise ValueError(f"{FILE} has no marker for {', '.join(sorted(missing))}")

    def table(found: re.Match[str]) -> str:
        tables = set()
        for family in _names(found[2]):
            fields = registry.family(family).model_fields
            elsewhere = {name for each, shared in markers if family in each for name in shared}
            own = [name for name in fields if name not in {*elsewhere, "share_resamples"}]
            names = _names(found[3]) or sorted(own, key=lambda name: not fields[name].is_required())
            tables.add("".join(_row(name, fields[name]) for name in names))
        if len(tables) > 1:
            raise ValueError(f"{found[2]} do not have the same parameters")
        return f"{found[1]}| Parameter | Default | Meaning |\n|---|---|---|\n{tables.pop()}"

    return _BLOCK.sub(table, text)


def _names(listed: str | None) -> list[str]:
    return listed.split(", ") if listed else []


def _row(name: str, field: FieldInfo) -> str:
    if isinstance(field.json_schema_extra, dict):
        default = field.json_schema_extra["defaultDescription"]
    else:
        default = "required" if field.is_required() else f"`{as_text(field.default)}`"
    meaning = " ".join(str(field.description).split()).replace("|", r"\|")
    return f"| `{name}` | {default} | {meaning} |\n"
