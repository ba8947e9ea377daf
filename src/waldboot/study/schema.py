"""The keys of a study, written out from their models: as JSON schemas, and in config/README.md.

`python -m waldboot.study.schema` rewrites both.
"""

import json
import re
from typing import Any

from pydantic.fields import FieldInfo

from waldboot.locations import ROOT
from waldboot.simulation import registry
from waldboot.study.forms.form import as_text
from waldboot.study.spec.models import PopulationSpec, Settings, StudySpec

FOLDER = ROOT / "workflow" / "schemas"
MANUAL = ROOT / "config" / "README.md"

# A marker names some families, and after a colon any parameters that are explained once for many.
# With "; beyond FAMILY", it leaves out the rows that are just as that family's.
_BLOCK = re.compile(
    r"(?P<marker><!-- parameters of (?P<families>[\w, ]+)(?:: (?P<shared>[\w, ]+))?"
    r"(?:; beyond (?P<base>\w+))? -->\n)(?:\|.*\n)*"
)


def schemas() -> dict[str, str]:
    """The text of each schema file."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    by_file = {"config.schema.json": Settings.model_json_schema(), "study.schema.json": _study()}
    return {
        name: json.dumps(dialect | schema, indent=2, ensure_ascii=False) + "\n"
        for name, schema in by_file.items()
    }


def _study() -> dict[str, Any]:
    schema = StudySpec.model_json_schema()
    table = schema["$defs"]["TableSpec"]
    table["properties"]["id"]["type"] = ["string", "number"]
    table["allOf"] = []
    schema["$defs"]["PopulationSpec"] = PopulationSpec.model_json_schema()
    for name in registry.BUILT_IN:
        values = registry.family(name).model_json_schema()["properties"]
        if "population" in values:  # a study names the file, and a cell holds its values
            values["population"] = {"$ref": "#/$defs/PopulationSpec"}
        schema["$defs"][name] = {"properties": values, "additionalProperties": False}
        lists = {
            key: {"type": "array", "items": {"$ref": f"#/$defs/{name}/properties/{key}"}}
            for key in values
        }
        schema["$defs"][f"{name}-grid"] = {
            "properties": lists,
            "patternProperties": {",": {"type": "array"}},
            "additionalProperties": False,
        }
        block = {"$ref": f"#/$defs/{name}-grid"}
        grid = {**block, "items": block}
        parameters = {"fixed": {"$ref": f"#/$defs/{name}"}, "grid": grid, "each": grid}
        table["allOf"].append(
            {"if": {"properties": {"family": {"const": name}}}, "then": {"properties": parameters}}
        )
    return schema


def filled(text: str) -> str:
    """The text with a fresh table after each marker. Every built-in family must have one."""
    markers = [(_names(each["families"]), _names(each["shared"])) for each in _BLOCK.finditer(text)]
    listed = {family for families, shared in markers if not shared for family in families}
    if missing := set(registry.BUILT_IN) - listed:
        raise ValueError(f"{MANUAL} has no marker for {', '.join(sorted(missing))}")

    def table(found: re.Match[str]) -> str:
        tables = set()
        base = registry.family(found["base"]).model_fields if found["base"] else {}
        known = {_row(name, field) for name, field in base.items()}
        for family in _names(found["families"]):
            fields = registry.family(family).model_fields
            elsewhere = {name for each, shared in markers if family in each for name in shared}
            own = [name for name in fields if name not in {*elsewhere, "share_resamples"}]
            own.sort(key=lambda name: not fields[name].is_required())
            rows = (_row(name, fields[name]) for name in _names(found["shared"]) or own)
            tables.add("".join(row for row in rows if row not in known))
        if len(tables) > 1:
            raise ValueError(f"{found['families']} do not have the same parameters")
        return f"{found['marker']}| Parameter | Default | Meaning |\n|---|---|---|\n{tables.pop()}"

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


if __name__ == "__main__":
    for file, text in schemas().items():
        (FOLDER / file).write_text(text, encoding="utf-8")
    MANUAL.write_text(filled(MANUAL.read_text("utf-8")), encoding="utf-8")
