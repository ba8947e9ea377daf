"""Times the engine against its baselines, on one core. Run it on a quiet machine.

Usage: .venv/bin/python scripts/benchmark.py [cells] [cores] [medians] [data] [wild] [workflow]

Times are CPU times, except in `cores`. Only ratios within one run of this script mean much.
"""

import os

# Both must be settled before numpy loads its BLAS.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
if hasattr(os, "sched_setaffinity"):
    CORES = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, CORES[:1])

import json
import runpy
import shutil
import subprocess
import sys
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from measuring import Usage, seconds, usage
from scipy import stats

import waldboot
from waldboot.locations import ROOT, SNAKEFILE
from waldboot.methods import resampling
from waldboot.methods.arrays import Array
from waldboot.methods.locations import Median
from waldboot.methods.wild import bootstrap, multipliers
from waldboot.methods.wild.procedures import PROCEDURES
from waldboot.simulation import registry
from waldboot.simulation.demand import Demand
from waldboot.simulation.wild_designs import Design
from waldboot.study.catalogue import load_catalogue

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "1"]
RNG = np.random.default_rng(1)

# Each cell's family, parameters, and the extra runs that are timed: about ten seconds' worth.
CELLS: dict[str, tuple[str, dict[str, Any], int]] = {
    "MANOVA, m = 5": ("manova", {"m": 5, "sizes": [200, 400, 600], "B": 1000}, 40_000),
    "MANOVA, m = 20": ("manova", {"m": 20, "sizes": [800, 1600, 2400], "B": 4000}, 2000),
    "Regression, p = 8": ("wls", {"n": 100, "p": 8, "k": 1, "wtype": 6, "B": 200}, 40_000),
}


def workflow_usage(table: dict[str, Any], *arguments: str) -> Usage:
    study = json.dumps({"tables": [{"id": "timed", **table}]})
    command = [*SNAKEMAKE, "--snakefile", SNAKEFILE, *arguments, "--config", "study=study.yaml"]
    return usage(command, {"study.yaml": study})


def seconds_per_extra_run(family: str, parameters: dict[str, Any], extra: int) -> float:
    """Through the whole pipeline, from the study file to the finished table. The best of three."""
    tables = ({"family": family, "fixed": parameters, "runs": runs} for runs in (100, 100 + extra))
    few, many = (
        min(workflow_usage(each, "table-timed").seconds for _ in range(3)) for each in tables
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


def cores() -> None:
    if not hasattr(os, "sched_setaffinity") or len(CORES) < 2:
        print("Comparing two cores with one needs Linux, and two cores.")
        return
    code = "import numpy; a = numpy.ones((2000, 2000), 'f'); b = a + 1; [a @ b for _ in range(50)]"
    family, cell, _ = CELLS["MANOVA, m = 20"]
    table = {
        "family": family,
        "fixed": cell,
        "grid": {"alpha": [0.01, 0.02, 0.05, 0.1]},
        "runs": 2000,
    }
    bare, ours = [], []
    for count in (1, 2):
        os.sched_setaffinity(0, CORES[:count])
        bare.append(
            usage(["sh", "-c", '"$0" -c "$1" & "$0" -c "$1"; wait', sys.executable, code]).elapsed
        )
        ours.append(workflow_usage(table, "table-timed", "--cores", str(count)).elapsed)
    os.sched_setaffinity(0, CORES[:1])
    print(
        f"Two cores are {ours[0] / ours[1]:.2f} times as fast as one; for bare products, "
        f"{bare[0] / bare[1]:.2f}"
    )


def data() -> None:
    def frame(rows: int, columns: int) -> pd.DataFrame:
        values = pd.DataFrame(RNG.standard_normal((rows, columns))).add_prefix("y")
        return values.assign(g=np.arange(rows) % 3)

    small, large = (frame(rows, 50) for rows in (10_000, 100_000))
    few, many = (
        seconds(partial(waldboot.manova, each, "g", n_resamples=2000, rng=1))
        for each in (small, large)
    )
    theirs = 20 * scipy_seconds({"m": 50, "sizes": [33_334, 33_333, 33_333], "B": 100})
    print(
        f"manova, 100,000 × 50, B = 2000: {many:.1f} s, {many / few:.1f} times that of 10,000 rows"
    )
    print(f"  {theirs / many:.0f} times faster than scipy.stats.bootstrap, at {theirs:.0f} s")
    manova = ["manova", "--group", "g"]
    for table, (name, *options) in (
        (large, manova),
        (large, ["regress", "y0 ~ . - g"]),
        (frame(50, 20_000), manova),
    ):
        command = [sys.executable, "-m", "waldboot", name, "data.csv", *options]
        used = usage(command, {"data.csv": table.to_csv(index=False)})
        shape = f"{len(table):,} × {table.shape[1] - 1:,}"
        print(f"waldboot {name} on a CSV of {shape}: {used.seconds:.1f} s, {used.megabytes:.0f} MB")


def wild() -> None:
    design, procedures = Design(k=3, q=2, seed=1, multiplier_seed=1), list(PROCEDURES.values())

    def thetas() -> Array:
        return bootstrap.size_diagnostic(
            design.problem(10), procedures, multipliers.enumerated(10)
        ).theta

    literal = runpy.run_path(str(ROOT / "tests/literal_wild.py"))["WildTest"]

    def literal_thetas() -> list[float]:
        system = design.predictors(10).T, np.eye(3)[1:], np.zeros(2)
        return [min(literal(*system, each.code).thetas()) for each in procedures[::97]]

    if not np.allclose(thetas()[::97], literal_thetas(), atol=1e-6):
        sys.exit("ϑ differs from the literal loop's.")
    ours, theirs = seconds(thetas), 96 * seconds(literal_thetas, 1)
    print(
        f"ϑ of 960 procedures, n = 10, k = 3: {ours:.2f} s, {theirs / ours:,.0f} times faster than "
        "the literal loop"
    )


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
    larger = workflow_usage(
        {"family": "wls", "fixed": {"p": 4}, "grid": grid, **each}, "--dry-run"
    ).seconds
    print(f"A dry run of {count:,} cells: {larger:.1f} s, {larger / whole:.1f} times that")

    job = [sys.executable, "-m", "waldboot.pipeline.worker", "simulate", "job.json"]
    for name, (family, parameters, extra) in CELLS.items():
        cell = registry.family(family).model_validate(parameters)
        for runs in (extra // 2, extra * 2):
            request = json.dumps({"plugins": [], "demands": [Demand(cell, 1, runs).json]})
            peak = usage(job, {"job.json": request}).megabytes
            print(f"{name}, {runs:,} runs: the job's memory peaks at {peak:.0f} MB")


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)  # of the rules of thumb
    parts = {part.__name__: part for part in (cells, cores, medians, data, wild, workflow)}
    if not set(sys.argv[1:]) <= set(parts):
        sys.exit(__doc__)
    for wanted in sys.argv[1:] or parts:
        parts[wanted]()
