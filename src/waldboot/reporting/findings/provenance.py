"""Which code made a report, from which seeds, and at what cost."""

import json
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Self

from waldboot import __version__
from waldboot.locations import ROOT
from waldboot.reporting.tables.results import TableResult
from waldboot.streams import RELEASED

_OF_THE_REPORT = ("snakemake", "jinja2", "matplotlib")


@dataclass(frozen=True)
class Provenance:
    """`commit` is None if nothing records it. `edited` says that tracked files differ from it.

    `simulated_with` are the libraries that the stored runs name, which may be older than those
    that the report was `built_with`. `other_streams` are the tables with runs from a numpy whose
    random streams are not the released ones.
    """

    version: str
    commit: str | None
    edited: bool
    command: str
    seeds: list[int]
    simulated_with: list[str]
    built_with: list[str]
    other_streams: list[str]

    @classmethod
    def of(cls, tables: Sequence[TableResult], command: str, root: Path = ROOT) -> Self:
        """`root` holds the workflow's files, and is a checkout only if it has its own .git."""
        commit = _git(root, "rev-parse", "HEAD") if (root / ".git").exists() else None
        return cls(
            version=__version__,
            commit=commit or _installed_commit(),
            edited=bool(commit and _git(root, "status", "--porcelain", "--untracked-files=no")),
            command=command,
            seeds=sorted({table.seed for table in tables}),
            simulated_with=sorted({each for t in tables for c in t.cells for each in c.libraries}),
            built_with=[f"{name} {metadata.version(name)}" for name in _OF_THE_REPORT],
            other_streams=[table.id for table in tables if table.streams != [RELEASED]],
        )


def _git(root: Path, *words: str) -> str | None:
    """None if git is missing or refuses."""
    command = ["git", "--no-optional-locks", "-C", str(root), *words]
    try:
        done = subprocess.run(command, capture_output=True, check=True, timeout=30)
    except (OSError, subprocess.SubprocessError):
        return None
    return done.stdout.decode(errors="replace").strip()


def _installed_commit() -> str | None:
    """pip records it for a package that it installs from a repository's address."""
    try:
        origin = metadata.distribution("waldboot").read_text("direct_url.json")
    except metadata.PackageNotFoundError:
        return None
    return json.loads(origin or "{}").get("vcs_info", {}).get("commit_id")
