"""The simulation jobs behind some tables, and which of them have work left."""

import logging
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from waldboot.pipeline import manifests, packing, paths, requests
from waldboot.pipeline.packing import Job
from waldboot.simulation.demand import Series
from waldboot.study.tables import Table

_log = logging.getLogger(__name__)


class Schedule:
    """Brings the manifests into line with the store, so that Snakemake sees what is really left.

    A job whose runs are all stored gets its manifest here, and never starts. A manifest that
    vouches for a chunk now gone or damaged is removed.
    """

    def __init__(self, plugins: Sequence[Path], job_minutes: float | None) -> None:
        self._plugins = plugins
        self._job_minutes = job_minutes
        self._tables: dict[str, list[Job]] = {}
        self.pending: dict[str, Job] = {}

    def add(self, tables: Iterable[Table]) -> None:
        """Tables added together share the jobs of their common cells."""
        tables = [table for table in tables if table.id not in self._tables]
        if not tables:
            return
        by_series: dict[Series, list[Job]] = defaultdict(list)
        wanted = [d for table in tables for d in table.demands]
        # Packed apart, so that no job waits for itself.
        stages = [d.prerequisite or d for d in wanted], [d for d in wanted if d.prerequisite]
        for job in (job for stage in stages for job in packing.divide(stage, self._job_minutes)):
            for demand in job.demands:
                by_series[demand.series].append(job)
            demands = [demand.json for demand in job.demands]
            earlier = (by_series[d.prerequisite.series] for d in job.demands if d.prerequisite)
            after = sorted({each.name for jobs in earlier for each in jobs})
            requests.write(
                job.name, self._plugins, demands=demands, after=after, resources=job.resources()
            )
            if not _settle(job):
                self.pending[job.name] = job
        for table in tables:
            needed = (each for d in table.demands for each in (d, d.prerequisite) if each)
            jobs = {job.name: job for d in needed for job in by_series[d.series]}
            self._tables[table.id] = [jobs[name] for name in sorted(jobs)]

    def jobs(self, table: Table) -> list[Job]:
        self.add([table])
        return self._tables[table.id]


def _settle(job: Job) -> bool:
    """Whether the job is done; its manifest exists afterwards just if it is."""
    manifest = paths.manifest(job.name)
    states = manifests.read(manifest)
    if states is not None:
        changed = manifests.changed(states)
        if not changed:
            return True
        for chunk in changed:
            if not chunk.exists():
                _log.warning(f"{chunk} is gone, so its runs are computed again.")
    stored = [demand.stored() for demand in job.demands]
    if None in stored:
        manifest.unlink(missing_ok=True)
        return False
    manifests.write(manifest, (chunk for chunks in stored for chunk in chunks or ()))
    return True
