"""Today's cells beside those of an earlier commit: their CPU time, their memory and their runs.

The two versions take turns batch by batch, so a host whose speed drifts slows both alike.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.cells import CELLS
from benchmarks.measuring import unpack
from waldboot.locations import ROOT
from waldboot.methods.arrays import Array
from waldboot.pipeline.dispatch import MEMORY_REUSE
from waldboot.simulation import registry
from waldboot.simulation.demand import Demand
from waldboot.simulation.engine.cell import Cell
from waldboot.simulation.engine.runner import batch_size, runs_per_resample_set
from waldboot.study.catalogue import DEFAULT_TARGET, load_catalogue
from waldboot.study.failures import name_cell

COMMIT = "92bf831"  # the last release that computes every resample

# The targets that are summed, and the most kinds of cell to time. None is all of them.
TARGETS: dict[str, tuple[list[str], int | None]] = {
    "The default target": ([DEFAULT_TARGET], None),
    "Chapters 7, 9 and 11": (["chapter-7", "chapter-9", "chapter-11"], None),
    "Chapters 5, 6 and 8": (["chapter-5", "chapter-6", "chapter-8"], 12),
    "comparison": (["comparison"], 4),
}
_ONE_IN = 12  # of the cells of a kind are timed, and two at least
_SECONDS = 0.15  # of each such cell, by its own estimate


class Costs(NamedTuple):
    """Each field has the earlier version's figure, and then today's."""

    seconds_per_run: Array
    megabytes: Array


class Version:
    """A process that computes batches with the package in the folder `source`."""

    def __init__(self, source: Path, stack: ExitStack) -> None:
        command = [sys.executable, "-P", str(Path(__file__).with_name("batches.py"))]
        variables = os.environ | MEMORY_REUSE | {"PYTHONPATH": str(source)}
        pipe = subprocess.PIPE
        self._process = stack.enter_context(
            subprocess.Popen(command, stdin=pipe, stdout=pipe, env=variables, text=True)
        )

    @contextmanager
    def job(self) -> Iterator[None]:
        """Batches are computed within one, so that no cell gains from what another has left."""
        self._ask("")
        yield
        self._ask("")

    def batch(self, cell: Cell, number: int, *, traced: bool = False) -> tuple[float, int, str]:
        request = [[cell.family, cell.parameters()], number, traced]
        seconds, peak, digest = json.loads(self._ask(json.dumps(request)))
        return seconds, peak, digest

    def _ask(self, line: str) -> str:
        assert self._process.stdin
        assert self._process.stdout
        print(line, file=self._process.stdin, flush=True)
        return self._process.stdout.readline()


@contextmanager
def versions() -> Iterator[list[Version]]:
    with tempfile.TemporaryDirectory() as earlier, ExitStack() as stack:
        if not unpack(COMMIT, earlier):
            sys.exit(f"This part needs a clone whose history has the commit {COMMIT}.")
        print(f"Against {COMMIT}. Every batch that is timed must also give the same runs.")
        yield [Version(Path(root, "src"), stack) for root in (earlier, ROOT)]


def costs(both: Sequence[Version], cell: Cell, batches: int) -> Costs:
    """The first batch of a stretch draws its resamples, so it counts once in each stretch."""
    seconds = np.empty((batches, 2))
    with both[0].job(), both[1].job():
        peaks = [version.batch(cell, 1, traced=True)[1] for version in both]  # also warms up
        for number in range(batches):
            digests = set()
            for turn in (number % 2, 1 - number % 2):
                seconds[number, turn], _, digest = both[turn].batch(cell, number)
                digests.add(digest)
            if len(digests) > 1:
                sys.exit(f"The runs of the {name_cell(cell)} differ from those of {COMMIT}.")
    stretch = max(1, runs_per_resample_set(cell) // batch_size(cell))
    mean = seconds.mean(axis=0)
    if batches < stretch:
        mean = (seconds[0] + (stretch - 1) * seconds[1:].mean(axis=0)) / stretch
    return Costs(mean / batch_size(cell), np.array(peaks) / 1e6)


def sampled(demands: Iterable[Demand], most: int | None) -> Iterator[tuple[Cell, float]]:
    """Some cells of each family and size, and for how many runs each of them stands."""
    kinds: dict[tuple[str, float], dict[Cell, int]] = defaultdict(dict)
    for demand in demands:
        kinds[demand.cell.family, demand.cell.bytes_per_run()][demand.cell] = demand.runs
    chance = random.Random(1)
    chosen = chance.sample(list(kinds.values()), most or len(kinds))
    for kind in chosen:
        count = 1 if most else min(len(kind), max(2, len(kind) // _ONE_IN))
        for cell in chance.sample(list(kind), count):
            yield cell, sum(kind.values()) / count


def _target(both: Sequence[Version], title: str, cells: Sequence[tuple[Cell, float]]) -> None:
    minutes: dict[str, Array] = defaultdict(lambda: np.zeros(2))
    found = []
    for cell, runs in cells:
        batches = max(3, round(_SECONDS / cell.seconds_per_run() / batch_size(cell)))
        found.append(costs(both, cell, batches))
        minutes[cell.family] += runs * found[-1].seconds_per_run / 60
    earlier, today = np.sum(list(minutes.values()), axis=0)
    print(f"{title}, from {len(cells)} cells: {today / earlier:.0%} of the time")
    for family, (earlier, today) in sorted(minutes.items()):
        print(f"  {family}: {today:.1f} CPU minutes for {earlier:.1f}, {today / earlier:.0%}")
    for what, figures in zip(("time", "memory"), zip(*found, strict=True), strict=True):
        shares = [new / old for old, new in figures]
        worst, _ = cells[int(np.argmax(shares))]
        print(f"  The most {what}: {max(shares):.0%}, in the {name_cell(worst)}")


def two_cells() -> None:
    with versions() as both:
        for name, runs in (("MANOVA, m = 5", 5000), ("MANOVA, m = 20", 1000)):
            family, parameters, _ = CELLS[name]
            cell = registry.family(family).model_validate(parameters)
            (earlier, today), megabytes = costs(both, cell, runs // batch_size(cell))
            print(
                f"{name}: {earlier / today:.2f} times faster, {today * 1e3:.2f} ms a run for "
                f"{earlier * 1e3:.2f}, {megabytes[1]:.0f} MB for {megabytes[0]:.0f}"
            )


def targets() -> None:
    catalogue = load_catalogue({}, [])
    with versions() as both:
        for title, (names, most) in TARGETS.items():
            ids = (each for name in names for each in catalogue.collections[name])
            demands = (demand for each in ids for demand in catalogue.tables[each].demands)
            _target(both, title, list(sampled(demands, most)))
