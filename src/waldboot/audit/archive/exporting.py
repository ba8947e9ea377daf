"""Writes some tables, with their runs and all that made them, as one zip file."""

import hashlib
import json
import os
import re
import shlex
import zipfile
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from waldboot import __version__
from waldboot.audit.archive import layout
from waldboot.audit.archive.crate import crate
from waldboot.audit.archive.layout import ArchivedTable, Build, Description
from waldboot.audit.holdings import holdings, is_built, settings_of
from waldboot.audit.status import Status
from waldboot.errors import UserError
from waldboot.files import replacing
from waldboot.locations import STUDIES
from waldboot.pipeline import paths
from waldboot.pipeline.selection import TABLE_TARGET
from waldboot.presentation.tables import printable
from waldboot.presentation.wording import counted, listed
from waldboot.reporting.findings.provenance import Provenance
from waldboot.reporting.rendering import template
from waldboot.simulation.storage import sources
from waldboot.study.catalogue import Catalogue
from waldboot.study.expansion import EFFORT, Study
from waldboot.study.spec.models import Settings
from waldboot.study.spec.yaml_files import read_yaml
from waldboot.study.tables import Table


def export(
    file: Path, tables: Sequence[Table], catalogue: Catalogue, *, configured: bool
) -> list[str]:
    """Give the lines that tell what was written. `configured` means that --config set the runs."""
    left_out: list[str] = []
    chunks, libraries = [], set()
    for holding in holdings(tables):
        for each, chunk in holding.sound(left_out):
            chunks.append(each.path)
            libraries |= {" ".join(item) for item in chunk.metadata["libraries"].items()}
    if not chunks:
        raise UserError(f"There are no sound runs to export. {' '.join(left_out[:3])}")
    warnings = [f"{fault} It was left out." for fault in left_out]
    own = _own_files(catalogue.study, warnings) if catalogue.study else {}
    reports = list(_reports(tables))
    built = [*_table_files(tables), *reports]
    members = own | _built_in_studies(tables, catalogue)
    members |= {path.as_posix(): path for path in (*built, *chunks)}
    _check(members)

    builds = list(_builds(tables, catalogue, configured))
    study_file = next(iter(own), None)
    about = _description(tables, catalogue.study, study_file, builds, sorted(libraries))
    ended = max(path.stat().st_mtime for path in (*built, *chunks))
    with replacing(file) as scratch:
        _write(scratch, members, about, _time(ended))

    if unfinished := [each.id for each in about.tables if each.runs_stored < each.runs_wanted]:
        warnings.append(f"Not all runs are stored yet for {listed(unfinished)}.")
    return [
        f"Wrote {file.name}: {counted(len(tables), 'table')}, {counted(len(chunks), 'chunk')} and "
        f"{'the' if reports else 'no'} report, {file.stat().st_size / 1e6:,.1f} MB.",
        *(f"Warning: {warning}" for warning in warnings),
    ]


def _own_files(study: Study, warnings: list[str]) -> dict[str, Path]:
    """The study file first, then what it names. Each is put where the study looks for it."""
    folder = study.file.parent.resolve()
    places = {folder / study.file.name: study.file.absolute()}
    for name in _texts(read_yaml(study.file)):
        file = Path(os.path.realpath(folder / name))
        if file not in (*study.plugins, *study.data_files):
            continue
        if Path(name).is_absolute():
            warnings.append(f"The study names {name} by a path that other machines lack.")
        place = Path(os.path.normpath(folder / name))
        places[place] = file
        modules = sources.reached([file] if file in study.plugins else [])
        for module in sorted(modules.keys() - {file}):
            beside = place.parent / os.path.relpath(module, file.parent)
            places[Path(os.path.normpath(beside))] = module
    root = os.path.commonpath([place.parent for place in places])
    return {f"{layout.STUDY}/{x.relative_to(root).as_posix()}": file for x, file in places.items()}


def _texts(content: object) -> Iterator[str]:
    """Those of a study file that could be paths."""
    if isinstance(content, str) and "\0" not in content:
        yield content
    elif isinstance(content, dict | list):
        for each in content.values() if isinstance(content, dict) else content:
            yield from _texts(each)


def _built_in_studies(tables: Sequence[Table], catalogue: Catalogue) -> dict[str, Path]:
    ids = {table.id for table in tables}
    files = sorted(STUDIES.glob("*.yaml"))
    used = (file for file in files if ids & set(catalogue.collections.get(file.stem, ())))
    return {f"{layout.STUDY}/waldboot/{file.name}": file for file in used}


def _table_files(tables: Sequence[Table]) -> Iterator[Path]:
    """With their records, so that the unpacked archive can be verified as it is."""
    for table in filter(is_built, tables):
        files = paths.table_outputs(table.id, table.compares_tests).values()
        yield from filter(Path.is_file, [*files, paths.table_stamp(table.id)])


