"""A manifest vouches that some chunks were sound, and shows cheaply if they have changed since."""

import json
from collections.abc import Iterable
from pathlib import Path

from waldboot.files import write_text


def write(path: Path, chunks: Iterable[Path]) -> None:
    states = {str(chunk): _state(chunk) for chunk in chunks}
    write_text(path, json.dumps(states, indent=1), durable=False)  # a lost one is made again


def read(path: Path) -> dict[str, list[int]] | None:
    """The state of each chunk when it was vouched for, or None without a readable manifest."""
    try:
        states = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
    return states if isinstance(states, dict) else None


def changed(states: dict[str, list[int]]) -> list[Path]:
    return [Path(chunk) for chunk, state in states.items() if _state(Path(chunk)) != state]


def _state(chunk: Path) -> list[int]:
    try:
        status = chunk.stat()
    except FileNotFoundError:
        return []
    return [status.st_size, status.st_mtime_ns]
