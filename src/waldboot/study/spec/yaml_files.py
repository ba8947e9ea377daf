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

_TAG = "tag:yaml.org,2002:"
_TEXT_KEYS = {"id", "title", "note"}
_SCALARS = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?[0-9]+",
    "float": r"[-+]?(\.[0-9]+|[0-9]+\.?[0-9]*)([eE][-+]?[0-9]+)?",
    "merge": r"<<",
}


class _Loader(yaml.SafeLoader):
    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def compose_mapping_node(self, anchor: Any) -> yaml.MappingNode:
        node = super().compose_mapping_node(anchor)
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
        return node


for _kind, _pattern in _SCALARS.items():
    _Loader.add_implicit_resolver(_TAG + _kind, re.compile(f"(?:{_pattern})$"), None)
_Loader.add_constructor(f"{_TAG}int", lambda _, node: int(node.value))


def read_yaml(file: Path) -> Any:
    try:
        return copy.deepcopy(_parsed(_decode(file, file.read_bytes())))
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
def _parsed(text: str) -> Any:
    """The built-in studies take a second to parse, and a process may read them many times."""
    return yaml.load(text, _Loader)


def _decode(file: Path, content: bytes) -> str:
    try:
        return content.decode(text_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UserError(f"{file}, line {line}: not UTF-8 or UTF-16. Save it as UTF-8.") from None
