"""The part of a plugin that one of its tests rests on, or that its laws and families do.

So adding a test to a plugin, or editing one, leaves the stored runs of the others alone. Only what
plainly serves other tests alone is cut away, and whatever is unclear counts for everything.
"""

import ast
import copy
from collections.abc import Iterable, Iterator

_TESTS = "TESTS"
_HEADERS = "TABLE_HEADERS"


def sliced(tree: ast.Module, test: str | None) -> ast.Module:
    """The module without the other entries of its `TESTS`, and without what only they use."""
    tree = _without_headers(tree)
    tables = [each for each in tree.body if _bound(each) == _TESTS]
    table = getattr(tables[0], "value", None) if len(tables) == 1 else None
    body = [piece for each in tree.body if each not in tables for piece in _pieces(each)]
    if not isinstance(table, ast.Dict) or _TESTS in _used([*body, table]):
        return tree
    if not all(isinstance(key, ast.Constant) for key in table.keys):
        return tree
    entries = {getattr(k, "value", None): v for k, v in zip(table.keys, table.values, strict=True)}
    own = [ast.Expr(entries.pop(test))] if test in entries else []
    others = _reached(entries.values(), body)
    kept = _reached([*own, *(each for each in body if each not in others)], body)
    return ast.Module([each for each in body if each in kept or each not in others] + own, [])


def _without_headers(tree: ast.Module) -> ast.Module:
    """They only word a table, unless the plugin's code uses them."""
    rest = [each for each in tree.body if _bound(each) != _HEADERS]
    return tree if _HEADERS in _used(rest) else ast.Module(rest, [])


def _pieces(statement: ast.stmt) -> Iterator[ast.stmt]:
    """An import of several names becomes an import of each."""
    if not isinstance(statement, ast.Import | ast.ImportFrom):
        yield statement
        return
    for alias in statement.names:
        piece = copy.copy(statement)
        piece.names = [alias]
        yield piece


def _bound(statement: ast.stmt) -> str | None:
    """The name that a statement defines, if that is all that it does."""
    match statement:
        case ast.FunctionDef(name=name):
            return name
        case ast.Assign(targets=[ast.Name(name)]) | ast.AnnAssign(target=ast.Name(name)):
            return name if name not in ("DISTRIBUTIONS", "ERROR_LAWS") else None
        case ast.Import(names=[alias]) | ast.ImportFrom(names=[alias]):
            return alias.asname or alias.name.partition(".")[0]
    return None


def _used(nodes: Iterable[ast.AST]) -> set[str]:
    return {each.id for node in nodes for each in ast.walk(node) if isinstance(each, ast.Name)}


def _reached(starts: Iterable[ast.AST], body: list[ast.stmt]) -> set[ast.stmt]:
    """The definitions that these use, directly or through others."""
    found: set[ast.stmt] = set()
    while names := _used(starts):
        new = [each for each in body if _bound(each) in names and each not in found]
        found.update(new)
        starts = new
    return found
