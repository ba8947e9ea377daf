"""Finds a family by name, among the built-in ones and those of a study's plugins."""

import hashlib
import importlib
import inspect
import pkgutil
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from waldboot.errors import UserError
from waldboot.methods.arrays import Array
from waldboot.methods.distributions import DISTRIBUTIONS, SYMMETRIC, Distribution, Shape
from waldboot.methods.groups import catalogue
from waldboot.methods.resampler import Resampler
from waldboot.simulation import families
from waldboot.simulation.designs.error_laws import ERROR_LAWS
from waldboot.simulation.designs.groups import plugin_tests
from waldboot.simulation.designs.groups.plugin_tests import PluginTest
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.storage import fingerprints, sources

BUILT_IN = tuple(module.name for module in pkgutil.iter_modules(families.__path__))
LATER = ("comparison", "effects", "follow_up", "wild_worst_case")
"""Families that version 0.1 lacked. A plugin may have taken such a name, and then keeps it."""

_COLUMNS = ("row", "shift", "runs", "failed", "not_run")  # of a comparison, beside its parameters
_MODULE_PREFIX = "waldboot_plugin_"
# A plugin may have given a test one of these names before they were parameters.
_LATER_PARAMETERS = {"structure", "scales", "cuts", "population", "direction"}

_plugins: dict[Path, ModuleType] = {}
_from_plugins: dict[str, type[Cell]] = {}
_test_tables: dict[Path, Any] = {}


def family_names() -> list[str]:
    return list(dict.fromkeys([*BUILT_IN, *_from_plugins]))


@cache
def family(name: str) -> type[Cell]:
    """A family's class, or a sequel's. A job imports only the family that it computes."""
    if name in _from_plugins:
        return _from_plugins[name]
    return _built_in(name)[name] if name in BUILT_IN else sequels()[name]


def sequels() -> dict[str, type[Cell]]:
    """Those of the built-in families that a study cannot name."""
    found = (each for module in BUILT_IN for each in _built_in(module).items())
    return {name: cls for name, cls in found if name not in BUILT_IN}


def _built_in(name: str) -> dict[str, type[Cell]]:
    module = importlib.import_module(f"{families.__name__}.{name}")
    return {cls.family: cls for cls in _families_in(module)}


def is_built_in(name: str) -> bool:
    """False too for a name of `LATER` that a plugin has taken."""
    return name in BUILT_IN and name not in _from_plugins


def takes_population(name: str) -> bool:
    """Whether the family draws from data files. A plugin's parameter of that name is its own."""
    return is_built_in(name) and "population" in family(name).model_fields


def load_plugin(file: Path) -> ModuleType:
    """Run a user's Python file, and add its families, `DISTRIBUTIONS`, `ERROR_LAWS` and `TESTS`."""
    if file in _plugins:
        return _plugins[file]
    module = _execute(file)
    added = 0
    for cls in _families_in(module):
        if inspect.isabstract(cls):
            missing = ", ".join(sorted(cls.__abstractmethods__))
            raise UserError(f"{file}: the family {cls.__name__} does not define {missing}")
        _check_name(file, "family", cls.family, [*(set(BUILT_IN) - set(LATER)), *_from_plugins])
        _from_plugins[cls.family] = cls
        family.cache_clear()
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
    if hasattr(module, "TESTS"):
        _add_tests(file, module)
        added += 1
    if not added:
        raise UserError(
            f"{file} adds nothing: it has no DISTRIBUTIONS, no ERROR_LAWS, no TESTS "
            "and no subclass of Cell that sets `family`"
        )
    _plugins[file] = module
    return module


@contextmanager
def plugins_apart() -> Iterator[None]:
    """Start with no plugins, and afterwards forget those that were loaded.

    One process can then read several studies whose plugins take the same names, or are edited.
    """
    laws: list[dict[str, Distribution]] = [DISTRIBUTIONS, ERROR_LAWS]
    tables: list[Any] = [_plugins, _from_plugins, _test_tables, plugin_tests.TESTS]
    changing: list[Any] = [*tables, *laws, SYMMETRIC]
    before = [(each, each.copy()) for each in changing]
    modules, path = set(sys.modules), list(sys.path)
    for table in tables:
        table.clear()
    for known in laws:
        for name in [k for k, law in known.items() if law.__module__.startswith(_MODULE_PREFIX)]:
            del known[name]
    SYMMETRIC.intersection_update(DISTRIBUTIONS)
    family.cache_clear()
    try:
        yield
    finally:
        own = set(map(str, sources.reached(_plugins)))
        for name in sys.modules.keys() - modules:
            if getattr(sys.modules[name], "__file__", None) in own:
                del sys.modules[name]
        sys.path[:] = path
        for table, content in before:
            table.clear()
            table.update(content)
        family.cache_clear()
        if own:
            fingerprints.forget_plugins()


def check_tests(place: str) -> None:
    """Refuse a faulty `TESTS`, once a study compares tests.

    Until then the name means nothing, since plugins older than comparisons may have used it.
    """
    if not is_built_in("comparison"):
        return
    parameters = family("comparison").model_fields.keys() - _LATER_PARAMETERS
    taken = [*catalogue.RELEASED, *_COLUMNS, *parameters]
    for file, tests in _test_tables.items():
        if not isinstance(tests, dict) or not all(map(callable, tests.values())):
            raise UserError(f"{place}: {file}: TESTS must be a dict from names to functions")
        for name in tests:
            _check_name(file, "the TESTS key", name, taken)
            taken.append(name)


def _add_tests(file: Path, module: ModuleType) -> None:
    _test_tables[file] = tests = module.TESTS
    for name, test in tests.items() if isinstance(tests, dict) else ():
        plugin_tests.TESTS[name] = _checked_test(name, test, module)


def _execute(file: Path) -> ModuleType:
    name = f"{_MODULE_PREFIX}{hashlib.sha256(bytes(file)).hexdigest()[:12]}"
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


def _checked_test(name: str, test: PluginTest, module: ModuleType) -> PluginTest:
    def p_values(groups: Sequence[Array], resampler: Resampler) -> Array:
        found, runs = np.asarray(test(groups, resampler)), len(groups[0])
        if found.shape != (runs,) or found.dtype.kind not in "fiu":
            raise UserError(
                f"{module.__file__}: the test '{name}' must return one p-value for each of {runs} "
                f"runs, not an array of shape {found.shape} and type {found.dtype}"
            )
        if (outside := found[(found < 0) | (found > 1)]).size:
            raise UserError(f"{module.__file__}: '{name}' gave the p-value {outside[0]:.3g}")
        return found.astype(np.float64)

    p_values.__module__ = module.__name__
    return p_values
