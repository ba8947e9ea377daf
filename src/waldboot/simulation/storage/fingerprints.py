"""The name of the code that computes a cell, which is part of the path of its chunks.

The package's code is divided into units: each built-in family, the engine under a plugin's family,
and each public name that a plugin may use. `revisions.json` maps a unit's digest to the name under
which its runs are stored. Code that someone has edited is not listed, so it goes by its digest and
its cells are simulated again.

A plugin's own code has a second digest, in which its messages do count, and which also covers the
functions of `waldboot` that it calls.
"""

import ast
import json
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from waldboot.locations import PACKAGE
from waldboot.simulation.engine import runner
from waldboot.simulation.engine.cell import BuiltInCell, Cell, parts_of
from waldboot.simulation.storage import sources

REVISIONS = Path(__file__).with_name("revisions.json")
PLUGIN_MARK = "-"  # between the package's part of a fingerprint and a plugin's

_CATALOGUE = PACKAGE / "methods/groups/catalogue.py"
# A plugin that passes the whole package around is taken to call all public names but these, which
# are newer than its stored runs may be. They count only for a plugin that names them.
_LATER_NAMES = frozenset({"power", "PowerResult"})


class Unit(NamedTuple):
    """Some of the package's code: the `roots`, and all that they import."""

    label: str
    roots: frozenset[Path]

    @property
    def digest(self) -> str:
        return _digest(self.roots)

    @property
    def name(self) -> str:
        listed = revisions().get(self.label, {})
        return listed["name"] if listed.get("digest") == self.digest else self.digest


def fingerprint(cell: Cell) -> str:
    """The name of the package's code, and then a digest of the plugins' code if there is any."""
    if len(parts := parts_of(cell)) > 1:
        return sources.digest(map(fingerprint, parts.values()))
    name, plugins, test = unit_of(cell).name, plugin_files(cell), next(iter(parts)) or None
    return f"{name}{PLUGIN_MARK}{_plugin_digest(plugins, test)}" if plugins else name


def unit_of(cell: Cell) -> Unit:
    """The runner, and the package's part of what the cell names as its code."""
    label = cell.code_label() if isinstance(cell, BuiltInCell) else "engine"
    files = filter(sources.in_package, _files(cell))
    return Unit(label, frozenset([_file(runner.__name__), *files]))


def plugin_files(cell: Cell) -> frozenset[Path]:
    return frozenset(file for file in _files(cell) if not sources.in_package(file))


def plugin_code(cell: Cell) -> str:
    """That of its plugins, and of the modules beside them that they import."""
    return " ".join(each.code for each in sources.reached(plugin_files(cell)).values())


def public_units(wanted: Iterable[str] = "*") -> list[Unit]:
    """Of those names of `waldboot` that exist. The name * stands for all."""
    files, wanted = _public_files(), set(wanted)
    names = (name for name in files if {name, "*"} & wanted)
    return [Unit(f"waldboot.{name}", _called(files[name])) for name in names]


@cache
def revisions() -> dict[str, dict[str, str]]:
    return json.loads(REVISIONS.read_bytes())


def forget_plugins() -> None:
    """So that their files are read again, for they may have been edited."""
    _plugin_digest.cache_clear()
    sources.forget_plugins()


def _files(cell: Cell) -> set[Path]:
    return {_file(code.__module__) for code in cell.code()}


@cache
def _file(module: str) -> Path:
    return Path(str(sys.modules[module].__file__)).resolve()


@cache
def _digest(files: frozenset[Path]) -> str:
    return sources.digest(each.code for each in sources.reached(files).values())


@cache
def _called(file: Path) -> frozenset[Path]:
    """A plugin may reach any test of the catalogue through a module that looks tests up."""
    entries = (
        _CATALOGUE.parent.glob("entries/*.py") if _CATALOGUE in sources.reached([file]) else ()
    )
    return frozenset([file, *entries])


@cache
def _plugin_digest(files: frozenset[Path], test: str | None) -> str:
    """Covers the modules beside a plugin that it imports, and what they use of the package.

    Only a cell that runs a plugin's test names one. A part is named after its test.
    """
    own = sources.reached(files, test).values()
    imported = {file for each in own for file in each.imports if sources.in_package(file)}
    names = {name for each in own for name in each.public_names}
    if (interface := _public_files()["plugin"]) in imported:
        names.add("plugin")
    if "*" in names:
        names = names - {"*"} | _public_files().keys() - _LATER_NAMES
    public = {unit.name for unit in public_units(names)}
    internal = {_digest(_called(file)) for file in imported - {interface}}
    return sources.digest([*(each.code for each in own), *public, *internal])


@cache
def _public_files() -> dict[str, Path]:
    """Where each public name is defined. Importing them to find out would load pandas."""
    statements = ast.parse((PACKAGE / "_public.py").read_bytes()).body
    found = {
        alias.name: PACKAGE.parent.joinpath(*str(statement.module).split(".")).with_suffix(".py")
        for statement in statements
        if isinstance(statement, ast.ImportFrom)
        for alias in statement.names
    }
    return found | {"plugin": PACKAGE / "plugin.py"}
