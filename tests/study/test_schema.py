import json

import jsonschema
import pytest

from waldboot.locations import CONFIG, ROOT, STUDIES
from waldboot.simulation import registry
from waldboot.study import schema
from waldboot.study.spec import models
from waldboot.study.spec.yaml_files import read_yaml


def validator(name):
    return jsonschema.Draft202012Validator(json.loads((schema.FOLDER / name).read_text()))


def test_the_shipped_schemas_are_those_of_the_models():
    for name, text in schema.schemas().items():
        assert (schema.FOLDER / name).read_text() == text, "run python -m waldboot.study.schema"


def test_every_shipped_file_meets_its_schema():
    assert not list(validator("config.schema.json").iter_errors(read_yaml(CONFIG)))
    for file in (*STUDIES.glob("*.yaml"), *(ROOT / "examples").rglob("*.yaml")):
        assert not list(validator("study.schema.json").iter_errors(read_yaml(file))), file


@pytest.mark.parametrize(
    "wrong",
    [{"fixed": {"sigma": 1}}, {"grid": {"m": 3}}, {"grid": [{"alpha": [5]}]}, {"fixed": {"m": 0}}],
)
def test_the_schema_knows_each_familys_parameters(wrong):
    assert not validator("study.schema.json").is_valid(
        {"tables": [{"id": "a", "family": "manova", **wrong}]}
    )


def test_the_manual_has_every_key():
    text = schema.MANUAL.read_text()
    owners = [models.Settings, models.StudySpec, models.TableSpec, models.Erratum]
    for owner in (*owners, *map(registry.family, registry.BUILT_IN)):
        assert [key for key in owner.model_fields if f"`{key}`" not in text] == []


def test_the_manuals_parameter_tables_are_those_of_the_models():
    text = schema.MANUAL.read_text()
    assert schema.filled(text) == text, "run python -m waldboot.study.schema"
    assert schema.filled(text.replace("| `slices` | `7` |", "| `slices` | `8` |")) == text
    assert "| `slices` | `7` |" in text
