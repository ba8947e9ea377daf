"""What the workflow costs beside its cells."""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.cells import CELLS
from benchmarks.measuring import SNAKEMAKE, usage, workflow_usage
from waldboot.locations import SNAKEFILE
from waldboot.simulation import registry
from waldboot.simulation.demand import Demand
from waldboot.simulation.storage import chunks
from waldboot.simulation.storage.folders import CELLS as CHUNKS
from waldboot.study.catalogue import load_catalogue


def _overhead() -> None:
    """Takes a few minutes. It hardly depends on the runs, so few are asked for."""
    with tempfile.TemporaryDirectory() as folder:
        command = [*SNAKEMAKE, "--snakefile", SNAKEFILE, "--directory", folder]
        total = usage([*command, "--config", "runs=100"]).seconds
        found = [chunks.read(file, {}) for file in Path(folder, CHUNKS).rglob("*.parquet")]
    beside = total - sum(chunk.metadata["cpu_seconds"] for chunk in found)
    print(f"The default target: {beside:.0f} CPU seconds beside its {len(found)} chunks")


def workflow() -> None:
    _overhead()
    empty = {"Snakefile": "rule nothing:\n    input: []\n"}
    start = min(usage([*SNAKEMAKE, "--dry-run"], empty).seconds for _ in range(3))
    everything = [*SNAKEMAKE, "--snakefile", SNAKEFILE, "--dry-run", "everything"]
    whole = min(usage(everything).seconds for _ in range(3))
    print(f"A dry run of everything: {whole:.1f} s, {whole / start:.1f} times Snakemake's start-up")
    tables = load_catalogue({}, []).tables.values()
    count = 10 * len({demand.series for table in tables for demand in table.demands})
    grid = {"n": list(range(100, 100 + count // 10))}
    each = {"id": "timed-{number}", "each": {"B": list(range(200, 210))}}
    larger = workflow_usage(
        {"family": "wls", "fixed": {"p": 4}, "grid": grid, **each}, "--dry-run"
    ).seconds
    print(f"A dry run of {count:,} cells: {larger:.1f} s, {larger / whole:.1f} times that")

    job = [sys.executable, "-m", "waldboot.pipeline.jobs.worker", "simulate", "job.json"]
    plain = {"plugins": [], "tables": [[]], "after": [], "latency_wait": 0}
    for name, (family, parameters, extra) in CELLS.items():
        cell = registry.family(family).model_validate(parameters)
        for runs in (extra // 2, extra * 2):
            request = json.dumps(plain | {"demands": [Demand(cell, 1, runs).json]})
            peak = usage(job, {"job.json": request}).megabytes
            print(f"{name}, {runs:,} runs: the job's memory peaks at {peak:.0f} MB")
