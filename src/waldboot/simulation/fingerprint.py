"""A digest of the code that computes a cell. Comments, docstrings and layout do not count."""

import ast
import hashlib
import sys
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

from waldboot.locations import PACKAGE
from waldboot.simulation import runner
from waldboot.simulation.cell import Cell


def fingerprint(cell: Cell) -> str:
    """Covers the runner, the cell's family and distribution, and all that they import."""
    modules = [runner, *(sys.modules[code.__module__] for code in cell.code())]
    return _digest(frozenset(str(module.__file__) for module in modules))


@cache
def _digest(files: frozenset[str]) -> str:
    """Digest source files with their imports from this package and from a plugin's own folder."""
    sources: dict[Path, str] = {}
    pending = [Path(file) for file in files]
    while pending:
        file = pending.pop()
        if file not in sources:
            sources[file], imported = _read(file)
            pending += imported
    return hashlib.sha256("\0".join(sorted(sources.values())).encode()).hexdigest()[:12]


@cache
def _read(file: Path) -> tuple[str, list[Path]]:
    """A file's code without its remarks, and the files that it imports."""
    tree = ast.parse(file.read_bytes())
    imported = [
        path
        for node in ast.walk(tree)
        if isinstance(node, ast.Import | ast.ImportFrom)
        for stem in _stems(node, file)
        for path in (stem.with_name(f"{stem.name}.py"), stem / "__init__.py")
        if path.is_file() and path != PACKAGE / "__init__.py"
    ]
    return repr(_essence(tree)), imported


def _stems(node: ast.Import | ast.ImportFrom, file: Path) -> Iterator[Path]:
    """Where the modules that an import statement may name would be, less the suffix."""
    names: Iterable[str] = [alias.name for alias in node.names]
    level = 0
    if isinstance(node, ast.ImportFrom):
        level, module = node.level, node.module or ""
        names = [module, *(f"{module}.{name}" for name in names)]
    for name in names:
        parts = [part for part in name.split(".") if part]
        if level:
            yield file.parents[level - 1].joinpath(*parts)
        elif parts[0] == PACKAGE.name:
            yield PACKAGE.joinpath(*parts[1:])
        elif not file.is_relative_to(PACKAGE):
            yield _import_root(file).joinpath(*parts)


def _import_root(file: Path) -> Path:
    return next(folder for folder in file.parents if not (folder / "__init__.py").exists())


def _essence(node: object) -> object:
    """A syntax tree without docstrings, and without the empty parts that vary between Pythons."""
    if isinstance(node, list):
        return [_essence(each) for each in node if not _says_nothing(each)]
    if isinstance(node, ast.AST):
        fields = {name: _essence(value) for name, value in ast.iter_fields(node)}
        return type(node).__name__, {k: v for k, v in fields.items() if v not in (None, [])}
    return node


def _says_nothing(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
