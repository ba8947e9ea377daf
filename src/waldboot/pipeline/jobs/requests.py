"""The files through which the workflow tells its jobs what to do."""

import contextlib
import hashlib
import json
import time
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from waldboot.files import write_text
from waldboot.locations import PACKAGE


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:12]


def table_name(table: dict[str, Any]) -> str:
    """The name of a table's request, which changes whenever its content should."""
    return f"table-{digest([table, _code()])}"


@cache
def _code() -> str:
    """A digest of the whole package: tables and reports are cheap to make again."""
    files = sorted(PACKAGE.rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def write(path: Path, content: dict[str, Any]) -> None:
    write_text(path, json.dumps(content), durable=False)


def read(path: Path) -> dict[str, Any]:
    return json.loads(path.read_bytes())


def wait_for(files: Iterable[Path], seconds: float) -> None:
    """Give files that another machine wrote some time to be listed on this one, as NFS needs."""
    deadline, missing = time.monotonic() + seconds, set(files)
    while True:
        for folder in {file.parent for file in missing}:
            with contextlib.suppress(OSError):
                missing -= set(folder.iterdir())
        if not missing or time.monotonic() > deadline:
            return
        time.sleep(0.5)
