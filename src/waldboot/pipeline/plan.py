"""Answers the rules' questions: each target's tables, each table's jobs, each job's request."""

import gc
import hashlib
import html
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NoReturn

from waldboot.locations import PACKAGE, TEMPLATES
from waldboot.pipeline import paths, requests, selection
from waldboot.pipeline.invocation import Invocation, reported
from waldboot.pipeline.lock import lock_folder
from waldboot.pipeline.progress import Progress
from waldboot.pipeline.schedule import Schedule
from waldboot.study.catalogue import DEFAULT_TARGET, Catalogue, load_catalogue
from waldboot.study.models import Settings
from waldboot.study.published import printed_tables

CLUSTER_JOB_MINUTES = 3


class Plan:
    """Making one validates all config. The store is read only once Snakemake asks for inputs."""

    @reported
    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
        gc.set_threshold(100_000)  # planning makes many objects, and nearly all of them are kept
        self._invocation = Invocation(workflow)
        if self._invocation.is_cluster_job:  # it has its request, and needs no config
            self._catalogue = Catalogue(Settings(), {}, {DEFAULT_TARGET: []}, None)
        else:
            self._catalogue = load_catalogue(config, [self._invocation.typed_in, Path.cwd()])
        self._config = dict(config)
        self.tables = list(self._catalogue.tables)
        self.collections = list(self._catalogue.collections)
        self._records: dict[str, Path] = {}
        self._progress: Progress | None = None

    def caption(self, table_id: str) -> str:
        """As one line of HTML, since `snakemake --report` escapes nothing."""
        return html.escape(" ".join(self._catalogue.tables[table_id].title.split()) or table_id)

    def table_outputs(self, table_id: str) -> dict[str, str]:
        files = {suffix: str(paths.table_file(table_id, suffix)) for suffix in paths.TABLE_FORMATS}
        return files | {"record": str(self._record(table_id))}

    @reported
    def table_inputs(self, table_id: str) -> list[str]:
        table = self._catalogue.tables[table_id]
        jobs = self._schedule.jobs(table)
        if any(job.name in self._schedule.pending for job in jobs):
            # Snakemake rebuilds a missing input only for the sake of a missing output.
            self._record(table_id).unlink(missing_ok=True)
        sources = sorted(TEMPLATES.glob("table*"))
        if table.printed_id:
            sources.append(printed_tables()[table.printed_id].file)
        return [str(file) for file in (*(paths.manifest(job.name) for job in jobs), *sources)]

    @reported
    def table_request(self, table_id: str) -> str:
        record = self._record(table_id)
        table = self._catalogue.tables[table_id].to_json()
        name = f"table-{record.stem}"
        return requests.write(name, self._catalogue.plugins, table=table, record=str(record))

    @reported
    def collection_inputs(self, name: str) -> list[str]:
        members = self._catalogue.collections[name]
        self._schedule.add(self._catalogue.tables[each] for each in members)
        files = (file for each in members for file in self.table_outputs(each).values())
        return [str(paths.REPORT_HTML), str(paths.REPORT_TEX), *files]

    def report_inputs(self) -> list[str]:
        files = [*map(self._record, self._selection.reported), *sorted(TEMPLATES.iterdir())]
        return list(map(str, files))

    @reported
    def report_request(self) -> str:
        content = {
            "title": self._selection.title(),
            "command": self._selection.command(self._config),
            "records": [str(self._record(each)) for each in self._selection.reported],
        }
        return requests.write(f"report-{requests.digest(content)}", (), **content)

    @reported
    def refuse(self, target: str) -> NoReturn:
        selection.refuse(target, self._catalogue)

    @reported
    def start(self) -> None:
        lock_folder()
        self._invocation.lift_local_rate_limit()
        if self._schedule.pending:
            self._progress = Progress(list(self._schedule.pending.values()), self._invocation)

    def finish(self) -> None:
        if self._progress:
            self._progress.close()

    def _record(self, table_id: str) -> Path:
        if table_id not in self._records:
            digest = requests.digest([self._catalogue.tables[table_id].to_json(), self._code])
            self._records[table_id] = paths.table_record(table_id, digest)
        return self._records[table_id]

    @cached_property
    def _code(self) -> str:
        """A digest of the whole package: tables and reports are cheap to make again."""
        files = sorted(PACKAGE.rglob("*.py"))
        return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()

    @cached_property
    def _selection(self) -> selection.Selection:
        return selection.Selection(self._catalogue, self._invocation.targets)

    @cached_property
    def _schedule(self) -> Schedule:
        minutes = self._catalogue.settings.job_minutes
        if minutes is None and self._invocation.submits_jobs:
            minutes = CLUSTER_JOB_MINUTES
        schedule = Schedule(self._catalogue.plugins, minutes)
        schedule.add(self._selection.tables())
        return schedule


def job_request(job: str) -> str:
    return str(paths.request(job))


def job_inputs(job: str) -> list[str]:
    """The manifests of the jobs whose runs this one builds on. Most jobs have none."""
    return [str(paths.manifest(name)) for name in requests.read(paths.request(job))["after"]]


def job_resource(name: str) -> Callable[..., int]:
    """A resource of a simulation job: its estimate, doubled with each further attempt."""

    def resource(wildcards: Any, attempt: int) -> int:
        return _resources(wildcards.job)[name] << (attempt - 1)

    return resource


@cache
def _resources(job: str) -> dict[str, int]:
    return requests.read(paths.request(job))["resources"]
