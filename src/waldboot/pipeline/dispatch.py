"""Hands work to the jobs: the lock on the folder, the requests, and the size of each job."""

import logging
import os
import sys
import tempfile
from collections.abc import Callable, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from waldboot.errors import UserError
from waldboot.files import check_folder
from waldboot.pipeline import paths, slurm
from waldboot.pipeline.invocation import Invocation, at_exit, when_told_to_stop
from waldboot.pipeline.jobs import lifeline, requests
from waldboot.pipeline.jobs.packing import Sizing
from waldboot.pipeline.jobs.warm import client
from waldboot.pipeline.lock import folder_lock
from waldboot.simulation.storage.folders import CELLS

CLUSTER_JOB_MINUTES = 3

_WRITTEN = (paths.LOCK.parent, paths.TABLES, paths.MANIFESTS, paths.REQUESTS, paths.LOGS)

_log = logging.getLogger(__name__)

# These let glibc reuse a batch's memory instead of mapping it afresh.
MEMORY_REUSE = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(256 << 20)}


class Dispatch:
    """Only a workflow that executes jobs writes or deletes anything, and only under the lock."""

    def __init__(
        self, invocation: Invocation, plugins: Sequence[Path], job_minutes: float | None
    ) -> None:
        self._invocation = invocation
        self._plugins = list(map(str, plugins))
        self._job_minutes = job_minutes
        self._written: set[Path] = set()
        # Jobs run in this very interpreter, whether or not its environment is activated.
        os.environ["WALDBOOT_PYTHON"] = sys.executable
        os.environ["WALDBOOT_CLIENT"] = client.__file__
        for name in (client.ADDRESS_VARIABLE, lifeline.VARIABLE):
            os.environ.pop(name, None)  # a cluster job inherits its workflow's
        if invocation.is_cluster_job:
            _spare_the_home()
        elif not paths.REQUESTS.parent.is_dir():  # Snakemake makes it, even for a dry run
            check_folder(paths.REQUESTS.absolute(), Path.cwd())
        for name, value in MEMORY_REUSE.items():
            os.environ.setdefault(name, value)

    @cached_property
    def writes(self) -> bool:
        """Whether this workflow may change the folder. The first to ask takes the lock."""
        if self._invocation.executes:
            _take_folder()
        return self._invocation.executes

    def request(self, name: str, content: Callable[[], dict[str, Any]]) -> str:
        """The path of a job's request, which is there for as long as the workflow runs."""
        path = paths.request(name)
        if self.writes and path not in self._written:
            common = {"plugins": self._plugins, "latency_wait": self._invocation.latency_wait}
            requests.write(path, common | content())
            self._written.add(path)
            if self._invocation.outlives_jobs:
                at_exit.callback(path.absolute().unlink, missing_ok=True)
        return str(path)

    @cached_property
    def sizing(self) -> Sizing:
        """On Slurm this also settles how to ask after jobs, or refuses a cluster with no way."""
        if self.writes:
            check_folder(CELLS.absolute())  # only now, since stored runs may be read-only
        minutes = self._job_minutes
        if minutes is None and self._invocation.submits_jobs:
            minutes = CLUSTER_JOB_MINUTES
        if not (settings := self._invocation.slurm_settings):
            return Sizing(minutes)
        wanted = settings.status_command
        command = slurm.status_command(wanted, settings.init_seconds_before_status_checks)
        if command != wanted:
            _log.warning(f"Asking after jobs with {command}, since {wanted} is unreliable here.")
            settings.status_command = command
        chosen_for_us = settings.partition_config or os.environ.get("SNAKEMAKE_SLURM_PARTITIONS")
        partition = self._invocation.resource("simulate", "slurm_partition")
        return Sizing(minutes, slurm.limits(partition or ("*" if chosen_for_us else None)))


def _spare_the_home() -> None:
    """Slurm's plugin starts a further Snakemake in each job, which insists on a cache there."""
    caches = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser()
    try:
        check_folder(caches / "snakemake")
    except UserError:
        os.environ["XDG_CACHE_HOME"] = at_exit.enter_context(tempfile.TemporaryDirectory())


@cache
def _take_folder() -> None:
    """Once, since a workflow that uses ours as a module may read it several times."""
    for folder in _WRITTEN:
        check_folder(folder.absolute())
    at_exit.enter_context(folder_lock())
    paths.LOGS.mkdir(exist_ok=True)  # a scheduler may write its own log there before a job starts
    when_told_to_stop(at_exit.enter_context(lifeline.held()))
