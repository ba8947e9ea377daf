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
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import snakemake
from snakemake.common import NOTHING_TO_BE_DONE_MSG
from snakemake.logging import logger
from snakemake.settings.enums import Quietness
from snakemake.settings.types import DeploymentMethod
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

from waldboot.errors import UserError
from waldboot.pipeline import paths

P = ParamSpec("P")
T = TypeVar("T")

SNAKEMAKE_SERIES = "9.27"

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
        # Snakemake has moved to --directory by now, and a dry run never learns its executor.
        # Neither fact is passed to a Snakefile, but the frames that called it hold both.
        self.typed_in = Path.cwd()
        self.succeeded = False
        self._executor = None
        for value in _callers_locals():
            handler = getattr(value, "_workdir_handler", None)
            self.typed_in = getattr(handler, "olddir", None) or self.typed_in
            if isinstance(value, argparse.Namespace):
                self._executor = getattr(value, "executor", None)
        own = logging.getLogger("waldboot")
        own.parent, own.level = logger, logging.WARNING
        for path in map(str, (paths.TABLES, paths.MANIFESTS, paths.REPORT_HTML, "logs")):
            if self._modifier.path_modifier.replace_prefix(f"{path}/") != f"{path}/":
                raise UserError(
                    "The module waldboot takes no prefix or replace_prefix, since its jobs write "
                    "to results, reports and logs. Remove it, or use --directory."
                )

    def rule_name(self, name: str) -> str:
        """What one of our rules is called in the workflow, which renames a module's."""
        return self._modifier.modify_rulename(name)

    def decline_conda(self) -> bool:
        """Whether conda was asked for. It is turned off, unless rules of the user's may need it."""
        settings = self._workflow.deployment_settings
        asked = DeploymentMethod.CONDA in settings.deployment_method
        if asked and len(self._workflow.included_stack) == 1:  # no other Snakefile brought in ours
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
        if self._executor is None:
            return self._workflow.non_local_exec
        return not ExecutorPluginRegistry().get_plugin(self._executor).common_settings.local_exec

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

    def when_all_is_built(self, lines: Callable[[], str]) -> None:
        """Print these lines last, if the run succeeds or finds nothing to do.

        A handler `onsuccess` would miss the second case, and Snakemake's own lines would follow it.
        """
        if not self.executes or Quietness.ALL in (self._workflow.output_settings.quiet or ()):
            return

        def notice(record: logging.LogRecord) -> bool:
            self.succeeded |= record.msg == NOTHING_TO_BE_DONE_MSG
            return True

        def say(folder: Path) -> None:
            with contextlib.chdir(folder):  # Snakemake has left --directory by then
                if self.succeeded and (text := lines()):
                    print(f"\n{text}", file=sys.stderr)

        logger.addFilter(notice)
        atexit.register(say, Path.cwd())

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
        """
        if not self.submits_jobs:
            self._workflow.scheduler.job_rate_limiter = None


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


def _callers_locals() -> Iterator[Any]:
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_globals.get("__name__") in ("snakemake.api", "snakemake.cli"):
            yield from frame.f_locals.values()
