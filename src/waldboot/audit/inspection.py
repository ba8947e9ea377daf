"""The public functions `runs` and `replay`, which look inside a table."""

from __future__ import annotations

import contextlib
import operator
import os
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from waldboot import streams
from waldboot.audit.cell_check import CellCheck
from waldboot.audit.frames import ScenarioRows, outcome_frame, scenarios_of, stored_frame, typed
from waldboot.audit.holdings import (
    Holding,
    as_built,
    has_sequel,
    looking_in,
    why_none,
    with_sequels,
)
from waldboot.errors import InputError, UserError, warn
from waldboot.pipeline.selection import TABLE_TARGET
from waldboot.presentation.wording import suggestion
from waldboot.simulation import registry
from waldboot.simulation.demand import Demand
from waldboot.simulation.engine.cell import BuiltInCell, OneRun, parts_of
from waldboot.simulation.engine.runner import Runner
from waldboot.simulation.storage.fingerprints import plugin_code
from waldboot.study.catalogue import load_catalogue, own_study
from waldboot.study.layouts import layout
from waldboot.study.tables import Table

Place = str | os.PathLike[str]


class Replay(NamedTuple):
    """One run of a simulation, computed again. It also unpacks as `data, outcomes`.

    Attributes
    ----------
    data
        For a built-in family, a frame that the analyses take. For a plugin's family, a list with
        this run's part of each array that its `draw` returned.
    outcomes
        What the run recorded, under the names of the columns of `runs`. The outcomes of a run or
        test that `failed` are None.

    Examples
    --------
    >>> import waldboot
    >>> data, outcomes = waldboot.replay("5.3", row=1, run=7)
    >>> data.shape, outcomes["failed"]
    ((70, 2), False)
    """

    data: Any
    outcomes: dict[str, Any]


def runs(
    table: str, study: Place | None = None, directory: Place = ".", *, stage: int = 1
) -> pd.DataFrame:
    """The stored runs of a table, with the seed and the runs that it was last built with.

    Parameters
    ----------
    table
        The table's id, such as "12.10".
    study
        The study file, for a table of your own. Its plugins are run.
    directory
        The workflow's folder.
    stage
        2 gives the runs of the cells' sequels, such as the rejection rates of `wild_size`.

    Returns
    -------
    DataFrame
        A line for each scenario and run. `row` is the first row of the table that shows the
        scenario. The scenario's columns follow, then `run`, `failed` and the outcomes. Rows and
        runs count from 1.

    Raises
    ------
    InputError
        If there is no such table, or none of its runs are stored. If only some are missing, a
        warning says so.

    Examples
    --------
    After `waldboot run --cores 2 table-5.3`:

    >>> import waldboot
    >>> found = waldboot.runs("5.3")  # doctest: +SKIP
    >>> found.groupby("row")["pooled_coverage"].mean()  # doctest: +SKIP
    """
    with _opened(table, study, directory) as found:
        frames, faults, wanted = [], list[str](), 0
        for place, scenarios in scenarios_of(found).items():
            if not (demand := _stage(found.demands[place], stage)):
                faults.append(f"Row {scenarios[0].row} has no stage {stage} yet.")
                continue
            stored = stored_frame(holding := Holding(demand), faults)
            wanted += holding.wanted * len(scenarios)
            frames += [each.labelled(stored) for each in scenarios if len(stored)]
        if not frames:
            reason = " ".join(faults[:3]) or why_none([found])
            raise InputError(f"Table {found.id} has no stored runs in {Path.cwd()}. {reason}")
    frame = pd.concat(frames, ignore_index=True)
    if len(frame) < wanted:
        faults.append(f"Only {len(frame):,} of the table's {wanted:,} runs are stored.")
    warn(faults)
    scenario_columns = frame.columns[1 : list(frame).index("run")]
    for name in scenario_columns:
        frame[name] = typed(frame[name])
    return frame


