"""Answers the rules' questions: each target's tables, each table's jobs, each job's request."""

import hashlib
import html
import shlex
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

from waldboot.errors import UserError
from waldboot.locations import PACKAGE, TEMPLATES
from waldboot.pipeline import paths, requests
from waldboot.pipeline.invocation import Invocation, reported
from waldboot.pipeline.lock import lock_folder
from waldboot.pipeline.progress import Progress
from waldboot.pipeline.schedule import Schedule
from waldboot.simulation.parameters import suggestion
from waldboot.study.catalogue import DEFAULT_TARGET, Catalogue, load_catalogue
from waldboot.study.models import Settings
from waldboot.study.published import printed_tables

CLUSTER_JOB_MINUTES = 3
_TITLE = "Wald Type Tests with the Wrong Dispersion Matrix: a replication"
_TABLE_TARGET = "table-"


class Plan:
    """Making one validates all config. The store is read only once Snakemake asks for inputs."""

    @reported
    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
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
        files = {suffix: paths.table_file(table_id, suffix) for suffix in paths.TABLE_FORMATS}
        return {
            name: str(file) for name, file in (files | {"record": self._record(table_id)}).items()
        }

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
        self._schedule.add(
            self._catalogue.tables[each] for each in self._catalogue.collections[name]
        )
        tables = (
            file
            for each in self._catalogue.collections[name]
            for file in self.table_outputs(each).values()
        )
        return [str(paths.REPORT_HTML), str(paths.REPORT_TEX), *tables]

    def report_inputs(self) -> list[str]:
        files = [*map(self._record, self._reported_tables), *sorted(TEMPLATES.iterdir())]
        return list(map(str, files))

    @reported
    def report_request(self) -> str:
        study = self._catalogue.study
        own = study and self._reported_tables == self._catalogue.collections[DEFAULT_TARGET]
        content = {
            "title": (study.title or study.file.stem) if study and own else _TITLE,
            "command": self._command,
            "records": [str(self._record(each)) for each in self._reported_tables],
        }
        return requests.write(f"report-{requests.digest(content)}", (), **content)

    @reported
    def refuse(self, target: str) -> NoReturn:
        known = [*self.collections, *(_TABLE_TARGET + each for each in self.tables)]
        if target.endswith((".yaml", ".yml")):
            raise UserError(f"'{target}' is not a target. Did you mean --config study={target}?")
        if target in self.tables:
            raise UserError(f"'{target}' is not a target. Did you mean '{_TABLE_TARGET}{target}'?")
        raise UserError(f"'{target}' is not a target. {suggestion(target, known)}")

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
            table = self._catalogue.tables[table_id].to_json()
            self._records[table_id] = paths.table_record(
                table_id, requests.digest([table, self._code])
            )
        return self._records[table_id]

    @cached_property
    def _code(self) -> str:
        """A digest of the whole package: tables and reports are cheap to make again."""
        files = sorted(PACKAGE.rglob("*.py"))
        return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()

    @cached_property
    def _reported_collections(self) -> list[str]:
        """The collections named on the command line, or else the default one."""
        named = [name for name in self.collections if name in self._invocation.targets]
        return named or [DEFAULT_TARGET]

    @cached_property
    def _reported_tables(self) -> list[str]:
        collections = self._catalogue.collections
        named = (each for name in self._reported_collections for each in collections[name])
        return list(dict.fromkeys(named))

    @property
    def _command(self) -> str:
        """The shortest command that gives these reports."""
        targets = (
            [] if self._reported_collections == [DEFAULT_TARGET] else self._reported_collections
        )
        config = [
            f"{k}={'' if v is None else v}"
            for k, v in sorted(self._config.items())
            if k != "job_minutes"
        ]
        return shlex.join(
            ["snakemake", "--cores", "all", *targets, *["--config"] * bool(config), *config]
        )

    @cached_property
    def _schedule(self) -> Schedule:
        minutes = self._catalogue.settings.job_minutes
        if minutes is None and self._invocation.submits_jobs:
            minutes = CLUSTER_JOB_MINUTES
        targets = self._invocation.targets
        named = {self._table_named_by(target) for target in targets}
        wanted = {each for each in named if each}
        if None in named or not targets:
            wanted.update(self._reported_tables)
        schedule = Schedule(self._catalogue.plugins, minutes)
        schedule.add(table for table in self._catalogue.tables.values() if table.id in wanted)
        return schedule

    def _table_named_by(self, target: str) -> str | None:
        path = Path(target)
        name = (
            path.stem
            if path.parent.name == paths.TABLES.name
            else target.removeprefix(_TABLE_TARGET)
        )
        return name if name != target and name in self._catalogue.tables else None


def job_request(job: str) -> str:
    return str(paths.request(job))


def job_resource(name: str) -> Callable[..., int]:
    """A resource of a simulation job: its estimate, doubled with each further attempt."""

    def resource(wildcards: Any, attempt: int) -> int:
        return requests.read(paths.request(wildcards.job))["resources"][name] << (attempt - 1)

    return resource
