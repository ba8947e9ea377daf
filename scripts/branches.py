"""Runs pytest under coverage.py, and lists the branches of some files that no test reached.

Usage: python scripts/branches.py REPORT FILE... -- PYTEST_ARGUMENT...    (revise.py calls it)

A branch is a statement, an arm of a conditional expression, a later operand of `and` or `or`, the
body of a lambda or a comprehension, or the way past an `if` that has no `else`. coverage.py sees
only lines, so the files are imported with each branch moved to a line of its own.

Three kinds of code do not count, since no run depends on them:

- A function or class to which no chain of names leads from the engine or a family.
  `measures`, `data_set` and `seconds_per_run` start no chain.
- A refusal, which is a block that ends in `raise`, or a function that returns a reason or None,
  with the type `str | None`.
- The code that begins on a line with `MARK`.
"""

import ast
import gc
import json
import sys
from collections.abc import Iterable, Sequence
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import NamedTuple, TypeVar
from unittest import mock

import coverage
import pytest

MARK = "# in no run:"  # and then the reason

_INTERFACE = ("Cell", "BuiltInCell", "Runner")  # the store may call any method of these
_ABOUT_RUNS = ("measures", "data_set", "seconds_per_run")  # but these only read or plan runs

Node = TypeVar("Node", ast.Pass, ast.Name)
Definition = ast.FunctionDef | ast.ClassDef


class Branch(NamedTuple):
    """Where it is in the file, and the probe of the branch through which the code comes to it."""

    line: int
    text: str
    after: int | None


class Probed:
    """A file's syntax tree with probes, which are lines past its end, one for each branch."""

    def __init__(self, text: str, tree: ast.Module, idle: set[Definition]) -> None:
        self._lines, self.tree, self._idle = text.splitlines(), tree, idle
        self._branches: dict[int, Branch] = {}
        self._visit(tree, None)

    def unreached(self, lines: set[int]) -> list[tuple[int, str]]:
        """Without those that merely lie in another, or follow it."""
        return sorted(
            (branch.line, branch.text)
            for probe, branch in self._branches.items()
            if probe not in lines and (branch.after is None or branch.after in lines)
        )

    def _visit(self, node: ast.AST, after: int | None) -> None:
        arms = _arms(node)
        for name, value in ast.iter_fields(node):
            children = value if isinstance(value, list) else [value]
            if children and isinstance(children[0], ast.stmt):
                setattr(node, name, self._block(children, after))
            elif isinstance(node, ast.If) and name == "orelse":
                text = f"the case that `{ast.unparse(node.test)}` is false"
                node.orelse = [_placed(ast.Pass(), self._probe(node.lineno, text, after))]
            else:
                probed = [self._part(each, each in arms, after) for each in children]
                setattr(node, name, probed if isinstance(value, list) else probed[0])

    def _block(self, statements: list[ast.stmt], after: int | None) -> list[ast.stmt]:
        if isinstance(statements[-1], ast.Raise) and not any(map(_leaves, statements)):
            return statements
        probed: list[ast.stmt] = []
        for each in statements:
            if not (each in self._idle or self._is_marked(each) or _computes_nothing(each)):
                if not isinstance(each, ast.ImportFrom):  # which may have to come first
                    after = self._probe(each.lineno, self._lines[each.lineno - 1].strip(), after)
                    probed.append(_placed(ast.Pass(), after))
                self._visit(each, after)
            probed.append(each)
        return probed

    def _part(self, node: object, is_arm: bool, after: int | None) -> object:
        """An arm becomes `__probe__ or arm`, where that name is None and stands at the probe."""
        if not isinstance(node, ast.AST) or self._is_marked(node):
            return node
        if not (is_arm and isinstance(node, ast.expr)):
            self._visit(node, after)
            return node
        probe = self._probe(node.lineno, ast.unparse(node), after)
        self._visit(node, probe)
        either = ast.BoolOp(ast.Or(), [_placed(ast.Name("__probe__", ast.Load()), probe), node])
        return ast.copy_location(either, node)

    def _probe(self, line: int, text: str, after: int | None) -> int:
        probe = len(self._lines) + len(self._branches) + 1
        self._branches[probe] = Branch(line, text, after)
        return probe

    def _is_marked(self, node: ast.AST) -> bool:
        return hasattr(node, "lineno") and MARK in self._lines[node.lineno - 1]


