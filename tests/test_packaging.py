"""pyproject.toml, the lock file and environment.yml stay in step."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from runs import ROOT

import waldboot

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
LOCK = (ROOT / "requirements.lock").read_text()


def test_the_lock_pins_every_dependency_within_its_range_and_names_no_address():
    pinned = [Requirement(line) for line in LOCK.splitlines() if not line.startswith("#")]
    extras = PROJECT["optional-dependencies"]
    for wanted in map(Requirement, PROJECT["dependencies"] + extras["dev"] + extras["docs"]):
        versions = [next(iter(pin.specifier)).version for pin in pinned if pin.name == wanted.name]
        assert versions, f"{wanted.name} is not locked: run scripts/lock.sh"
        assert all(version in wanted.specifier for version in versions)
    assert not re.search("://|index-url|find-links", LOCK)


def test_the_conda_environment_installs_the_package_from_the_lock():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert conda == [f"python {PROJECT['requires-python']},<3.14", "pip"]
    assert pip == {"pip": ["-c requirements.lock", "-e ."]}


def test_the_citation_is_of_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == waldboot.__version__


@pytest.mark.slow
def test_every_imported_library_is_a_declared_dependency():
    imported = {
        name.partition(".")[0]
        for file in (ROOT / "src").rglob("*.py")
        for node in ast.walk(ast.parse(file.read_text()))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for name in (
            [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
        )
    }
    declared = {Requirement(each).name for each in PROJECT["dependencies"]}
    declared |= {"pydantic-core", "snakemake-interface-executor-plugins"}  # pinned by their parents
    owners = packages_distributions()
    for module in imported - set(sys.stdlib_module_names) - {"waldboot"}:
        assert canonicalize_name(owners[module][0]) in declared
