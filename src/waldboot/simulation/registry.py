"""Finds a family by name, among the built-in ones and those of a study's plugins."""

import hashlib
import importlib
import importlib.util
import inspect
import pkgutil
import sys
import traceback
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from waldboot.errors import UserError
from waldboot.methods.arrays import Array
from waldboot.simulation import families
from waldboot.simulation.designs.distributions import DISTRIBUTIONS, SYMMETRIC, Distribution, Shape
from waldboot.simulation.designs.error_laws import ERROR_LAWS
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.printing import Description, Form

BUILT_IN = tuple(module.name for module in pkgutil.iter_modules(families.__path__))
_from_plugins: dict[str, type[Cell]] = {}


def family_names() -> list[str]:
    return [*BUILT_IN, *_from_plugins]


@cache
def family(name: str) -> type[Cell]:
    """A family's class, or a sequel's. A job imports only the family that it computes."""
    if name in _from_plugins:
        return _from_plugins[name]
    if name not in BUILT_IN:
        return sequels()[name]
    [found] = _families_in(importlib.import_module(f"{families.__name__}.{name}.cell"))
    return found


def sequels() -> dict[str, type[Cell]]:
    """The second stages of the built-in families, which a study cannot name."""
    names = (f"{families.__name__}.{name}.sequel" for name in BUILT_IN)
    modules = map(importlib.import_module, filter(importlib.util.find_spec, names))
    return {cls.family: cls for module in modules for cls in _families_in(module)}


def describe(name: str) -> Description:
    """A plugin's family goes by its own names."""
    return _printed(name).DESCRIPTION if _is_built_in(name) else Description(name)


def printed_form(name: str) -> Form | None:
    """None for a plugin's family."""
    return _printed(name).FORM if _is_built_in(name) else None


def _is_built_in(name: str) -> bool:
    return name in BUILT_IN and name not in _from_plugins


def _printed(name: str) -> Any:
    return importlib.import_module(f"{families.__name__}.{name}.printed")


@cache
def load_plugin(file: Path) -> None:
    """Run a user's Python file, and add its families, `DISTRIBUTIONS` and `ERROR_LAWS`."""
    module = _execute(file)
    added = 0
    for cls in _families_in(module):
        if inspect.isabstract(cls):
            missing = ", ".join(sorted(cls.__abstractmethods__))
            raise UserError(f"{file}: the family {cls.__name__} does not define {missing}")
        _check_name(file, "family", cls.family, family_names())
        _from_plugins[cls.family] = cls
        added += 1
    for variable, known in (("DISTRIBUTIONS", DISTRIBUTIONS), ("ERROR_LAWS", ERROR_LAWS)):
        laws = getattr(module, variable, {})
        if not isinstance(laws, dict) or not all(map(callable, laws.values())):
            raise UserError(f"{file}: {variable} must be a dict from names to functions")
        for name, law in laws.items():
            _check_name(file, f"the {variable} key", name, list(known))
            known[name] = _checked_law(name, law, module)
            added += 1
    for name in getattr(module, "SYMMETRIC", ()):
        if name not in getattr(module, "DISTRIBUTIONS", {}):
            raise UserError(f"{file}: SYMMETRIC must list names of its DISTRIBUTIONS, not {name!r}")
        SYMMETRIC.add(name)
    if not added:
        raise UserError(
            f"{file} adds nothing: it has no DISTRIBUTIONS, no ERROR_LAWS "
            "and no subclass of Cell that sets `family`"
        )


def _execute(file: Path) -> ModuleType:
    name = f"waldboot_plugin_{hashlib.sha256(bytes(file)).hexdigest()[:12]}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(file)
    sys.path.append(str(file.parent))  # for the modules beside it
    try:
        exec(compile(file.read_bytes(), file, "exec"), vars(module))
    except Exception as error:
        frames = [f for f in traceback.extract_tb(error.__traceback__) if f.filename == str(file)]
        line = f", line {frames[-1].lineno}" if frames else ""
        raise UserError(f"{file}{line}: {type(error).__name__}: {error}") from None
    return module


def _families_in(module: ModuleType) -> Iterator[type[Cell]]:
    for _, cls in inspect.getmembers(module, inspect.isclass):
        if issubclass(cls, Cell) and cls.__module__ == module.__name__ and "family" in vars(cls):
            yield cls


def _check_name(file: Path, what: str, name: Any, taken: list[str]) -> None:
    if not (isinstance(name, str) and name.isascii() and name.replace("-", "_").isidentifier()):
        raise UserError(f"{file}: {what} {name!r} must be a word of letters, digits, '_' and '-'")
    if name in taken:
        raise UserError(f"{file}: {what} '{name}' is taken; choose another name")


def _checked_law(name: str, law: Distribution, module: ModuleType) -> Distribution:
    def draw(rng: np.random.Generator, shape: Shape) -> Array:
        draws = np.asarray(law(rng, shape))
        if draws.shape != shape:
            raise UserError(f"{module.__file__}: '{name}' drew shape {draws.shape}, not {shape}")
        return draws

    draw.__module__ = module.__name__  # so that the plugin counts toward the fingerprint
    return draw
