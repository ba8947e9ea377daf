"""Checks that a table's files follow from the stored runs, by making them again in memory."""

import binascii
import contextlib
import csv
import io
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from waldboot.audit.holdings import Holding, holdings
from waldboot.errors import UserError
from waldboot.pipeline import paths
from waldboot.pipeline.jobs import requests
from waldboot.pipeline.jobs.manifests import Stamp
from waldboot.pipeline.jobs.table_files import contents
from waldboot.presentation.wording import counted
from waldboot.simulation.demand import Demand
from waldboot.simulation.storage.spans import uncovered
from waldboot.study.tables import Table

_NUMBER = re.compile(r"(-?\d+\.?\d*(?:e[-+]?\d+)?)")
_EMBEDDED = re.compile(rb"(?<=;base64,)[A-Za-z0-9+/=]+")
_TOLERANCE = 1e-6  # for the order of a sum, and files that hold eight digits
_NOT_FROM_RUNS = ("not_run", "published", "z")  # which another release may word or reckon anew

_Columns = Mapping[str, Sequence[Any]]


@dataclass
class TableCheck:
    """`suspects` are the cells of the rows that differ.

    `outdated` are files that differ, but that other code wrote, perhaps with another layout.
    """

    faults: list[str] = field(default_factory=list)
    suspects: list[Demand] = field(default_factory=list)
    outdated: list[Path] = field(default_factory=list)


def check_table(table: Table) -> TableCheck:
    """The estimates in its CSV and Parquet files must agree, whichever release wrote them."""
    try:
        _require_other_stages(table)
        result, files = contents(table)
    except UserError as error:
        return _without_its_runs(table, error)
    check, is_ours = TableCheck(), _is_of_this_code(table)
    data_files = [paths.table_file(table.id, suffix) for suffix in ("csv", "parquet")]
    for path, ours in files.items():
        if not path.is_file() or (theirs := path.read_bytes()) == ours:
            continue
        if path not in data_files:
            if (line := _first_difference(theirs, ours)) and is_ours:
                check.faults.append(f"{path} does not follow from the stored runs, in line {line}.")
            elif line:
                check.outdated.append(path)
            continue
        try:
            found = _rows_that_differ(_columns(path, theirs), _columns(path, ours), whole=is_ours)
        except (ValueError, csv.Error, OSError, pa.ArrowException):
            check.faults.append(f"{path} is damaged, or has other rows or columns than the table.")
            continue
        if found:
            check.suspects += [table.demands[result.rows[row - 1].cell] for row in found]
            check.faults.append(
                f"{path} does not follow from the stored runs, in {counted(len(found), 'row')}. "
                f"In row {min(found)}, {found[min(found)]}."
            )
    return check


def _require_other_stages(table: Table) -> None:
    """Making the table would compute those that are missing."""
    own = {Holding(each).key for each in table.demands}
    if any(each.demand.stored() is None for each in holdings([table]) if each.key not in own):
        raise UserError("Some runs of another stage are missing.")


def _without_its_runs(table: Table, error: UserError) -> TableCheck:
    lacking = [each for each in holdings([table]) if each.demand.stored() is None]
    if not lacking:
        return TableCheck([f"Table {table.id} cannot be made from the stored runs: {error}"])
    damage: list[str] = []
    for holding in lacking:
        list(holding.sound(damage))
    if not damage and all(each.has_runs_of_other_code() for each in lacking):
        cause = "Its stored runs are of other code, as after an upgrade that corrects them"
        cure = "Run the workflow, which simulates them again"
        return TableCheck([f"Table {table.id} is out of date. {cause}. {cure}."])
    folders, wanted = lacking[0].folders.values(), range(lacking[0].wanted)
    with_gaps = [each for each in folders if uncovered(wanted, each.spans().values())]
    fault = f"Table {table.id} rests on runs that are missing or damaged"
    if not damage and with_gaps:
        fault += f", as in {with_gaps[0].path}. If it was built with --config, give the same here"
    return TableCheck([*damage, f"{fault}."])


def _is_of_this_code(table: Table) -> bool:
    return Stamp.read(paths.table_stamp(table.id)).request == requests.table_name(table.to_json())


def _columns(path: Path, content: bytes) -> _Columns:
    if path.suffix == ".parquet":
        return pq.ParquetFile(pa.BufferReader(content)).read(use_threads=False).to_pydict()
    lines = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))
    return {name: values for name, *values in zip(*lines, strict=True)}


def _rows_that_differ(theirs: _Columns, ours: _Columns, *, whole: bool) -> dict[int, str]:
    """Each row's number, and a difference in it. Raises `ValueError` for another shape."""
    names = [name for name in ours if whole or name not in _NOT_FROM_RUNS]
    if not theirs.keys() >= set(names):
        raise ValueError("a column is missing")
    found: dict[int, str] = {}
    for name in names:
        for row, their, our in zip(ours["row"], theirs[name], ours[name], strict=True):
            if not _agree(their, our):
                found.setdefault(int(row), f"{name} is {their} where the runs give {our}")
    return found


def _first_difference(theirs: bytes, ours: bytes) -> int | None:
    """The number of the first line that differs by more than rounding."""
    texts = (map(_with_plain_csv, each.splitlines()) for each in (theirs, ours))
    for number, lines in enumerate(zip_longest(*texts, fillvalue=""), start=1):
        their, our = map(_NUMBER.split, lines)
        if len(their) != len(our) or not all(map(_agree, their, our)):
            return number
    return None


def _with_plain_csv(line: bytes) -> str:
    """A page embeds its table's CSV file, whose last digits may differ."""
    with contextlib.suppress(binascii.Error):
        line = _EMBEDDED.sub(lambda found: binascii.a2b_base64(found[0]), line)
    return line.decode(errors="replace")


def _agree(their: Any, our: Any) -> bool:
    try:
        return their == our or math.isclose(
            float(their), float(our), rel_tol=_TOLERANCE, abs_tol=1e-12
        )
    except (TypeError, ValueError):
        return False
