"""How Snakemake was called. All use of its internals is kept here."""

import argparse
import functools
import inspect
import logging
import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from snakemake.logging import logger
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

from waldboot.errors import UserError

P = ParamSpec("P")
T = TypeVar("T")


class Invocation:
    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.logger: logging.Logger = logger
        self.is_cluster_job = not workflow.is_main_process
        # Snakemake has moved to --directory by now, and a dry run never learns its executor.
        # Neither fact is passed to a Snakefile, but the frames that called it hold both.
        self.typed_in = Path.cwd()
        self._executor = None
        for value in _callers_locals():
            handler = getattr(value, "_workdir_handler", None)
            self.typed_in = getattr(handler, "olddir", None) or self.typed_in
            if isinstance(value, argparse.Namespace):
                self._executor = getattr(value, "executor", None)
        # Jobs run in this very interpreter, whether or not its environment is activated.
        os.environ["WALDBOOT_PYTHON"] = sys.executable
        own = logging.getLogger("waldboot")
        own.parent, own.level = logger, logging.WARNING

    @property
    def targets(self) -> list[str]:
        """The rules and files asked for. They are known only after the Snakefile has been read."""
        return sorted(map(str, self._workflow.dag_settings.targets))

    @property
    def submits_jobs(self) -> bool:
        if self._executor is None:
            return self._workflow.non_local_exec
        return not ExecutorPluginRegistry().get_plugin(self._executor).common_settings.local_exec

    @property
    def parallel_jobs(self) -> int:
        settings = self._workflow.resource_settings
        return (settings.nodes if self.submits_jobs else settings.cores) or 1

    def lift_local_rate_limit(self) -> None:
        """Under its limit on jobs a second, Snakemake 9.27 keeps a timer going for each job done.

        After some hundred jobs they take a good part of a core, and no option turns the limit off.
        """
        if not self.submits_jobs:
            self._workflow.scheduler.job_rate_limiter = None

    @property
    def wants_details(self) -> bool:
        settings = self._workflow.output_settings
        return settings.verbose or settings.printshellcmds


def reported(function: Callable[P, T]) -> Callable[P, T]:
    """Stop on a user's error with its message alone, where Snakemake would add a traceback."""

    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            return function(*args, **kwargs)
        except (UserError, OSError) as error:
            logger.error(f"Error: {error}")
            sys.stdout.flush()
            # Any exception, SystemExit too, would get a traceback from Snakemake's event loop.
            os._exit(1)

    return wrapper


def _callers_locals() -> Iterator[Any]:
    frame = inspect.currentframe()
    while frame := frame and frame.f_back:
        if frame.f_globals.get("__name__") in ("snakemake.api", "snakemake.cli"):
            yield from frame.f_locals.values()
