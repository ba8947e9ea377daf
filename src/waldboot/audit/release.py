"""Checks this code on this machine against reference values of the published tables.

scripts/snapshot.py writes them to reference.jsonl, which has a `Sample` on each line.
"""

import contextlib
import random
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from typing import Any, Literal

import numpy as np
from pydantic import BaseModel

from waldboot import __version__, streams
from waldboot.audit.rounding import NudgedRunner, comparable, differences
from waldboot.audit.verdict import MORE_TIME, Clock, Verdict, agreement, share
from waldboot.errors import UserError
from waldboot.presentation.wording import counted, listed
from waldboot.simulation import registry
from waldboot.simulation.demand import Demand
from waldboot.simulation.engine.cell import Cell, parts_of
from waldboot.simulation.engine.measures import Outcomes
from waldboot.simulation.engine.runner import Runs
from waldboot.study.failures import name_cell
from waldboot.study.tables import Table

REFERENCE = Path(__file__).with_name("reference.jsonl")


class Sample(BaseModel):
    """The runs `first` to `last` of one of a table's cells, and the `values` that they give.

    Of the kind "estimates", the values are published ones of the whole cell, under the `names` of
    its measures. Otherwise they are the `sums` of the runs. A "reduced" cell stands in for one
    whose earlier stages would take minutes. `stored` says that a workflow's chunks gave the sums,
    and `fingerprint` names the code that computed them.
    """

    table: str
    kind: Literal["estimates", "batch", "reduced"]
    family: str
    parameters: dict[str, Any]
    seed: int
    first: int
    last: int
    stored: bool = False
    fingerprint: str = ""
    names: list[str] = []
    values: list[int | float] = []

    @cached_property
    def cell(self) -> Cell:
        return registry.family(self.family).model_validate(self.parameters)

    @property
    def runs(self) -> range:
        return range(self.first - 1, self.last)

    @cached_property
    def _ready_cell(self) -> Cell:
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            return Demand(self.cell, self.seed, self.last).ready_cell()

    def computed(self, nudge: float = 0) -> dict[str, int | float]:
        runs = NudgedRunner(self._ready_cell, self.seed, nudge).compute(self.runs)
        if self.kind != "estimates":
            return sums(self.cell, runs)
        measures, outcomes = {each.name: each for each in self.cell.measures()}, runs.successful()
        return {name: _rounded(measures[name].estimate(outcomes).value) for name in self.names}


def sums(cell: Cell, runs: Runs, rows: range | None = None) -> dict[str, int | float]:
    """Each outcome's sum, with the i-th run counted i times, so that the order counts too."""
    found: dict[str, int | float] = {}
    for part in parts_of(cell):
        for name, values in sorted(comparable(runs.part(part), rows).items()):
            total = sum(weight * value for weight, value in enumerate(values.tolist(), start=1))
            key = f"{part}/{name}" if part else name
            found[key] = _rounded(total) if isinstance(total, float) else total
    return found


def reference(file: Path = REFERENCE) -> list[Sample]:
    return list(map(Sample.model_validate_json, file.read_bytes().splitlines()))


def misfits(samples: Sequence[Sample], tables: Sequence[Table]) -> Iterator[str]:
    """The tables whose cells are no longer those that the samples were taken from."""
    for table in tables:
        cells = {each.cell.identity() for each in table.demands}
        own = (each for each in samples if each.table == table.id and each.kind != "reduced")
        if any(each.cell.identity() not in cells for each in own):
            yield f"Table {table.id} has other cells than were published. Its study was edited."


def verify_release(
    samples: Sequence[Sample], tables: Sequence[Table], clock: Clock, rng: random.Random
) -> Verdict:
    """Computes those samples that are of `tables` again, as far as the time allows."""
    if warning := streams.warning():
        raise UserError(f"The published numbers cannot be confirmed here. {warning}")
    ids = {table.id for table in tables}
    if not (samples := [each for each in samples if each.table in ids]):
        raise UserError("These tables have no reference values. Leave out --release.")
    faults, done, outcomes = list(misfits(samples, tables)), list[Sample](), Counter[str]()
    stated = taken = 1.0  # their ratio is how much slower this machine is than the cells say
    for sample in _in_order(samples, rng):
        seconds, started = _stated_seconds(sample), time.monotonic()
        if done and not clock.allows(seconds * taken / stated):
            continue
        outcome, names = _compare(sample)
        stated, taken = stated + seconds, taken + time.monotonic() - started
        done.append(sample)
        outcomes[outcome] += 1
        if names:
            cell = name_cell(sample.cell, [sample.table])
            faults.append(
                f"Runs {sample.first} to {sample.last} of {cell} differ from the release's, "
                f"in {listed(names, 3)}."
            )
    return Verdict(list(_coverage(done, samples, outcomes)), faults)


def _in_order(samples: Sequence[Sample], rng: random.Random) -> list[Sample]:
    """The families take turns. Each starts with one batch, and then its published estimates."""
    by_family: dict[str, list[Sample]] = defaultdict(list)
    for sample in rng.sample(samples, len(samples)):
        if sample.kind != "estimates":
            by_family[sample.family].append(sample)
    for sample in samples:
        if sample.kind == "estimates":
            by_family[sample.family].insert(1, sample)
    return [sample for turn in zip_longest(*by_family.values()) for sample in turn if sample]


def _stated_seconds(sample: Sample) -> float:
    return len(sample.runs) * sample.cell.seconds_per_run()


def _compare(sample: Sample) -> tuple[str, list[str]]:
    """How the values compare, and the names of those that really differ."""
    ours = sample.computed()
    if len(ours) != len(sample.values):
        return "different", ["the outcomes that it records"]

    def arrays(values: dict[str, int | float]) -> Outcomes:
        return {name: np.array([value]) for name, value in values.items()}

    theirs = arrays(dict(zip(ours, sample.values, strict=True)))
    found = differences(theirs, lambda nudge: arrays(sample.computed(nudge) if nudge else ours))
    outcome = "different" if found.real else "rounded" if found.unequal.any() else "same"
    return outcome, list(found.real)


def _coverage(
    done: Sequence[Sample], samples: Sequence[Sample], outcomes: Counter[str]
) -> Iterator[str]:
    tables = share(len({x.table for x in done}), len({x.table for x in samples}), "tables")
    families = share(len({x.family for x in done}), len({x.family for x in samples}), "families")
    yield (
        f"Computed again: {share(len(done), len(samples), 'samples')} of waldboot {__version__}, "
        f"from {tables} and {families}."
    )
    whole = [each for each in done if each.kind == "estimates"]
    yield (
        f"They hold {sum(len(each.runs) for each in done):,} runs, with "
        f"{counted(len(whole), 'whole cell')} behind "
        f"{counted(sum(len(each.values) for each in whole), 'published estimate')}."
    )
    yield agreement(len(done), outcomes["rounded"], outcomes["different"])
    if len(done) < len(samples):
        yield MORE_TIME


def _rounded(value: float) -> float:
    """As the committed estimates are."""
    return float(f"{value:.6g}")
