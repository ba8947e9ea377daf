"""Answers the rules' questions: each target's tables, each table's jobs, each job's request."""

import gc
import html
import logging
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, NoReturn

from waldboot.errors import UserError
from waldboot.files import check_folder
from waldboot.locations import ROOT, TEMPLATES
from waldboot.pipeline import outer, paths, selection
from waldboot.pipeline.dispatch import Dispatch
from waldboot.pipeline.invocation import Invocation, at_exit, reported
from waldboot.pipeline.jobs import requests
from waldboot.pipeline.jobs.manifests import Stamp
from waldboot.pipeline.jobs.packing import Job
from waldboot.pipeline.jobs.warm.server import serving
from waldboot.pipeline.progress import Progress, cost
from waldboot.pipeline.schedule import Schedule
from waldboot.study.catalogue import DEFAULT_TARGET, Catalogue, load_catalogue
from waldboot.study.published import LAYOUTS, printed_tables
from waldboot.study.spec.models import Settings

_FIRST_TARGET = "paper"
_FIRST_PRIORITY = 1000
_SECONDS_A_PRIORITY = 30  # the many shorter jobs have none, and so are never sorted
_NO_CONDA = (
    "waldboot's jobs run in the Python environment of Snakemake itself, so no conda environment "
    "is made for them. To use conda, create one from environment.yml and start Snakemake in it."
)
_NOT_FORCED = (
    "Forcing rebuilds tables and reports, but stored runs are not simulated again. To simulate a "
    "table afresh, first run `waldboot clean --table ID{study}`. For other random numbers, add "
    "--config seed=N."
)
_OTHER_REPORT = (
    "The report in this folder was made for other targets or settings. For its PDF, stop this run "
    "and add reports/report.pdf, before any --config, to: {command}"
)

_log = logging.getLogger(__name__)


