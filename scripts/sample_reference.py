"""Chooses and computes the samples of `waldboot verify --release`, for snapshot.py."""

import math
import random
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from waldboot import streams
from waldboot.audit.holdings import looking_in
from waldboot.audit.release import REFERENCE, Sample, reference, sums
from waldboot.simulation.demand import Demand
from waldboot.simulation.engine.runner import batch_size
from waldboot.simulation.storage.fingerprints import fingerprint
from waldboot.study.layouts import layout
from waldboot.study.tables import Table

MOST_BATCH_SECONDS = 0.5  # as the cell states them. It keeps the whole check within two minutes
REDUCED = {"n": 8, "max_k": 3, "replications": 50, "designs": 3}  # for `wild_worst_case`
REDUCED_RUNS = 60


def write_reference(folder: Path, tables: Sequence[Table], estimates: Path) -> None:
    """The sums come from the folder's stored runs, or else are kept or computed."""
    if warning := streams.warning():
        sys.exit(warning)
    samples = list(_whole_cells(tables, pd.read_csv(estimates, dtype={"table": str})))
    known = {_key(each): each for each in reference()} if REFERENCE.exists() else {}
    for table in tables:
        samples += (_batch(folder, table, *each, known) for each in _chosen(table))
    lines = (each.model_dump_json(exclude_defaults=True) for each in samples)
    REFERENCE.write_text("\n".join(lines) + "\n", encoding="utf-8")
    print(f"Of {len(samples)} samples, {sum(x.stored for x in samples)} are from stored runs.")


def _whole_cells(tables: Sequence[Table], estimates: pd.DataFrame) -> Iterator[Sample]:
    """The cheapest cell of each family, with the estimates that are committed for it."""
    committed = estimates.set_index(["table", "row", "statistic"])["estimate"].to_dict()
    published = [table for table in tables if table.id in set(estimates["table"])]
    for family in dict.fromkeys(table.family for table in published):
        cells = ((t, i) for t in published if t.family == family for i in range(len(t.demands)))
        table, place = min(cells, key=lambda each: each[0].demands[each[1]].seconds())
        values = {
            name: committed[table.id, number, label]
            for number, row in enumerate(layout([each.cell for each in table.demands]), start=1)
            for label, name in row.statistics.items()
            if row.cell == place
        }
        demand = table.demands[place]
        sample = _sample(table, demand, range(demand.runs), kind="estimates")
        yield sample.model_copy(update={"names": list(values), "values": list(values.values())})


def _chosen(table: Table) -> Iterator[tuple[Demand, range]]:
    """One batch each of √n of its n cells. A table's choice depends on no other table."""
    if (first := table.demands[0]).first_stage:
        cell = first.cell.model_copy(update=REDUCED)
        yield Demand(cell, first.seed, REDUCED_RUNS), range(REDUCED_RUNS)
        return
    rng = random.Random(table.id)
    cheap = [each for each in table.demands if _batch_seconds(each) <= MOST_BATCH_SECONDS]
    cheap = cheap or [min(table.demands, key=_batch_seconds)]
    for demand in rng.sample(cheap, min(len(cheap), math.isqrt(len(table.demands)))):
        size = batch_size(demand.cell)
        start = size * rng.randrange(demand.runs // size)
        yield demand, range(start, start + size)


def _batch(
    folder: Path, table: Table, demand: Demand, runs: range, known: Mapping[str, Sample]
) -> Sample:
    sample = _sample(table, demand, runs, kind="reduced" if demand.first_stage else "batch")
    with looking_in(folder):
        stored = demand.read()[0] if demand.stored() else None
    if not stored and _key(sample) in known:
        return known[_key(sample)]
    values = sums(demand.cell, stored, runs) if stored else sample.computed()
    return sample.model_copy(update={"stored": bool(stored), "values": list(values.values())})


def _key(sample: Sample) -> str:
    """Sums outlive the code as stored runs do, for as long as its fingerprint stays."""
    return sample.model_dump_json(exclude={"stored", "values"})


def _batch_seconds(demand: Demand) -> float:
    return batch_size(demand.cell) * demand.cell.seconds_per_run()


def _sample(table: Table, demand: Demand, runs: range, kind: Any) -> Sample:
    return Sample(
        table=table.id,
        kind=kind,
        family=table.family,
        parameters=demand.cell.parameters(),
        seed=demand.seed,
        first=runs.start + 1,
        last=runs.stop,
        fingerprint="" if kind == "estimates" else fingerprint(demand.cell),
    )
