"""The format of an archive. docs/verifying.md describes it, and each change needs a new version."""

import re
import shlex
from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

FORMAT_VERSION = 1
DESCRIPTION = "waldboot-archive.json"
CHECKSUMS = "SHA256SUMS"
README = "README.md"
CRATE = "ro-crate-metadata.json"
STUDY = "study"

MOST_FILES = 500_000
MOST_BYTES = 20 * 10**9
MOST_FILE_BYTES = 500 * 10**6

_CHUNK = re.compile(
    r"results/cells/(?P<family>[\w-]+)/(?P<cell>[0-9a-f]{16})/(?P<fingerprint>[0-9a-f-]{12,25})"
    r"/(?P<seed>0|[1-9]\d{0,19})(?P<pilot>-pilot)?/(?P<first>\d{6,9})-(?P<last>\d{6,9})\.parquet",
    re.ASCII,
)


class ArchivedTable(BaseModel):
    id: str
    title: str
    seed: int
    runs_stored: int
    runs_wanted: int
    built: bool


class Build(BaseModel):
    """Some targets of the workflow, and the keys of --config that they were simulated with."""

    targets: list[Annotated[str, Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9._-]*$")]]
    config: dict[Literal["runs", "seed", "target_mcse"], int | float | None]


class Description(BaseModel):
    """The content of waldboot-archive.json.

    `study` is the path of a user's study file in the archive. `simulated_with` are the libraries
    that the chunks name, and `installed` all those of the Python that wrote the archive.
    """

    format_version: int
    waldboot: str
    commit: str | None
    created: str
    title: str
    study: str | None
    tables: list[ArchivedTable]
    builds: list[Build]
    simulated_with: list[str]
    installed: dict[str, str]

    def commands(self) -> Iterator[str]:
        """What builds the tables in the unpacked archive."""
        for build in self.builds:
            keys = ({"study": self.study} if self.study else {}) | {**build.config}
            pairs = [f"{key}={'' if value is None else value}" for key, value in keys.items()]
            config = ["--config", *pairs] if pairs else []
            targets = [] if build.targets == ["all"] else build.targets
            yield shlex.join(["waldboot", "run", "--cores", "all", *targets, *config])


def label_of(path: str) -> dict[str, Any] | None:
    """What a chunk with this path must say of itself, or None if it is no chunk's path."""
    named = _CHUNK.fullmatch(path)
    if not named or not 1 <= int(named["first"]) <= int(named["last"]):
        return None
    numbers = {key: int(named[key]) for key in ("seed", "first", "last")}
    return named.groupdict() | numbers | {"pilot": bool(named["pilot"])}


def past_limits(sizes: list[int]) -> str | None:
    """Why an archive whose files have these sizes, unpacked, is too large."""
    if len(sizes) > MOST_FILES:
        return f"it has {len(sizes):,} files, and the limit is {MOST_FILES:,}"
    if (largest := max(sizes, default=0)) > MOST_FILE_BYTES:
        return (
            f"one file unpacks to {largest / 1e6:,.0f} MB, "
            f"and the limit is {MOST_FILE_BYTES / 1e6:,.0f} MB"
        )
    if sum(sizes) > MOST_BYTES:
        return f"it unpacks to {sum(sizes) / 1e9:,.1f} GB, and the limit is {MOST_BYTES / 1e9:g} GB"
    return None


def is_safe(name: str) -> bool:
    """Whether a path stays within the folder that it is unpacked to, on any system."""
    parts = name.removesuffix("/").split("/")
    is_plain = name.isprintable() and "\\" not in name and ":" not in parts[0]
    return is_plain and not {"", ".", ".."} & set(parts)