class Plan:
    """Making one validates all config. The store is read only once Snakemake asks for inputs."""

    @reported
    def __init__(self, workflow: Any, config: dict[str, Any]) -> None:
        gc.set_threshold(100_000)  # planning makes many objects, and nearly all of them are kept
        self._invocation = invocation = Invocation(workflow)
        if invocation.is_cluster_job:  # it has its request, and needs no config
            self._catalogue = Catalogue(Settings(), {}, {DEFAULT_TARGET: []}, None)
        else:
            overrides, defaults = outer.settings(config, invocation)
            self._catalogue = load_catalogue(overrides, [invocation.typed_in, Path.cwd()], defaults)
            outer.warn_of_edited_copies(self._catalogue.study)
        self._dispatch = Dispatch(
            invocation, self._catalogue.plugins, self._catalogue.settings.job_minutes
        )
        self.tables = list(self._catalogue.tables)
        self.collections = list(self._catalogue.collections)
        self.is_module = invocation.is_module
        declined = invocation.decline_conda()
        self.environment = None if declined else str(ROOT / "environment.yml")
        if declined and not invocation.is_cluster_job:
            invocation.logger.warning(_NO_CONDA)
        self._names: dict[str, str] = {}
        self._progress: Progress | None = None
        self._asked: set[str] = set()
        self._report: Path | None = None

    @reported
    def job_inputs(self, name: str) -> list[str]:
        """The manifests of the jobs whose runs this one builds on. Most jobs have none."""
        if self._invocation.is_cluster_job:
            requests.wait_for([paths.request(name)], self._invocation.latency_wait)
            return []
        self._invocation.rebuild([paths.manifest(name)])
        return [str(paths.manifest(each)) for each in self._schedule.earlier(self._job(name))]

    @reported
    def job_request(self, name: str) -> str:
        def content() -> dict[str, Any]:
            job = self._job(name)
            return {
                "demands": [each.json for each in job.demands],
                "tables": [self._schedule.users(each) for each in job.demands],
                "after": self._schedule.earlier(job),
                "keep_going": self._invocation.keeps_going,
                "resources": job.resources(),
            }

        return self._dispatch.request(name, content)

    def job_resource(self, resource: str) -> Callable[..., int]:
        """What a simulation job asks for, which grows with each further attempt."""

        @reported
        def amount(name: str, attempt: int) -> int:
            if self._invocation.is_cluster_job:
                return requests.read(paths.request(name))["resources"][resource]
            return self._dispatch.sizing.resources(self._job(name), attempt)[resource]

        return lambda wildcards, attempt: amount(wildcards.job, attempt)

    @reported
    def job_priority(self, name: str) -> int:
        """After the paper's, the longest go first, so that no core is left to finish alone."""
        if self._invocation.is_cluster_job:
            return 0
        job = self._job(name)
        tables = (table for each in job.demands for table in self._schedule.users(each))
        by_length = min(int(job.seconds / _SECONDS_A_PRIORITY), _FIRST_PRIORITY - 1)
        return max(by_length, *map(self.table_priority, tables))

    def table_priority(self, table_id: str) -> int:
        """The paper's own tables come first."""
        return _FIRST_PRIORITY * (table_id in self._catalogue.collections.get(_FIRST_TARGET, ()))

    def caption(self, table_id: str) -> str:
        """As one line of HTML, since `snakemake --report` escapes nothing."""
        return html.escape(" ".join(self._catalogue.tables[table_id].title.split()) or table_id)

    def table_outputs(self, table_id: str) -> dict[str, str]:
        files = paths.table_outputs(table_id, self._catalogue.tables[table_id].compares_tests)
        return {kind: str(file) for kind, file in files.items()}

    @reported
    def table_inputs(self, table_id: str) -> list[str]:
        table, stamp = self._catalogue.tables[table_id], paths.table_stamp(table_id)
        self._asked.add(table_id)
        jobs = self._schedule.jobs(table)
        current = _answers(stamp, self._table_name(table_id), self._schedule.newest(table))
        if jobs or not (current and _is_whole(stamp)) or table_id in self._schedule.refusals:
            self._invocation.rebuild(self.table_outputs(table_id).values())
        sources = sorted(TEMPLATES.glob("table*"))
        if table.printed_id:
            sources += [printed_tables()[table.printed_id].file, LAYOUTS]
        return [str(file) for file in (*map(paths.manifest, jobs), *sources)]

    @reported
    def table_request(self, table_id: str) -> str:
        table = self._catalogue.tables[table_id]

        def content() -> dict[str, Any]:
            return {
                "table": table.to_json(),
                "after": self._schedule.jobs(table),
                "refusal": self._schedule.refusals.get(table_id),
            }

        return self._dispatch.request(self._table_name(table_id), content)

    @reported
    def collection_inputs(self, name: str) -> list[str]:
        self._selection.ask_for(name)
        members = self._catalogue.collections[name]
        self._schedule.add(self._catalogue.tables[each] for each in members)
        files = (file for each in members for file in self.table_outputs(each).values())
        return [str(paths.REPORT_HTML), str(paths.REPORT_TEX), *files]

    @reported
    def report_inputs(self) -> list[str]:
        wants_pdf = any(
            Path(each).match(str(paths.REPORT_PDF)) for each in self._invocation.targets
        )
        self._report = paths.REPORT_PDF if wants_pdf else paths.REPORT_HTML
        self._schedule.add(self._catalogue.tables[each] for each in self._selection.reported)
        if self._dispatch.writes:
            check_folder(paths.REPORT_HTML.parent.absolute())
        if not (_answers(paths.REPORT_STAMP, self._report_name) and _is_whole(paths.REPORT_STAMP)):
            self._invocation.rebuild([paths.REPORT_HTML, paths.REPORT_TEX, paths.REPORT_FIGURES])
        records = map(paths.table_record, self._selection.reported)
        return [str(file) for file in (*records, *sorted(TEMPLATES.rglob("*.*")))]

    @reported
    def report_request(self) -> str:
        return self._dispatch.request(self._report_name, self._report_content)

    @reported
    def pdf_inputs(self) -> list[str]:
        pdf = paths.REPORT_PDF
        if pdf.exists() and not pdf.read_bytes().rstrip().endswith(b"%%EOF"):
            _log.warning(f"{pdf} was cut short, so it is built again.")
            self._invocation.rebuild([pdf])
        return [str(paths.REPORT_TEX)]

    @reported
    def refuse(self, target: str) -> NoReturn:
        selection.refuse(target, self._catalogue)

    @reported
    def start(self) -> None:
        self._invocation.lift_local_rate_limit()
        self._invocation.heed_priorities()
        at_exit.enter_context(serving())
        for name in self._schedule.pending:  # so that a manifest shows that its job has ended
            paths.manifest(name).unlink(missing_ok=True)
        if self._schedule.pending:
            _log.warning(self._forecast())
            self._progress = Progress(list(self._schedule.pending.values()), self._invocation)
            self._announce_first(self._progress)

    def _forecast(self) -> str:
        """What the simulations will cost, and how to get a PDF of the last report instead."""
        if not (jobs := list(self._schedule.pending.values())):
            return ""
        last = Stamp.read(paths.REPORT_STAMP).command
        if self._report == paths.REPORT_PDF and last not in ("", self._command):
            return f"{cost(jobs)}\n{_OTHER_REPORT.format(command=last)}"
        return cost(jobs)

    def _announce_first(self, progress: Progress) -> None:
        """Where the paper's tables are all asked for, and other cells will still be running."""
        first = self._catalogue.collections[_FIRST_TARGET]
        asked = {table.id for table in self._selection.tables()}
        later = (self.job_priority(each) < _FIRST_PRIORITY for each in self._schedule.pending)
        if asked.issuperset(first) and any(later):
            own = [each for each in first if self._catalogue.tables[each].reading != "as-stated"]
            news = f"Tables {own[0]}–{own[-1]} of the paper are ready in {paths.TABLES}."
            rules = (selection.TABLE_TARGET + each for each in first)
            progress.announce(news, self._invocation.finished(rules))

    def finish(self, succeeded: bool) -> None:
        self._invocation.succeeded = succeeded
        if self._progress:
            self._progress.close()

    def _closing_lines(self) -> str:
        from waldboot.pipeline.closing import closing_lines  # a dry run has no use for its imports

        # Options such as --until leave out some of what was asked for.
        asked = (each for each in self.tables if each in self._asked)
        built = [
            each for each in asked if _answers(paths.table_stamp(each), self._table_name(each))
        ]
        report = self._report if _answers(paths.REPORT_STAMP, self._report_name) else None
        return closing_lines(built, report, self._invocation.typed_in) if built else ""

    def _job(self, name: str) -> Job:
        if name not in self._schedule.pending:
            raise UserError(f"{paths.manifest(name)} is not a target. Name a table instead.")
        return self._schedule.pending[name]

    def _table_name(self, table_id: str) -> str:
        if table_id not in self._names:
            self._names[table_id] = requests.table_name(self._catalogue.tables[table_id].to_json())
        return self._names[table_id]

    def _report_content(self) -> dict[str, Any]:
        return {
            "title": self._selection.title(),
            "command": self._command,
            "tables": [[each, self._table_name(each)] for each in self._selection.reported],
        }

    @cached_property
    def _command(self) -> str:
        invocation = self._invocation
        return self._selection.command(invocation.program, invocation.config, invocation.rule_name)

    @cached_property
    def _report_name(self) -> str:
        return f"report-{requests.digest(self._report_content())}"

    @cached_property
    def _rules(self) -> list[str]:
        return [selection.TABLE_TARGET + each for each in self.tables]

    @cached_property
    def _selection(self) -> selection.Targets:
        ours = {self._invocation.rule_name(each): each for each in self.collections + self._rules}
        targets = [ours.get(each) or each for each in self._invocation.targets]
        if self.is_module:  # the other names are the rules of the workflow that uses it
            targets = [ours[each] for each in self._invocation.targets if each in ours]
        return selection.Targets(self._catalogue, targets)

    @cached_property
    def _schedule(self) -> Schedule:
        invocation, study = self._invocation, self._catalogue.study
        invocation.overlook_changed_inputs(self._rules)
        if not self.is_module:
            invocation.when_all_is_built(self._closing_lines)
            invocation.after_dry_run(self._forecast)
        if invocation.forces("simulate") and not invocation.is_cluster_job:
            invocation.logger.warning(_NOT_FORCED.format(study=" --study FILE" if study else ""))
        schedule = Schedule(
            lambda: self._dispatch.sizing,
            writes=self._dispatch.writes,
            keeps_going=invocation.keeps_going,
        )
        tables = self._selection.tables()
        schedule.add(each for each in tables if self.table_priority(each.id))  # packed apart
        schedule.add(tables)
        return schedule


def _answers(stamp: Path, request: str, since: int = 0) -> bool:
    """Whether some outputs were last made for this request, and not before `since` nanoseconds."""
    return Stamp.read(stamp).request == request and stamp.stat().st_mtime_ns >= since


def _is_whole(stamp: Path) -> bool:
    """Whether its files are as they were written."""
    changed = Stamp.read(stamp).changed()
    for file in filter(Path.exists, changed):
        _log.warning(f"{file} was cut short or changed, so it is built again.")
    return not changed
