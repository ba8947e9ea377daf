"""Source files and what they import. Comments, docstrings and layout do not count.

Nor does the wording of the package's own error messages.
"""

import ast
import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from waldboot.locations import PACKAGE
from waldboot.simulation.storage.slicing import sliced

# These say things and compute nothing, so an import of one is not followed.
_WORDING = ("__init__.py", "presentation", "analysis/result/labels.py", "analysis/result/plots.py")
_NAMING_A_MATRIX = ("Matrix", "cholesky")  # their last argument says which matrix is singular
_PROSE = re.compile(r"\w\W* +\W*\w")


class Source(NamedTuple):
    """A file's code, the files that it imports, and the names that it takes from `waldboot` itself.

    The name * stands for any of them.
    """

    code: str
    imports: list[Path]
    public_names: set[str]


def digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(sorted(texts)).encode()).hexdigest()[:12]


@cache
def in_package(file: Path) -> bool:
    return file.is_relative_to(PACKAGE)


def reached(files: Iterable[Path], test: str | None = None) -> dict[Path, Source]:
    """These files and what they import in turn: within the package, or else outside it.

    Of a plugin's `TESTS` only `test` counts.
    """
    found: dict[Path, Source] = {}
    pending = list(files)
    while pending:
        if (file := pending.pop()) not in found:
            source = _read_package(file) if in_package(file) else _read_plugin(file, test)
            found[file] = source
            pending += [each for each in source.imports if in_package(each) == in_package(file)]
    return found


def forget_plugins() -> None:
    _read_plugin.cache_clear()


@cache
def _read_package(file: Path) -> Source:
    return _read(file, None)


@cache
def _read_plugin(file: Path, test: str | None) -> Source:
    return _read(file, test)


def _read(file: Path, test: str | None) -> Source:
    tree = ast.parse(file.read_bytes())
    if in_package(file):
        nodes = _drop_messages(tree)
    else:
        nodes = list(ast.walk(tree := sliced(tree, test)))
    imports = [
        path
        for node in nodes
        if isinstance(node, ast.Import | ast.ImportFrom)
        for stem in _stems(node, file)
        for path in (stem.with_name(f"{stem.name}.py"), stem / "__init__.py")
        if path.is_file() and not _is_wording(path)
    ]
    return Source(
        repr(_essence(tree)), imports, set() if in_package(file) else _public_names(nodes)
    )


@cache
def _is_wording(file: Path) -> bool:
    return any(file.is_relative_to(PACKAGE / each) for each in _WORDING)


def _drop_messages(tree: ast.Module) -> list[ast.AST]:
    """Takes out the text that plainly goes into an error, and gives the tree's nodes.

    Other text stays, since a stream's name is text too. What goes is the arguments of a raised
    error, and the prose in a function that returns a reason or None, in the name of a matrix, or in
    a private constant that only errors use.
    """
    nodes = []
    for node in ast.walk(tree):
        nodes.append(node)
        if isinstance(node, ast.Raise) and isinstance(node.exc, ast.Call):
            node.exc.args = []  # before the walk reaches them
    read = {x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Load)}
    for node in nodes:
        match node:
            case ast.FunctionDef(returns=ast.BinOp(ast.Name("str"), right=ast.Constant(None))):
                _drop_prose(node)
            case ast.Call(ast.Name(name), [_, last]) if name in _NAMING_A_MATRIX:
                _drop_prose(last)
            case ast.Assign([ast.Name(name)]) if name not in read and name.startswith("_"):
                _drop_prose(node)
    return nodes


def _drop_prose(within: ast.AST) -> None:
    for node in ast.walk(within):
        if isinstance(node, ast.JoinedStr):
            node.values = []
        elif isinstance(node, ast.Constant) and _PROSE.search(str(node.value)):
            node.value = "prose"


def _public_names(nodes: list[ast.AST]) -> set[str]:
    names, aliases = set(), set()
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module == PACKAGE.name:
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.Import):
            bound = (
                (a.name, a.asname) if a.asname else (a.name.split(".")[0],) * 2 for a in node.names
            )
            aliases |= {name for module, name in bound if module == PACKAGE.name}
    attributes = {node.value: node.attr for node in nodes if isinstance(node, ast.Attribute)}
    uses = (node for node in nodes if isinstance(node, ast.Name) and node.id in aliases)
    return names | {attributes.get(node, "*") for node in uses}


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
        elif not in_package(file):
            yield _import_root(file).joinpath(*parts)


def _import_root(file: Path) -> Path:
    return next(folder for folder in file.parents if not (folder / "__init__.py").exists())


def _essence(node: object) -> object:
    """A syntax tree without docstrings, and without the empty parts that vary between Pythons."""
    if isinstance(node, list):
        return [_essence(each) for each in node if not _says_nothing(each)]
    if isinstance(node, ast.JoinedStr):
        return "f", _essence([part for part in node.values if getattr(part, "value", None) != ""])
    if isinstance(node, ast.AST):
        fields = {name: _essence(value) for name, value in ast.iter_fields(node)}
        fields.pop("is_lazy", None)  # of an import, since Python 3.15
        return type(node).__name__, {k: v for k, v in fields.items() if v not in (None, [])}
    return node


def _says_nothing(node: object) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
