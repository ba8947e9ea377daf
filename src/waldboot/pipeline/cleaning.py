"""Removes stored runs that no workflow will read again."""

import logging
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from pydantic import ValidationError

from waldboot.errors import UserError
from waldboot.files import PARTIAL_SUFFIX
from waldboot.pipeline import manifests, paths
from waldboot.pipeline.lock import lock_folder
from waldboot.simulation import chunks, registry
from waldboot.simulation.fingerprint import fingerprint
from waldboot.simulation.store import CELLS, REJECTED_SUFFIX
from waldboot.study.tables import Table

_log = logging.getLogger(__name__)


def clean(tables: Sequence[Table], *, dry_run: bool) -> dict[Path, int]:
    """Remove all runs of the cells of `tables` or else the stale files, and give their sizes."""
    if not CELLS.is_dir():
        return {}
    if dry_run:
        return _sizes(tables)
    lock = lock_folder()
    try:
        sizes = _sizes(tables)
        for file in sizes:
            file.unlink()
        for manifest in paths.manifest("*").parent.glob("*.json"):
            if not all(Path(chunk).exists() for chunk in manifests.read(manifest) or ()):
                manifest.unlink()
        for folder in sorted(CELLS.glob("*/**/"), reverse=True):
            if not any(folder.iterdir()):
                folder.rmdir()
        return sizes
    finally:
        os.close(lock)


def _sizes(tables: Sequence[Table]) -> dict[Path, int]:
    cells = [demand.cell for table in tables for demand in table.demands]
    folders = [CELLS / cell.family / cell.identity() for cell in cells]
    files = (f for folder in folders for f in folder.glob("*/*/*.parquet")) if tables else _stale()
    return {file: file.stat().st_size for file in sorted(files)}


def _stale() -> Iterator[Path]:
    for suffix in (PARTIAL_SUFFIX, REJECTED_SUFFIX):
        yield from CELLS.rglob(f"*{suffix}")
    for folder in CELLS.glob("*/*/*/"):
        files = sorted(folder.glob("*/*.parquet"))
        if _is_outdated(folder, files):
            yield from files


def _is_outdated(folder: Path, files: Sequence[Path]) -> bool:
    """Whether other code than today's filled a fingerprint's folder. In doubt, it is kept."""
    for file in files:
        try:
            about = chunks.read(file, {"cell": folder.parent.name}).metadata
            cell = registry.family(about["family"]).model_validate(about["parameters"])
        except chunks.BadChunkError:
            continue
        except UserError as error:
            _log.warning(f"Kept: {error}")
        except (KeyError, ValidationError):
            _log.warning(f"Kept: {folder} may come from a plugin. Name its study with --study.")
        else:
            return fingerprint(cell) != folder.name
        break
    return False
