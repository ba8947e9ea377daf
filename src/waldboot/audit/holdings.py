"""What a workflow's folder holds of some tables, found without changing anything in it."""

import contextlib
from collections.abc import Iterable, Iterator, Sequence
from contextvars import ContextVar
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from pydantic import ValidationError

from waldboot.errors import UserError
from waldboot.pipeline import paths, selection
from waldboot.presentation.wording import counted
from waldboot.reporting.tables.results import TableResult
from waldboot.simulation.demand import Demand, Series
from waldboot.simulation.engine.cell import Cell, PlannedSequel
from waldboot.simulation.engine.runner import Runs
from waldboot.simulation.storage import chunks
from waldboot.simulation.storage.chunks import BadChunkError, Chunk
from waldboot.simulation.storage.folders import CELLS, Folder
from waldboot.simulation.storage.store import Store
from waldboot.study.catalogue import DEFAULT_TARGET, Catalogue
from waldboot.study.failures import name_cell
from waldboot.study.tables import Table

Key = tuple[str, int, bool]
"""A cell's identity, the seed, and whether the runs are a pilot's."""

_TO_NAME = "Name built-in tables as targets, and a study of your own with --study FILE."
# A sequel is made from all the runs before it, which one look at a folder reads only once.
_READ: ContextVar[dict[tuple[Series, int], Runs | None]] = ContextVar("read")


@contextlib.contextmanager
def looking_in(directory: Path) -> Iterator[None]:
    """Makes it the working directory, and its store read-only, as the rest of this module needs."""
    read_only, read = chunks.READ_ONLY.set(True), _READ.set({})
    try:
        with contextlib.chdir(directory):
            yield
    finally:
        chunks.READ_ONLY.reset(read_only)
        _READ.reset(read)


@dataclass(frozen=True)
class ChunkFile:
    """A file that is named for the runs `span` of one part of a cell. It may be damaged."""

    path: Path
    span: range
    part: str
    folder: Folder

    def opened(self) -> Chunk:
        try:
            return self.folder.opened(self.path, self.span)
        except FileNotFoundError:  # a workflow has just set it aside
            raise BadChunkError("is gone") from None


@dataclass(frozen=True, eq=False)
class Holding:
    """The chunks of one cell under one seed, or those of its pilot."""

    demand: Demand
    pilot: bool = False

    @cached_property
    def key(self) -> Key:
        """Holdings with one key have the same chunks."""
        return self.demand.cell.identity(), self.demand.seed, self.pilot

    @cached_property
    def folders(self) -> dict[str, Folder]:
        return Store(self.demand.cell, self.demand.seed, pilot=self.pilot).folders

    @cached_property
    def files(self) -> list[ChunkFile]:
        return [
            ChunkFile(path, span, part, folder)
            for part, folder in self.folders.items()
            for path, span in folder.spans().items()
        ]

    @cached_property
    def wanted(self) -> int:
        """Until its pilot is stored, this is the most that a cell with a `target_mcse` may need."""
        if self.pilot:
            return len(self.demand.pilot_runs())
        try:
            return self.demand.stop()
        except UserError:
            return self.demand.most_runs()

    def sound(self, faults: list[str]) -> Iterator[tuple[ChunkFile, Chunk]]:
        """Reads each file. What is wrong with the others is added to `faults`."""
        for file in self.files:
            try:
                yield file, file.opened()
            except BadChunkError as error:
                faults.append(f"{file.path} {error}.")

    def has_runs_of_other_code(self) -> bool:
        """As after an upgrade that corrects the cell, or an edit of its plugin."""
        own = (each.path for each in self.folders.values())
        found = {file for path in own for file in path.parents[1].glob(f"*/{path.name}/*.parquet")}
        return bool(found - {file.path for file in self.files})

    def ready_cell(self) -> Cell:
        """As a runner needs it. A planned sequel is made from the stored runs of other cells."""
        cell, first = self.demand.cell, self.demand.first_stage
        if not (first and isinstance(cell, PlannedSequel)):
            return cell
        stages = [_stored_runs(each) for each in with_sequels(first)]
        if not all(stages):
            raise UserError(
                f"The {name_cell(cell)} builds on the {name_cell(first.cell)}, "
                "whose runs are not all stored."
            )
        return cell.after([runs.successful() for runs in stages if runs])


def has_sequel(cell: Cell) -> bool:
    return type(cell).sequel is not Cell.sequel


def with_sequels(demand: Demand) -> Iterator[Demand]:
    """A sequel is made from all the runs before it, so it is known only once they are stored."""
    yield demand
    runs = _stored_runs(demand) if has_sequel(demand.cell) else None
    if runs and (~runs.failed).sum() >= 2 and (following := demand.cell.sequel(runs.successful())):
        yield from with_sequels(Demand(following[0], demand.seed, following[1]))