def idle_definitions(trees: Iterable[ast.Module]) -> set[Definition]:
    """The functions, classes and methods that no run can use.

    A name stands for every definition of that name, so in doubt a definition is in use.
    """
    names: set[str] = set()
    idle: set[Definition] = set()

    def use(node: ast.AST) -> None:
        parts = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.Module | ast.ClassDef):
            members = [each for each in parts if isinstance(each, Definition)]
            idle.update(members)
            parts = [each for each in parts if each not in members]
            if getattr(node, "name", None) in _INTERFACE:
                names.update(each.name for each in members)
        for part in parts:
            if part is not getattr(node, "returns", None) and not isinstance(part, ast.arg):
                names.update(_named_by(part))
                use(part)

    for tree in trees:
        use(tree)
    while found := [each for each in idle if _is_used(each, names)]:
        idle.difference_update(found)
        for each in found:
            use(each)
    return idle


def _named_by(node: ast.AST) -> list[str]:
    match node:
        case ast.Name(name) | ast.Attribute(attr=name) | ast.Constant(str(name)):
            return [name]
        case ast.alias(name, str()):  # imported under another name
            return [name]
    return []


def _is_used(definition: Definition, names: set[str]) -> bool:
    name = definition.name
    if isinstance(definition, ast.ClassDef):
        is_family = any(ast.unparse(each).startswith("family = ") for each in definition.body)
        return name in names or name in _INTERFACE or is_family
    if name in _ABOUT_RUNS or _computes_nothing(definition):
        return False
    validates = any("validator" in ast.unparse(each) for each in definition.decorator_list)
    return name in names or name.startswith("__") or validates


def _arms(node: ast.AST) -> list[ast.expr]:
    """The parts of an expression that may go unevaluated when it is evaluated."""
    match node:
        case ast.IfExp():
            return [node.body, node.orelse]
        case ast.BoolOp():
            return node.values[1:]
        case ast.Lambda():
            return [node.body]
        case ast.ListComp() | ast.SetComp() | ast.GeneratorExp():
            return [node.elt]
        case ast.DictComp():
            return [node.value]
    return []


def _leaves(statement: ast.stmt) -> bool:
    """Whether it holds a way out of its block, other than by raising."""
    exits = ast.Return, ast.Yield, ast.YieldFrom, ast.Break, ast.Continue
    return any(isinstance(node, exits) for node in ast.walk(statement))


def _computes_nothing(statement: ast.stmt) -> bool:
    match statement:
        case ast.Raise() | ast.Pass() | ast.Expr(ast.Constant()):
            return True
        case ast.FunctionDef(returns=ast.expr() as returns):
            return ast.unparse(returns) == "str | None"
    return False


def _placed(node: Node, line: int) -> Node:
    node.lineno = node.end_lineno = line
    node.col_offset = node.end_col_offset = 0
    return node


def run(
    files: Sequence[Path], arguments: list[str]
) -> tuple[int, dict[str, list[tuple[int, str]]]]:
    """The exit status of pytest, and each file's unreached branches."""
    texts = {str(file): file.read_text(encoding="utf-8") for file in files}
    trees = {file: ast.parse(text) for file, text in texts.items()}
    idle = idle_definitions(trees.values())
    probed = {file: Probed(text, trees[file], idle) for file, text in texts.items()}
    get_code = SourceFileLoader.get_code

    def probed_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        if loader.path not in probed:
            return get_code(loader, name)
        return compile(probed[loader.path].tree, loader.path, "exec", dont_inherit=True)

    tracer = coverage.Coverage(data_file=None, config_file=False, include=list(probed))
    with (
        mock.patch.object(SourceFileLoader, "get_code", probed_code),
        mock.patch("builtins.__probe__", None, create=True),
        tracer.collect(),
    ):
        status = pytest.main(arguments)
    data = tracer.get_data()
    return status, {
        file: each.unreached(set(data.lines(file) or ())) for file, each in probed.items()
    }


if __name__ == "__main__":
    gc.set_threshold(100_000)
    split = sys.argv.index("--")
    report, *wanted = map(Path, sys.argv[1:split])
    status, unreached = run(wanted, sys.argv[split + 1 :])
    report.write_text(json.dumps(unreached))
    sys.exit(status)