def replay(
    table: str,
    row: int,
    run: int,
    study: Place | None = None,
    directory: Place = ".",
    *,
    stage: int = 1,
) -> Replay:
    """Draw the data of one run again, and compute its outcomes.

    The run need not be stored. If it is, and differs by more than rounding, a warning says so.

    Parameters
    ----------
    table, study, directory, stage
        As in `runs`.
    row
        The row of the table, from 1, as in the column `row` of its CSV file and of `runs`.
    run
        The number of the run, from 1.

    Returns
    -------
    Replay
        The `data` and the `outcomes`.

    Raises
    ------
    InputError
        If there is no such table, row or run.

    Examples
    --------
    >>> import waldboot
    >>> found = waldboot.replay("1", row=1, run=42)
    >>> found.outcomes["classical_coverage"]
    True
    >>> result = waldboot.manova(found.data, "group", n_resamples=200, rng=1)
    >>> result.tests["pillai"].reject
    False
    """
    with _opened(table, study, directory) as found:
        rows = layout([each.cell for each in found.demands])
        line = rows[_position("row", row, len(rows), found)]
        if not (demand := _stage(found.demands[line.cell], stage)):
            raise InputError(f"Stage {stage} is made from runs that are not all stored.")
        holding = Holding(demand)
        last = max([holding.wanted, *(file.span.stop for file in holding.files)])
        number = _position("run", run, last, found)

        check = CellCheck(holding)
        cell, batch = check.cell, check.batch_of(number)
        computed, place = check.check(batch), batch.index(number)
        frame = outcome_frame({name: (batch, computed.part(name)) for name in parts_of(cell)})
        [line_of_run] = frame.iloc[[place]].to_dict("records")
        outcomes = {str(name): value for name, value in line_of_run.items() if name != "run"}
        # These are drawn afresh, since `analyse` is free to overwrite the arrays that it gets.
        drawn, _ = Runner(cell, demand.seed).draw(batch.start)
        data: Any = [each[place] for each in drawn]
        if isinstance(cell, BuiltInCell):
            data = pd.DataFrame(cell.data_set(OneRun(data, outcomes, line.scenario)))

        warn(filter(None, [streams.warning(plugin_code(cell)), *check.faults.values()]))
        if computed.failed[place]:
            warn([f"Run {run} failed: {'; '.join(sorted(computed.causes))}"])
        names = ScenarioRows.of(row, line.scenario, demand).names(list(outcomes))
        return Replay(data, {shown: outcomes[name] for name, shown in names.items()})


@contextlib.contextmanager
def _opened(table: str, study: Place | None, directory: Place) -> Iterator[Table]:
    if not isinstance(table, str):
        raise InputError(f'Give the table\'s id as text, as in "12.10", not {table!r}.')
    if not (folder := Path(directory).expanduser()).is_dir():
        raise InputError(f"directory = '{directory}' is not a folder.")
    try:
        with registry.plugins_apart():
            found = _find(table, study, [Path.cwd(), folder.resolve()])
            with looking_in(folder):
                yield as_built(found)
    except UserError as error:
        raise InputError(str(error)) from None


def _find(name: str, study: Place | None, folders: Sequence[Path]) -> Table:
    own = {} if study is None else {t.id: t for t in own_study(os.fspath(study), folders).tables}
    bare = name.removeprefix(TABLE_TARGET)
    known = own if own.keys() & {name, bare} else _built_in()
    if found := known.get(name) or known.get(bare):
        return found
    hint = suggestion(name, own or known) or "For a table of your own, name its study."
    raise InputError(f"There is no table '{name}'. {hint}")


@cache
def _built_in() -> Mapping[str, Table]:
    with registry.plugins_apart():
        return load_catalogue({}, []).tables


def _stage(demand: Demand, stage: int) -> Demand | None:
    """None if the runs that it is made from are not all stored."""
    if not isinstance(stage, int) or stage < 1:
        raise InputError(f"stage = {stage!r} must be a whole number from 1.")
    if stage == 1:
        return demand
    if stage <= len(stages := list(with_sequels(demand))):
        return stages[stage - 1]
    if has_sequel(stages[-1].cell) and stages[-1].stored() is None:
        return None
    raise InputError(f"The family '{demand.cell.family}' has no stage {stage}.")


def _position(name: str, value: Any, last: int, table: Table) -> int:
    """The number of a row or a run, which users count from 1, as counted from 0."""
    with contextlib.suppress(TypeError):
        if not isinstance(value, bool) and 1 <= operator.index(value) <= last:
            return operator.index(value) - 1
    raise InputError(f"Table {table.id} has {name}s 1 to {last:,}, and no {name} {value!r}.")
