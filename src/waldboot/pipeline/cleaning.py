"""Removes stored runs that no workflow will read again."""

import logging
import re
import shutil
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from waldboot import __version__
from waldboot.errors import UserError
from waldboot.files import PARTIAL_SUFFIX
from waldboot.pipeline import paths
from waldboot.pipeline.jobs.manifests import Manifest
from waldboot.pipeline.jobs.packing import PACK_PREFIX
from waldboot.pipeline.lock import folder_lock
from waldboot.simulation import registry
from waldboot.simulation.engine.cell import Cell, parts_of
from waldboot.simulation.storage import chunks
from waldboot.simulation.storage.adoption import VERDICT_SUFFIX
from waldboot.simulation.storage.folders import CELLS, REJECTED_SUFFIX, Folder, span_of
from waldboot.study.tables import Table

_Origins = dict[Path, dict[str, Any]]
"""The metadata of a cell's sound chunks."""

_log = logging.getLogger(__name__)


def clean(tables: Sequence[Table], *, dry_run: bool) -> dict[Path, int]:
    """Remove all runs of the cells of `tables` or else the stale files, and give their sizes."""
    if not (CELLS.is_dir() or paths.REQUESTS.is_dir()):
        return {}
    if dry_run:
        return _sizes(tables)
    with folder_lock():
        sizes = _sizes(tables)
        for file in sizes:
            file.unlink()
            file.with_suffix(VERDICT_SUFFIX).unlink(missing_ok=True)
        _tidy()
        return sizes


def _tidy() -> None:
    """Remove the bookkeeping that no workflow will read again."""
    shutil.rmtree(paths.REQUESTS, ignore_errors=True)
    for file in paths.manifest("*").parent.glob("*.json"):
        manifest = None if file.stem.startswith(PACK_PREFIX) else Manifest.read(file)
        if not manifest or not all(Path(chunk).exists() for chunk in manifest.chunks):
            file.unlink()
    for folder in sorted(CELLS.glob("*/**/"), reverse=True):
        if not any(folder.iterdir()):
            folder.rmdir()


def _sizes(tables: Sequence[Table]) -> dict[Path, int]:
    cells = [part for t in tables for each in t.demands for part in parts_of(each.cell).values()]
    folders = [CELLS / cell.family / cell.identity() for cell in cells]
    files = (f for folder in folders for f in folder.glob("*/*/*.parquet")) if tables else _stale()
    return {file: file.stat().st_size for file in sorted(files)}


def _stale() -> Iterator[Path]:
    yield from CELLS.rglob(f"*{REJECTED_SUFFIX}")
    for folder in (CELLS, paths.TABLES, paths.MANIFESTS):
        yield from folder.rglob(f".*{PARTIAL_SUFFIX}")
    for folder in CELLS.glob("*/*/"):
        origins = {}
        for file in filter(span_of, sorted(folder.glob("*/*/*.parquet"))):
            try:
                chunk = chunks.read(file, _named_by(file))
            except chunks.ForeignChunkError as error:
                _log.warning(f"Kept: {file} {error}.")
            except chunks.BadChunkError:
                yield file
            except UserError as error:
                _log.warning(f"Kept: {error}")
            else:
                origins[file] = chunk.metadata | {"streams": chunk.streams()}
        yield from {*_superseded(origins), *_redundant(origins)}


def _named_by(file: Path) -> dict[str, Any]:
    """What its path says of a chunk."""
    *_, cell, fingerprint, series, _ = file.parts
    seed, pilot, _ = series.partition("-pilot")
    span = span_of(file)
    place = {"cell": cell, "fingerprint": fingerprint, "first": span.start + 1, "last": span.stop}
    return place | {"seed": int(seed) if seed.isdecimal() else seed, "pilot": bool(pilot)}


def _redundant(origins: _Origins) -> Iterator[Path]:
    """Chunks whose runs are all in others of their folder, as two jobs on one cell leave them."""
    alike = defaultdict(list)
    for file, about in origins.items():
        alike[file.parent, about["streams"]].append((span_of(file), file))
    for found in alike.values():
        kept: list[tuple[range, Path]] = []
        for span, file in sorted(found, key=lambda each: (each[0].start, -each[0].stop)):
            if kept and span.stop <= kept[-1][0].stop:
                yield file
                continue
            if len(kept) > 1 and span.start <= kept[-2][0].stop:  # these two cover the one between
                yield kept.pop()[1]
            kept.append((span, file))


def _superseded(origins: _Origins) -> list[Path]:
    """Those chunks of one cell that other code computed, once today's code has runs in their place.

    In doubt a chunk is kept: if its cell cannot be made, or a later version wrote it.
    """
    if not origins or not (cell := _cell(*next(iter(origins.items())))):
        return []
    current: dict[tuple[int, bool], set[Path]] = {}
    superseded = []
    for file, about in origins.items():
        seed, pilot = series = about["seed"], about["pilot"]
        if series not in current:
            current[series] = origins.keys() & Folder(cell, seed, pilot=pilot).files()
        later = _release(about["libraries"]["waldboot"]) > _release(__version__)
        if current[series] and file not in current[series] and not later:
            superseded.append(file)
    return superseded


def _cell(file: Path, about: dict[str, Any]) -> Cell | None:
    try:
        return registry.family(about["family"]).model_validate(about["parameters"])
    except (KeyError, ValidationError):
        _log.warning(
            f"Kept: {file.parents[2]} may come from a plugin. Name its study with --study."
        )
        return None


def _release(version: str) -> list[int]:
    return list(map(int, re.findall(r"\d+", version)))
