"""The files through which the workflow tells its jobs what to do."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from waldboot.files import write_text
from waldboot.pipeline import paths


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]


def write(name: str, plugins: Sequence[Path], **content: Any) -> str:
    path = paths.request(name)
    write_text(path, json.dumps({"plugins": list(map(str, plugins)), **content}), durable=False)
    return str(path)


def read(path: Path) -> dict[str, Any]:
    return json.loads(path.read_bytes())
