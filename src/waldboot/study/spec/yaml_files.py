"""Reads YAML as its author meant it.

PyYAML follows YAML 1.1, where the id 12.10 is the number 12.1, 1e-3 is text, 010 is eight, `no`
is false, and of two equal keys the first is dropped. None of that happens here.
"""

import copy
import re
from functools import lru_cache
from pathlib import Path
from typing import Any, ClassVar

import yaml

from waldboot.errors import UserError
from waldboot.files import text_encoding
from waldboot.locations import STUDIES

_TAG = "tag:yaml.org,2002:"
_TEXT_KEYS = {"id", "title", "note"}
_SCALARS = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?[0-9]+",
    "float": r"[-+]?(\.[0-9]+|[0-9]+\.?[0-9]*)([eE][-+]?[0-9]+)?",
    "merge": r"<<",
}


class _Rules(yaml.constructor.SafeConstructor, yaml.resolver.Resolver):
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def construct_document(self, node: yaml.Node) -> Any:
        _check_keys(node, set())
        return super().construct_document(node)


for _kind, _pattern in _SCALARS.items():
    _Rules.add_implicit_resolver(_TAG + _kind, re.compile(f"(?:{_pattern})$"), None)
_Rules.add_constructor(f"{_TAG}int", lambda _, node: int(node.value))


class _Loader(_Rules, yaml.SafeLoader):
    pass


class _FastLoader(_Rules, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Parses with libyaml if PyYAML has it, which explains a mistake less well."""


def _check_keys(node: yaml.Node, visited: set[yaml.Node]) -> None:
    """Refuse a key that is given twice, and mark the values of `_TEXT_KEYS` as text."""
    if isinstance(node, yaml.ScalarNode) or node in visited:  # an alias leads to a node again
        return
    visited.add(node)
    if isinstance(node, yaml.SequenceNode):
        for item in node.value:
            _check_keys(item, visited)
        return
    seen = set()
    for key, value in node.value:
        if not isinstance(key, yaml.ScalarNode):
            raise yaml.MarkedYAMLError(None, None, "a key must be a name", key.start_mark)
        if key.value in seen:
            problem = f"the key '{key.value}' is given twice"
            raise yaml.MarkedYAMLError(None, None, problem, key.start_mark)
        seen.add(key.value)
        if key.value in _TEXT_KEYS and isinstance(value, yaml.ScalarNode):
            value.tag = f"{_TAG}str"
        _check_keys(value, visited)


def read_yaml(file: Path) -> Any:
    is_built_in = file.parent == STUDIES  # every command reads these, and two of them are long
    loader = _FastLoader if is_built_in else _Loader
    try:
        return copy.deepcopy(_parsed(_decode(file, file.read_bytes()), loader))
    except OSError as error:
        raise UserError(f"{file}: {error.strerror}") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        context = ""
        if error.context and error.context_mark:
            context = f" ({error.context} from line {error.context_mark.line + 1})"
        raise UserError(f"{file}{line}: not valid YAML: {error.problem}{context}") from None
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise UserError(f"{file}: not valid YAML: {str(error).splitlines()[0]}") from None


@lru_cache(maxsize=64)
def _parsed(text: str, loader: type[_Loader | _FastLoader]) -> Any:
    return yaml.load(text, loader)


def _decode(file: Path, content: bytes) -> str:
    try:
        return content.decode(text_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UserError(f"{file}, line {line}: not UTF-8 or UTF-16. Save it as UTF-8.") from None
