"""How Snakemake was called. All use of its internals is kept here.

Snakemake documents little of what a Snakefile can learn about its own run, so the package is held
to the releases of Snakemake that it is tested with.
"""

import argparse
import atexit
import contextlib
import functools
import heapq
import inspect
import logging
import os
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import snakemake
from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake.common.configfile import load_configfile
from snakemake.executors.local import Executor as LocalExecutor
from snakemake.logging import logger
from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake.settings.enums import Quietness
from snakemake.settings.types import DeploymentMethod
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

from waldboot.errors import UserError
from waldboot.locations import PROGRAM_VARIABLE
from waldboot.pipeline import paths

P = ParamSpec("P")
T = TypeVar("T")

SNAKEMAKE_SERIES = "9.27"
_DEFAULT_RATE = (100, 1)  # so many jobs in so many seconds

at_exit = contextlib.ExitStack()
"""Unwinds when Snakemake ends. Its own handlers miss a run with nothing to do, and a module."""
atexit.register(at_exit.close)


class Invocation:
    def __init__(self, workflow: Any) -> None:
        if not f"{snakemake.__version__}.".startswith(f"{SNAKEMAKE_SERIES}."):
            raise UserError(
                f"waldboot needs Snakemake {SNAKEMAKE_SERIES}, not {snakemake.__version__}. "
                f"Install it with: pip install 'snakemake=={SNAKEMAKE_SERIES}.*'"
            )
        self._workflow = workflow
        self._modifier = workflow.modifier
        self.logger: logging.Logger = logger
        self.is_cluster_job = not workflow.is_main_process
        self.is_module = not self._modifier.is_main_snakefile()
        self._is_alone = len(workflow.included_stack) == 1  # no other Snakefile brought in ours
        # Snakemake has moved to --directory by now, and a dry run never learns its executor.
        # Neither fact is passed to a Snakefile, but the frames that called it hold both.
        self.typed_in = Path.cwd()
        self.succeeded = False
        self._typed = argparse.Namespace(executor=None, snakefile=None, directory=None)
        for value in _callers_locals():
            handler = getattr(value, "_workdir_handler", None)
            self.typed_in = getattr(handler, "olddir", None) or self.typed_in
            if isinstance(value, argparse.Namespace):
                self._typed = value
        own = logging.getLogger("waldboot")
        own.parent, own.level = logger, logging.WARNING
        for path in map(str, (paths.TABLES, paths.MANIFESTS, paths.REPORT_HTML, paths.LOGS)):
            if self._modifier.path_modifier.replace_prefix(f"{path}/") != f"{path}/":
                raise UserError(
                    "The module waldboot takes no prefix or replace_prefix, since its jobs write "
                    "to results, reports and logs. Remove it, or use --directory."
                )

    def rule_name(self, name: str) -> str:
        """What one of our rules is called in the workflow, which renames a module's."""
        return self._modifier.modify_rulename(name)

    @property
    def config(self) -> dict[str, Any]:
        """What --config and --configfile say."""
        return self._workflow.config_settings.overwrite_config

    @property
    def outer_config(self) -> dict[str, Any]:
        """That of the workflow that brought in ours, if one did."""
        if self._is_alone:
            return {}
        outer = self._modifier.parent_modifier if self.is_module else self._modifier
        return outer.globals["config"]

    @property
    def file_config(self) -> dict[str, Any]:
        """What the files of its `configfile` directives say."""
        files = self._workflow.configfiles[len(self._workflow.config_settings.configfiles) :]
        return {key: value for file in files for key, value in load_configfile(file).items()}

    @property
    def program(self) -> list[str]:
        """The start of the command that was typed, with the options that say where things are."""
        typed = self._typed
        if own := os.environ.get(PROGRAM_VARIABLE):
            words = own.splitlines()
        else:
            words = ["snakemake", *(["--snakefile", typed.snakefile] if typed.snakefile else [])]
        return list(map(str, words + (["--directory", typed.directory] if typed.directory else [])))

    def decline_conda(self) -> bool:
        """Whether conda was asked for. It is turned off, unless rules of the user's may need it."""
        settings = self._workflow.deployment_settings
        asked = DeploymentMethod.CONDA in settings.deployment_method
        if asked and self._is_alone:
            settings.deployment_method = set(settings.deployment_method) - {DeploymentMethod.CONDA}
        return asked

    # What follows is known only after the Snakefile has been read.

    @property
    def targets(self) -> list[str]:
        """The rules and files asked for."""
        return sorted(map(str, self._workflow.dag_settings.targets))

    @property
    def executes(self) -> bool:
        """False for a dry run, for --summary, --report and the like, and in a cluster job."""
        started = self._workflow.executor_plugin is not None
        return started and not self._workflow.dryrun and not self.is_cluster_job

    @property
    def submits_jobs(self) -> bool:
        if self._typed.executor is None:
            return self._workflow.non_local_exec
        plugin = ExecutorPluginRegistry().get_plugin(self._typed.executor)
        return not plugin.common_settings.local_exec

    @property
    def outlives_jobs(self) -> bool:
        return not self._workflow.remote_execution_settings.immediate_submit

    @property
    def slurm_settings(self) -> Any:
        """Those of the Slurm plugin if jobs are about to go to it, and otherwise None."""
        is_slurm = self.executes and self._workflow.executor_plugin.name == "slurm"
        return self._workflow.executor_settings if is_slurm else None

    @property
    def parallel_jobs(self) -> int:
        settings = self._workflow.resource_settings
        return (settings.nodes if self.submits_jobs else settings.cores) or 1

    @property
    def keeps_going(self) -> bool:
        return self.executes and self._workflow.execution_settings.keep_going

    @property
    def latency_wait(self) -> float:
        return self._workflow.execution_settings.latency_wait

    @property
    def wants_details(self) -> bool:
        settings = self._workflow.output_settings
        return settings.verbose or settings.printshellcmds

    def forces(self, rule: str) -> bool:
        settings = self._workflow.dag_settings
        return settings.forceall or self.rule_name(rule) in settings.forcerun

    def resource(self, rule: str, name: str) -> str | None:
        """As it was typed after --set-resources, or else after --default-resources."""
        settings = self._workflow.resource_settings
        own = settings.overwrite_resources.get(self.rule_name(rule))
        for given in (own, settings.default_resources):
            if given and name in given:
                return str(getattr(given[name], "raw", given[name])).strip("'\"")
        return None

    def rebuild(self, files: Iterable[str | Path]) -> None:
        """Treat these files as out of date, whatever --rerun-triggers says, and delete nothing."""
        self._workflow.dag.forcefiles.update(str(file) for file in files if Path(file).exists())

    def overlook_changed_inputs(self, rules: Iterable[str]) -> None:
        """A table's inputs are the jobs that are left, so they change when nothing else has."""
        persistence, names = self._workflow.persistence, set(map(self.rule_name, rules))
        changed = persistence.input_changed

        def input_changed(job: Any, file: Any = None) -> Any:
            return () if job.rule.name in names else changed(job, file=file)

        persistence.input_changed = input_changed

    def after_dry_run(self, lines: Callable[[], str]) -> None:
        if self._workflow.dryrun and not self._is_silent:
            atexit.register(_say, lines, Path.cwd())

    def when_all_is_built(self, lines: Callable[[], str]) -> None:
        """Print these lines last, if the run succeeds or finds nothing to do.

        A handler `onsuccess` would miss the second case, and Snakemake's own lines would follow it.
        """
        if not self.executes or self._is_silent:
            return

        def notice(record: logging.LogRecord) -> bool:
            self.succeeded |= record.msg == NOTHING_TO_BE_DONE_MSG
            return True

        logger.addFilter(notice)
        atexit.register(_say, lambda: lines() if self.succeeded else "", Path.cwd())

    @property
    def _is_silent(self) -> bool:
        return Quietness.ALL in (self._workflow.output_settings.quiet or ())

    def finished(self, rules: Iterable[str]) -> Callable[[], bool]:
        """A function that says whether these rules have no job left to do."""
        dag, names = self._workflow.dag, set(map(self.rule_name, rules))
        jobs = [job for job in dag.needrun_jobs() if job.rule.name in names]
        return lambda: all(map(dag.finished, jobs))

    def heed_priorities(self) -> None:
        """With --scheduler-subsample, Snakemake picks among a random few of the waiting jobs.

        Those of the highest priority are added to the few.
        """
        scheduler = self._workflow.scheduler
        select = scheduler.job_selector

        def job_selector(few: Iterable[Any]) -> Any:
            urgent = (job for job in scheduler.open_jobs if job.priority > 0)
            first = heapq.nlargest(scheduler.subsample or 0, urgent, key=lambda job: job.priority)
            return select({*few, *first})

        scheduler.job_selector = job_selector

    def lift_local_rate_limit(self) -> None:
        """Under its limit on jobs a second, Snakemake keeps a timer going for each job done.

        After some hundred jobs they take a good part of a core, and no option turns the limit off.
        So it is lifted, unless the user has set another.
        """
        limit = self._workflow.scheduling_settings.max_jobs_per_timespan
        if not self.submits_jobs and limit and (limit.max_jobs, limit.timespan) == _DEFAULT_RATE:
            self._workflow.scheduler.job_rate_limiter = None