def _reports(tables: Sequence[Table]) -> Iterator[Path]:
    """A folder has one report, which may be of other tables. Its PDF may be of an earlier one."""
    page = paths.REPORT_HTML.read_bytes() if paths.REPORT_HTML.is_file() else b""
    if not any(f'id="table-{table.id}"'.encode() in page for table in tables):
        return
    yield paths.REPORT_HTML
    if (tex := paths.REPORT_TEX).is_file():
        yield from (tex, *sorted(paths.REPORT_FIGURES.glob("*.pdf")))
        if paths.REPORT_PDF.is_file() and paths.REPORT_PDF.stat().st_mtime >= tex.stat().st_mtime:
            yield paths.REPORT_PDF


def _check(members: dict[str, Path]) -> None:
    """So that no archive is written which `import` would refuse."""
    if reason := layout.past_limits([path.stat().st_size for path in members.values()]):
        raise UserError(f"The archive would be too large: {reason}. Export fewer tables at a time.")
    if unsafe := [path for name, path in members.items() if not layout.is_safe(name)]:
        raise UserError(f"Rename {str(unsafe[0])!r}, whose name an archive cannot hold.")


def _description(
    tables: Sequence[Table],
    study: Study | None,
    study_file: str | None,
    builds: list[Build],
    libraries: list[str],
) -> Description:
    counts = Status.of(tables).tables
    archived = [
        ArchivedTable(
            id=table.id,
            title=table.title,
            seed=table.demands[0].seed,
            runs_stored=counts[table.id].runs_stored,
            runs_wanted=counts[table.id].runs_wanted,
            built=is_built(table),
        )
        for table in tables
    ]
    installed = {each.name: each.version for each in metadata.distributions() if each.name}
    ids = listed(table.id for table in tables)
    return Description(
        format_version=layout.FORMAT_VERSION,
        waldboot=__version__,
        commit=Provenance.of([], "").commit,
        created=_time(datetime.now(UTC).timestamp()),
        title=(study and study.title) or f"waldboot's simulation of {ids}",
        study=study_file,
        tables=archived,
        builds=builds,
        simulated_with=libraries,
        installed=dict(sorted(installed.items(), key=lambda each: each[0].lower())),
    )


def _builds(tables: Sequence[Table], catalogue: Catalogue, configured: bool) -> Iterator[Build]:
    """One for each set of settings. A table needs none if its study alone asks for its runs."""
    ours, shipped = (each.model_dump(include=EFFORT) for each in (catalogue.settings, Settings()))
    configured |= ours != shipped  # by an edit to config.yaml
    groups = defaultdict(list)
    for table in tables:
        stated, config = catalogue.tables[table.id], dict[str, Any]()
        if configured or table != stated:
            config = {"target_mcse": None} if stated.demands[0].target_mcse else {}
            config |= settings_of(table)
        groups[tuple(config.items())].append(table.id)
    for pairs, ids in groups.items():
        whole = [name for name, members in catalogue.collections.items() if members == ids]
        targets = whole[:1] or [TABLE_TARGET + each for each in ids]
        yield Build.model_validate({"targets": targets, "config": dict(pairs)})


def _readme(about: Description, members: Collection[str]) -> str:
    def plain(text: str) -> str:
        return re.sub(r"[\\`*_\[\]<>|&#$~]", r"\\\g<0>", " ".join(text.split()))

    study = ["--study", about.study] if about.study else []
    return template("archive-readme", "txt").render(
        about=about,
        plain=plain,
        verify=printable(shlex.join(["waldboot", "verify", *study])),
        has_report=paths.REPORT_HTML.as_posix() in members,
        has_code=any(name.endswith(".py") for name in members),
    )


def _write(file: Path, members: dict[str, Path], about: Description, ended: str) -> None:
    written: dict[str, tuple[int, str]] = {}
    with zipfile.ZipFile(file, "w") as archive:

        def add(name: str, content: bytes) -> None:
            entry = zipfile.ZipInfo(name, datetime.now().timetuple()[:6])
            entry.external_attr = 0o100644 << 16  # a plain file that all may read
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
            written[name] = len(content), hashlib.sha256(content).hexdigest()

        add(layout.DESCRIPTION, about.model_dump_json(indent=2).encode())
        add(layout.README, _readme(about, members).encode())
        for name, path in members.items():
            add(name, path.read_bytes())
        add(layout.CRATE, json.dumps(crate(about, written, ended), indent=1).encode())
        sums = "".join(f"{sha256}  {name}\n" for name, (_, sha256) in written.items())
        add(layout.CHECKSUMS, sums.encode())


def _time(seconds: float) -> str:
    return datetime.fromtimestamp(seconds, UTC).isoformat(timespec="seconds")
