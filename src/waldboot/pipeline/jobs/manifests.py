"""What a job leaves to vouch for its files, and to show if they have changed since.

A simulation leaves a manifest of its chunks. A table or a report leaves a stamp.
"""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from waldboot.files import write_text


@dataclass(frozen=True)
class Manifest:
    """The size and time of each chunk, and the error of each cell that its pack went on without."""

    chunks: dict[str, list[int]]
    failures: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, chunks: Iterable[Path], failures: dict[str, str] | None = None) -> Self:
        return cls({str(chunk): _state(chunk) for chunk in chunks}, failures or {})

    @classmethod
    def read(cls, path: Path) -> Self | None:
        """None unless there is a readable one."""
        try:
            return cls(**json.loads(path.read_bytes()))
        except (OSError, TypeError, ValueError):
            return None

    def write(self, path: Path) -> None:
        write_text(path, json.dumps(asdict(self)), durable=False)  # a lost one is made again

    def changed(self) -> list[Path]:
        return [Path(chunk) for chunk, state in self.chunks.items() if _state(Path(chunk)) != state]

    def newest(self) -> int:
        """When the last of the chunks was written, in nanoseconds."""
        return max((state[1] for state in self.chunks.values() if state), default=0)


@dataclass(frozen=True)
class Stamp:
    """The request that some files answer, a digest of each, and the command that a report gives."""

    request: str = ""
    files: dict[str, str] = field(default_factory=dict)
    command: str = ""

    @classmethod
    def of(cls, request: str, files: Iterable[Path], command: str = "") -> Self:
        return cls(request, {str(file): _digest(file) for file in files}, command)

    @classmethod
    def read(cls, path: Path) -> Self:
        """One that is missing or unreadable answers no request."""
        try:
            return cls(**json.loads(path.read_bytes()))
        except (OSError, TypeError, ValueError):
            return cls()

    def write(self, path: Path) -> None:
        write_text(path, json.dumps(asdict(self)))

    def changed(self) -> list[Path]:
        return [Path(file) for file, digest in self.files.items() if _digest(Path(file)) != digest]


def _digest(file: Path) -> str:
    try:
        return hashlib.sha256(file.read_bytes()).hexdigest()[:16]
    except FileNotFoundError:
        return ""


def _state(chunk: Path) -> list[int]:
    try:
        status = chunk.stat()
    except FileNotFoundError:
        return []
    return [status.st_size, status.st_mtime_ns]
