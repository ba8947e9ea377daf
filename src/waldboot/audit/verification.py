"""Computes randomly chosen stored batches again, and checks the tables against the stored runs."""

import random
from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path

from waldboot.audit.cell_check import CellCheck
from waldboot.audit.holdings import Holding, Key, holdings, is_built
from waldboot.audit.table_check import check_table
from waldboot.audit.verdict import MORE_TIME, Clock, Verdict, agreement, share
from waldboot.presentation.wording import listed
from waldboot.simulation.storage.spans import merged
from waldboot.study.failures import describe, name_cell
from waldboot.study.tables import Table

_SHARE_OF_TABLES = 0.5  # of the time left, before the batches have had their turn


class Verification:
    """Tables come first, since a row that does not follow from its runs shows where to look."""

    def __init__(self, tables: Sequence[Table], clock: Clock, rng: random.Random) -> None:
        self._clock, self._rng = clock, rng
        self._cells = [CellCheck(each) for each in holdings(tables) if each.files]
        self._files = {file.path for cell in self._cells for file in cell.holding.files}
        self._built = list(filter(is_built, tables))
        self._unchecked = rng.sample(self._built, len(self._built))
        self._suspects: set[Key] = set()
        self._table_faults: list[str] = []
        self._outdated: list[Path] = []

    def run(self) -> Verdict:
        self._check_tables(spare=(1 - _SHARE_OF_TABLES) * self._clock.left)
        suspects = [each for each in self._cells if each.holding.key in self._suspects]
        others = [each for each in self._cells if each.holding.key not in self._suspects]
        self._check_batches(suspects)
        self._check_batches(others)
        self._check_tables(spare=0)
        faults = [fault for cell in self._cells for fault in cell.faults.values()]
        if self._cells and not faults and not any(cell.compared for cell in self._cells):
            faults.append(self._clock.too_short(min(cell.seconds for cell in self._cells)))
        return Verdict(list(self._coverage()), faults + self._table_faults)

    def _check_tables(self, spare: float) -> None:
        while self._unchecked and (self._clock.left > spare or self._tables_checked == 0):
            check = check_table(self._unchecked.pop())
            self._table_faults += check.faults
            self._outdated += check.outdated
            self._suspects |= {Holding(each).key for each in check.suspects}

    def _check_batches(self, cells: Sequence[CellCheck]) -> None:
        """In rounds: every chunk has a batch computed again before any has a second."""
        turns = [(cell, each) for cell in cells for each in cell.batches_by_chunk(self._rng)]
        queue = deque(self._rng.sample(turns, len(turns)))
        is_first = not any(cell.compared for cell in self._cells)
        while queue and self._clock.allows(0, is_first=is_first):
            cell, batches = turn = queue.popleft()
            if not self._clock.allows(cell.seconds, is_first=is_first):
                continue
            if (batch := next(batches, None)) is not None:
                _check(cell, batch)
                queue.append(turn)
                is_first = False

    @property
    def _tables_checked(self) -> int:
        return len(self._built) - len(self._unchecked)

    def _coverage(self) -> Iterator[str]:
        spans = (merged(file.span for file in cell.holding.files) for cell in self._cells)
        stored = sum(len(span) for own in spans for span in own)
        compared = sum(len(span) for cell in self._cells for span in merged(cell.compared))
        visited = sum(len(cell.visited) for cell in self._cells)
        yield (
            f"Computed again: {share(compared, stored, 'stored runs')}, "
            f"from {share(visited, len(self._files), 'chunks')}."
        )
        different = sum(len(cell.different) for cell in self._cells)
        rounded = sum(len(cell.unequal - cell.different) for cell in self._cells)
        yield agreement(compared, rounded, different)
        if self._built:
            checked = share(self._tables_checked, len(self._built), "built tables")
            rest = f" {MORE_TIME}" if self._unchecked else ""
            yield f"Checked against the stored runs: {checked}.{rest}"
        else:
            yield "None of these tables is built, so only runs were checked."
        if self._outdated:
            yield (
                "Not checked, since another version of waldboot or of the study wrote them: "
                f"{listed(map(str, self._outdated), 3)}. The workflow makes them again."
            )


def _check(cell: CellCheck, batch: range) -> None:
    try:
        cell.check(batch)
    except (Exception, SystemExit) as error:  # a plugin may raise anything
        name = name_cell(cell.holding.demand.cell)
        fault = f"The {name} cannot be computed again: {describe(error, ())}"
        cell.faults |= {file.path: fault for file in cell.holding.files}