def when_told_to_stop(end_jobs: Callable[[], None]) -> None:
    """After SIGTERM, or a SIGINT that only it gets, Snakemake would wait for its local jobs."""
    stop, cancel = JobScheduler.exit_gracefully, LocalExecutor.cancel

    def stop_with_jobs(scheduler: Any) -> None:
        stop(scheduler)
        end_jobs()

    def on_sigterm(scheduler: Any, *_: Any) -> None:
        # In a thread, since it takes a lock that the interrupted code may be holding.
        threading.Thread(target=stop_with_jobs, args=[scheduler], daemon=True).start()

    def on_sigint(executor: Any) -> None:
        end_jobs()
        cancel(executor)

    JobScheduler.exit_gracefully, LocalExecutor.cancel = on_sigterm, on_sigint


def reported(function: Callable[P, T]) -> Callable[P, T]:
    """Stop on a user's error with its message alone, where Snakemake would add a traceback."""

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            return function(*args, **kwargs)
        except (UserError, OSError) as error:
            logger.error(f"Error: {error}")
            sys.stdout.flush()
            at_exit.close()
            # Any exception, SystemExit too, would get a traceback from Snakemake's event loop.
            os._exit(1)

    return wrapper


def _say(lines: Callable[[], str], folder: Path) -> None:
    with contextlib.chdir(folder):  # Snakemake has left --directory by the time that it ends
        if text := lines():
            print(f"\n{text}", file=sys.stderr)


def _callers_locals() -> Iterator[Any]:
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_globals.get("__name__") in ("snakemake.api", "snakemake.cli"):
            yield from frame.f_locals.values()
