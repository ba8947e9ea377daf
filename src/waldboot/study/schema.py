"""The JSON schemas for editors.

`python -m waldboot.study.schema` rewrites them, and the parameter tables of config/README.md.
"""

import json
from typing import Any

from waldboot.locations import ROOT
from waldboot.simulation import registry
from waldboot.study import manual
from waldboot.study.spec.models import Settings, StudySpec

FOLDER = ROOT / "workflow" / "schemas"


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
    for name in registry.BUILT_IN:
        values = registry.family(name).model_json_schema()["properties"]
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


if __name__ == "__main__":
    for file, text in schemas().items():
        (FOLDER / file).write_text(text, encoding="utf-8")
    manual.FILE.write_text(manual.filled(manual.FILE.read_text("utf-8")), encoding="utf-8")
