"""An archive's metadata as RO-Crate 1.2, in the profile Process Run Crate 0.5."""

import uuid
from collections.abc import Mapping
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote

from waldboot.audit.archive import layout
from waldboot.audit.archive.layout import Description
from waldboot.presentation.wording import counted
from waldboot.simulation.storage.folders import CELLS

_SPECIFICATION = "https://w3id.org/ro/crate/1.2"
_PROFILE = "https://w3id.org/ro/wfrun/process/0.5"
_LICENCE = "This archive grants no licence itself. See the record that it was published under."
_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".html": "text/html",
    ".json": "application/json",
    ".md": "text/markdown",
    ".parquet": "application/vnd.apache.parquet",
    ".pdf": "application/pdf",
    ".py": "text/x-python",
    ".tex": "application/x-tex",
    ".yaml": "application/yaml",
    ".yml": "application/yaml",
}

Entity = dict[str, Any]


def crate(about: Description, files: Mapping[str, tuple[int, str]], ended: str) -> Entity:
    """`files` gives each one's size and SHA-256. The chunks are described as one data set."""
    listed = (name for name in files if not name.startswith((f"{CELLS}/", "results/manifests/")))
    parts = [*(_file(name, *files[name]) for name in listed), _runs()]
    libraries = [_software(*each.split(" ", 1)) for each in about.simulated_with]
    waldboot = _software("waldboot", about.waldboot)
    libraries = [each for each in libraries if each != waldboot]
    waldboot["softwareRequirements"] = _links(libraries)
    action = {
        "@id": f"#{uuid.uuid4()}",
        "@type": "CreateAction",
        "name": f"Simulation of {counted(len(about.tables), 'table')}",
        "description": "\n".join(about.commands()),
        "endTime": ended,
        "instrument": {"@id": waldboot["@id"]},
        "object": _links(parts, f"{layout.STUDY}/"),
        "result": _links(parts, ("results/", "reports/")),
    }
    root = {
        "@id": "./",
        "@type": "Dataset",
        "conformsTo": {"@id": _PROFILE},
        "name": about.title,
        "description": (
            f"A simulation study of {counted(len(about.tables), 'table')} and "
            f"the runs behind them, made with waldboot {about.waldboot}."
        ),
        "datePublished": about.created,
        "license": _LICENCE,
        "hasPart": _links(parts),
        "mentions": {"@id": action["@id"]},
    }
    descriptor = {
        "@id": layout.CRATE,
        "@type": "CreativeWork",
        "about": {"@id": "./"},
        "conformsTo": {"@id": _SPECIFICATION},
    }
    profile = {
        "@id": _PROFILE,
        "@type": ["CreativeWork", "Profile"],
        "name": "Process Run Crate",
        "version": "0.5",
    }
    graph = [descriptor, root, profile, action, waldboot, *libraries, *parts]
    return {"@context": f"{_SPECIFICATION}/context", "@graph": graph}


def _file(name: str, size: int, sha256: str) -> Entity:
    path = PurePosixPath(name)
    return {
        "@id": quote(name),
        "@type": "File",
        "name": path.name,
        "encodingFormat": _MEDIA_TYPES.get(path.suffix.lower(), "application/octet-stream"),
        "contentSize": str(size),
        "sha256": sha256,
    }


def _runs() -> Entity:
    return {
        "@id": f"{CELLS}/",
        "@type": "Dataset",
        "name": "Stored runs",
        "description": "Parquet files with one row for each simulated data set.",
    }


def _software(name: str, version: str) -> Entity:
    return {
        "@id": f"#{quote(name)}-{quote(version)}",
        "@type": "SoftwareApplication",
        "name": name,
        "version": version,
    }


def _links(entities: list[Entity], prefix: str | tuple[str, ...] = "") -> list[Entity]:
    return [{"@id": each["@id"]} for each in entities if each["@id"].startswith(prefix)]
