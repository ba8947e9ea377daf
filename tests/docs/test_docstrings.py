"""Every public name documents itself, and its examples give the values shown."""

import dataclasses
import doctest
import inspect
import re

import pytest
from runs import ROOT

import waldboot
import waldboot.plugin

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (waldboot, waldboot.plugin)
    for name in module.__all__
}
FUNCTIONS = {name: each for name, each in PUBLIC.items() if inspect.isfunction(each)}
RECORDS = {name: each for name, each in PUBLIC.items() if dataclasses.is_dataclass(each)}


def described(item, *headings):
    """The names that those sections of its docstring list."""
    _, *parts = re.split(r"^(\w+)\n-+$", inspect.getdoc(item), flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    text = "".join(sections.get(each, "") for each in headings)
    return {name for line in re.findall(r"^\w.*", text, re.M) for name in line.split(", ")}


def test_every_function_describes_its_parameters_and_its_result():
    for name, function in FUNCTIONS.items():
        assert described(function, "Parameters") == set(inspect.signature(function).parameters), (
            name
        )
        assert described(function, "Returns"), name


def test_every_result_describes_its_fields():
    for name, record in RECORDS.items():
        own = {each for each in inspect.get_annotations(record) if not each.startswith("_")}
        assert own - described(record, "Attributes", "Parameters") == set(), name


def test_a_signature_shows_types_by_their_short_names():
    for name, function in FUNCTIONS.items():
        assert not re.search(r"numpy\.|waldboot\.", str(inspect.signature(function))), name


def test_the_reference_has_every_name():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"^\.\. auto\w+:: (\S+)", page, re.M)) == sorted(PUBLIC)


@pytest.mark.filterwarnings("ignore::waldboot.WaldbootWarning")
@pytest.mark.parametrize("name", PUBLIC)
def test_the_examples_give_the_values_shown(name, folder):
    (folder / "examples").symlink_to(ROOT / "examples")
    assert ">>>" in PUBLIC[name].__doc__
    runner = doctest.DocTestRunner()
    found = doctest.DocTestFinder().find(PUBLIC[name], name, globs={"__name__": "example"})
    assert sum(runner.run(each).failed for each in found) == 0