def _stored_runs(demand: Demand) -> Runs | None:
    """None if any are missing."""
    known, key = _READ.get(), (demand.series, demand.runs)
    if key not in known:
        try:
            known[key] = demand.read()[0]
        except UserError:
            if demand.stored() is not None:  # asked only now, since it too reads every chunk
                raise
            known[key] = None
    return known[key]


def holdings(tables: Iterable[Table]) -> list[Holding]:
    """All that the tables rest on: their cells, with their pilots, first stages and sequels."""
    found: dict[Key, Holding] = {}
    demands = {(each.series, each.runs): each for table in tables for each in table.demands}
    for demand in demands.values():
        for new in _holdings_of(demand):
            if new.key not in found or new.wanted > found[new.key].wanted:
                found[new.key] = new
    return list(found.values())


def _holdings_of(demand: Demand) -> Iterator[Holding]:
    if demand.first_stage:
        yield from _holdings_of(demand.first_stage)
    for stage in with_sequels(demand):
        if stage.target_mcse:
            yield Holding(stage, pilot=True)
        yield Holding(stage)


def all_chunks() -> Iterator[Path]:
    """Those in the folder, of any table, seed or code."""
    return CELLS.glob("*/*/*/*/*.parquet")


def other_chunks(tables: Iterable[Table], fate: str) -> list[str]:
    """A line on the folder's chunks that the tables do not rest on, if there are any."""
    own = {file.path for each in holdings(tables) for file in each.files}
    if not (others := set(all_chunks()) - own):
        return []
    return [f"{fate}: {counted(len(others), 'chunk')} of other tables, seeds or code. {_TO_NAME}"]


def named_tables(catalogue: Catalogue, targets: Sequence[str]) -> list[Table]:
    """Those of the workflow's targets, where a table may also go by its bare id."""
    ids: list[str] = []
    for target in targets or [DEFAULT_TARGET]:
        if target in catalogue.collections:
            ids += catalogue.collections[target]
        elif named := selection.Targets(catalogue, [target]).tables():
            ids += [table.id for table in named]
        elif target in catalogue.tables:
            ids.append(target)
        elif target.endswith((".yaml", ".yml")):
            raise UserError(f"'{target}' is not a target. Did you mean --study {target}?")
        else:
            selection.refuse(target, catalogue)
    return [catalogue.tables[each] for each in dict.fromkeys(ids)]


def present_tables(tables: Iterable[Table]) -> list[Table]:
    """Those that are built, and those with stored runs of a cell that no built table has."""
    tables = list(tables)
    shown = {each.series for table in filter(is_built, tables) for each in table.demands}

    def is_begun(table: Table) -> bool:
        own = (each for each in table.demands if each.series not in shown)
        return (CELLS / table.family).is_dir() and any(Holding(each).files for each in own)

    return [table for table in tables if is_built(table) or is_begun(table)]


def is_built(table: Table) -> bool:
    return any(paths.table_file(table.id, suffix).exists() for suffix in paths.TABLE_FORMATS)


def as_built(table: Table) -> Table:
    """With the seed and the runs that its files were made from, which --config may have set."""
    try:
        record = TableResult.model_validate_json(paths.table_record(table.id).read_bytes())
    except (OSError, ValidationError):
        return table
    if len(record.cells) != len(table.demands):
        return table
    demands = []
    for demand, built in zip(table.demands, record.cells, strict=True):
        cell, runs = demand.cell, built.runs
        if demand.first_stage and record.family == cell.family:  # its parameters hold the runs
            cell = type(cell).model_validate(built.parameters)
        if cell.identity() != built.identity:
            return table
        rebuilt = Demand(cell, record.seed, runs, record.target_mcse)
        # Without its pilot, nothing tells how many runs a `target_mcse` asks for.
        lacks_pilot = demand.target_mcse and not Holding(demand, pilot=True).files
        has_its_runs = lacks_pilot or Holding(demand).wanted == runs
        is_as_asked = rebuilt.series == demand.series and has_its_runs
        demands.append(demand if is_as_asked else rebuilt)
    return replace(table, demands=tuple(demands))


def settings_of(table: Table) -> dict[str, int | float]:
    """The keys of --config that ask for the table's runs."""
    most = max((each.first_stage or each for each in table.demands), key=lambda each: each.runs)
    found: dict[str, int | float] = {"runs": most.runs, "seed": most.seed}
    return found | ({"target_mcse": most.target_mcse} if most.target_mcse else {})


def why_none(tables: Sequence[Table]) -> str:
    """The likely reason that these tables have no stored runs."""
    folders = (folder for each in holdings(tables[:1]) for folder in each.folders.values())
    others = (path for each in folders for path in each.path.parent.glob("*/*.parquet"))
    if seed := min((path.parent.name.removesuffix("-pilot") for path in others), default=None):
        return f"There are runs of another seed, which --config seed={seed} asks for."
    if any(all_chunks()):
        return f"The runs there are of other tables or of other code. {_TO_NAME}"
    return "Run the workflow first, or name its folder."
