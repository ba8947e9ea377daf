"""Times the engine against its baselines, on one core. Run it on a quiet machine.

Usage: .venv/bin/python scripts/benchmark.py [cells] [medians] [workflow]

Every time is CPU time, and only ratios within one run of this script mean much.
"""

import os

# Both must be settled before numpy loads its BLAS.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

from waldboot.locations import SNAKEFILE
from waldboot.methods import resampling
from waldboot.methods.arrays import Array
from waldboot.methods.locations import Median
from waldboot.simulation import registry
from waldboot.simulation.demand import Demand
from waldboot.study.catalogue import load_catalogue

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "1"]
RNG = np.random.default_rng(1)

# Each cell's family, parameters, and the extra runs that are timed: about ten seconds' worth.
CELLS: dict[str, tuple[str, dict[str, Any], int]] = {
    "MANOVA, m = 5": ("manova", {"m": 5, "sizes": [200, 400, 600], "B": 1000}, 40_000),
    "MANOVA, m = 20": ("manova", {"m": 20, "sizes": [800, 1600, 2400], "B": 4000}, 2000),
    "Regression, p = 8": ("wls", {"n": 100, "p": 8, "k": 1, "wtype": 6, "B": 200}, 40_000),
}

# A child starts with its parent's peak memory, so a small process launches what is measured.
LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: float


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of several timings, which favours the baselines."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        work()
        times.append(time.process_time() - started)
    return min(times)


def usage(command: Sequence[object], files: dict[str, str] | None = None) -> Usage:
    """What a command and its children use, in a new folder that holds `files`."""
    with tempfile.TemporaryDirectory() as folder:
        for name, text in (files or {}).items():
            Path(folder, name).write_text(text)
        launch = [sys.executable, "-c", LAUNCHER, *map(str, command)]
        done = subprocess.run(launch, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr)
    return Usage(*map(float, done.stdout.split()[-2:]))


def workflow_seconds(table: dict[str, Any], *arguments: str) -> float:
    study = json.dumps({"tables": [{"id": "timed", **table}]})
    command = [*SNAKEMAKE, "--snakefile", SNAKEFILE, *arguments, "--config", "study=study.yaml"]
    return usage(command, {"study.yaml": study}).seconds


def seconds_per_extra_run(family: str, parameters: dict[str, Any], extra: int) -> float:
    """Through the whole pipeline, from the study file to the finished table."""
    few, many = (
        workflow_seconds({"family": family, "fixed": parameters, "runs": runs}, "table-timed")
        for runs in (100, 100 + extra)
    )
    return (many - few) / extra


def mean_contrasts(*groups: Array, axis: int) -> Array:
    *others, last = (group.mean(axis=axis) for group in groups)
    return np.concatenate([mean - last for mean in others])


def scipy_seconds(cell: dict[str, Any]) -> float:
    groups = [RNG.standard_normal((cell["m"], n)) for n in cell["sizes"]]
    options = {"axis": -1, "n_resamples": cell["B"], "method": "percentile", "batch": 100}
    return seconds(lambda: stats.bootstrap(groups, mean_contrasts, rng=RNG, **options))


def r_seconds(family: str, cell: dict[str, Any]) -> float:
    shape = [cell["m"], *cell["sizes"]] if family == "manova" else [cell["p"], cell["n"]]
    command = ["Rscript", Path(__file__).with_suffix(".R"), family, cell["B"], *shape]
    return float(subprocess.check_output(list(map(str, command))))


def cells() -> None:
    square = RNG.standard_normal((2000, 2000), dtype=np.float32)
    other = square.copy()
    rate = 2 * 2000**3 / seconds(lambda: square @ other, 5)
    print(f"A 2000 × 2000 float32 product runs at {rate / 1e9:.0f} GFLOPS.")
    if not shutil.which("Rscript"):
        print("Rscript is not installed (Debian: r-base-core), so there is no R baseline.")
    for name, (family, cell, extra) in CELLS.items():
        ours = seconds_per_extra_run(family, cell, extra)
        print(f"{name}: {ours * 1e3:.3f} ms a run")
        baselines = {}
        if family == "manova":
            operations = 2 * cell["m"] * sum(cell["sizes"]) * cell["B"]
            print(f"  {operations / ours / rate:.0%} of the product rate")
            baselines["scipy.stats.bootstrap"] = scipy_seconds(cell)
        if shutil.which("Rscript"):
            baselines["the R loop"] = r_seconds(family, cell)
        for baseline, theirs in baselines.items():
            print(f"  {theirs / ours:.0f} times faster than {baseline}, at {theirs * 1e3:.1f} ms")


def numpy_medians(samples: Array, indices: Any) -> list[Array]:
    return [np.median(sample[:, indices], axis=-1) for sample in samples]


def medians() -> None:
    for m, n in ((10, 100), (100, 200), (400, 100)):
        samples = RNG.standard_normal((10, m, n))
        counts = resampling.Weights(resampling.counts, n, 100, np.random.SeedSequence(1), keep=True)
        [(_, [block])] = counts.blocks()
        indices = np.array([np.repeat(np.arange(n), row) for row in block.astype(int)])
        ours = partial(Median().resampled, samples, counts)
        theirs = partial(numpy_medians, samples, RNG.permuted(indices, axis=1))
        if not np.array_equal(ours(), theirs()):
            sys.exit("The bootstrap medians differ from numpy's.")
        ratio = seconds(theirs) / seconds(ours)
        print(f"Medians, {m = }, {n = }, B = 100: {ratio:.0f} times faster than np.median")


def workflow() -> None:
    empty = {"Snakefile": "rule nothing:\n    input: []\n"}
    start = min(usage([*SNAKEMAKE, "--dry-run"], empty).seconds for _ in range(3))
    everything = [*SNAKEMAKE, "--snakefile", SNAKEFILE, "--dry-run", "everything"]
    whole = min(usage(everything).seconds for _ in range(3))
    print(f"A dry run of everything: {whole:.1f} s, {whole / start:.1f} times Snakemake's start-up")
    tables = load_catalogue({}, []).tables.values()
    count = 10 * len({demand.series for table in tables for demand in table.demands})
    grid = {"n": list(range(100, 100 + count // 10))}
    each = {"id": "timed-{number}", "each": {"B": list(range(200, 210))}}
    larger = workflow_seconds(
        {"family": "wls", "fixed": {"p": 4}, "grid": grid, **each}, "--dry-run"
    )
    print(f"A dry run of {count:,} cells: {larger:.1f} s, {larger / whole:.1f} times that")

    job = [sys.executable, "-m", "waldboot.pipeline.worker", "simulate", "job.json"]
    for name, (family, parameters, extra) in CELLS.items():
        cell = registry.family(family).model_validate(parameters)
        for runs in (extra // 2, extra * 2):
            request = json.dumps({"plugins": [], "demands": [Demand(cell, 1, runs).json]})
            peak = usage(job, {"job.json": request}).megabytes
            print(f"{name}, {runs:,} runs: the job's memory peaks at {peak:.0f} MB")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (cells, medians, workflow)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for wanted in sys.argv[1:] or parts:
        parts[wanted]()
