"""The simulation jobs that some tables still need."""

import logging
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

from waldboot import streams
from waldboot.errors import UserError
from waldboot.pipeline import paths
from waldboot.pipeline.jobs import packing
from waldboot.pipeline.jobs.manifests import Manifest
from waldboot.pipeline.jobs.packing import Job, Sizing
from waldboot.presentation.wording import listed
from waldboot.simulation.demand import Demand, Series
from waldboot.simulation.storage.fingerprints import plugin_code
from waldboot.simulation.storage.store import Store
from waldboot.study import trial
from waldboot.study.tables import Table

_TIMING_SECONDS = 10  # spent on timing a plugin's cells, if they are to be packed
_MIXED = (
    "Warning: The stored runs of {tables} came from a numpy with other random streams than this "
    "one. With the new runs they will give digits that neither numpy gives alone. To start afresh, "
    "first run `waldboot clean --table ID`."
)

_log = logging.getLogger(__name__)


class Schedule:
    """Looks in the store, and gives a job only to the runs that are missing from it.

    Parameters
    ----------
    sizing
        Asked for once there is something to simulate.
    writes
        Whether to keep a manifest of each stored cell, which spares reading its chunks next time.
    keeps_going
        Whether a table that fails its trial is set aside in `refusals`, or else stops everything.
    """

    def __init__(self, sizing: Callable[[], Sizing], *, writes: bool, keeps_going: bool) -> None:
        self._sizing, self._writes, self._keeps_going = sizing, writes, keeps_going
        self._added: set[str] = set()
        self._runs: dict[Series, int] = {}
        self._newest: dict[Series, int] = {}
        self._jobs: dict[Series, dict[str, Job]] = defaultdict(dict)
        self._users: dict[Series, dict[str, None]] = defaultdict(dict)
        self._faults: dict[Series, str] = {}
        self._warned: set[str] = set()
        self.pending: dict[str, Job] = {}
        self.refusals: dict[str, str] = {}

    def add(self, tables: Iterable[Table]) -> None:
        """The cells of tables that are added together are packed together."""
        tables = [table for table in tables if table.id not in self._added]
        self._added.update(table.id for table in tables)
        for table in tables:
            for demand in _needs(table):
                self._users[demand.series][table.id] = None
        wanted = packing.distinct(demand for table in tables for demand in _needs(table))
        new = [each for each in wanted if each.runs > self._runs.get(each.series, 0)]
        self._runs |= {each.series: each.runs for each in new}
        missing = [each for each in new if not self._is_stored(each)]
        self._faults |= trial.unrepeatable(missing)
        self._refuse(tables)
        if missing := [each for each in missing if each.series not in self._faults]:
            self._warn_of_streams(missing)
            self._divide(missing)

    def jobs(self, table: Table) -> list[str]:
        self.add([table])
        return self._names(_needs(table))

    def earlier(self, job: Job) -> list[str]:
        """The jobs whose runs this one builds on. Most have none."""
        return self._names(each.first_stage for each in job.demands if each.first_stage)

    def users(self, demand: Demand) -> list[str]:
        """The tables that have its cell."""
        return list(self._users[demand.series])

    def newest(self, table: Table) -> int:
        """When the last of its stored chunks was written, in nanoseconds."""
        return max(self._newest.get(each.series, 0) for each in _needs(table))

    def _names(self, demands: Iterable[Demand]) -> list[str]:
        return sorted({name for each in demands for name in self._jobs[each.series]})

    def _refuse(self, tables: Sequence[Table]) -> None:
        for table in tables:
            faults = (self._faults.get(each.series) for each in _needs(table))
            if fault := next(filter(None, faults), None):
                self.refusals[table.id] = message = f"table '{table.id}': {fault}"
                if not self._keeps_going:
                    raise UserError(message)
                _log.error(f"Error: {message}")

    def _warn_of_streams(self, missing: Sequence[Demand]) -> None:
        code = " ".join({plugin_code(each.cell) for each in missing})
        if (warning := streams.warning(code)) and warning not in self._warned:
            self._warned.add(warning)
            _log.warning(f"Warning: {warning}")
        mixed = (table for each in missing if _would_mix(each) for table in self.users(each))
        if tables := list(dict.fromkeys(mixed)):
            _log.warning(_MIXED.format(tables=listed(tables)))

    def _divide(self, missing: Sequence[Demand]) -> None:
        sizing = self._sizing()
        missing = trial.timed(missing, _TIMING_SECONDS if sizing.minutes else 0)
        for later in (False, True):  # packed apart, so that no job waits for itself
            stage = (each for each in missing if bool(each.first_stage) == later)
            for job in sizing.divide(stage, is_stored=lambda piece: piece.stored() is not None):
                self.pending[job.name] = job
                for demand in job.demands:
                    self._jobs[demand.series][job.name] = job

    def _is_stored(self, demand: Demand) -> bool:
        file = paths.manifest(Job((demand,)).name)
        manifest = Manifest.read(file)
        changed = manifest.changed() if manifest else []
        if manifest is None or changed:
            for chunk in changed:
                if not chunk.exists():
                    _log.warning(f"{chunk} is gone, so its runs are computed again.")
            if (chunks := demand.stored()) is None:
                return False
            manifest = Manifest.of(chunks)
            if self._writes:
                manifest.write(file)
        self._newest[demand.series] = manifest.newest()
        return True


def _would_mix(demand: Demand) -> bool:
    stages = filter(None, (demand, demand.first_stage))
    return any(Store(each.cell, each.seed).would_mix_streams(range(each.runs)) for each in stages)


def _needs(table: Table) -> Iterator[Demand]:
    return (each for demand in table.demands for each in (demand, demand.first_stage) if each)
