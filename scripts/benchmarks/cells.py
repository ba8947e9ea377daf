"""Three cells of the printed tables against scipy and R, and on two cores against one."""

import os
import shutil
import sys
from typing import Any

import numpy as np
from scipy import stats

from benchmarks.measuring import RNG, r_script_seconds, seconds, usage, workflow_usage
from waldboot.methods.arrays import Array

# Each cell's family, parameters, and the extra runs that are timed: about ten seconds' worth.
CELLS: dict[str, tuple[str, dict[str, Any], int]] = {
    "MANOVA, m = 5": ("manova", {"m": 5, "sizes": [200, 400, 600], "B": 1000}, 40_000),
    "MANOVA, m = 20": ("manova", {"m": 20, "sizes": [800, 1600, 2400], "B": 4000}, 2000),
    "Regression, p = 8": ("wls", {"n": 100, "p": 8, "k": 1, "wtype": 6, "B": 200}, 40_000),
}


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
    return r_script_seconds("cells.R", family, cell["B"], *shape)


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
            print(f"  {ours * rate / operations:.2f} times as long as all B sums at that rate")
            baselines["scipy.stats.bootstrap"] = scipy_seconds(cell)
        if shutil.which("Rscript"):
            baselines["the R loop"] = r_seconds(family, cell)
        for baseline, theirs in baselines.items():
            print(f"  {theirs / ours:.0f} times faster than {baseline}, at {theirs * 1e3:.1f} ms")


def cores(available: list[int]) -> None:
    if len(available) < 2:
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
        os.sched_setaffinity(0, available[:count])
        bare.append(
            usage(["sh", "-c", '"$0" -c "$1" & "$0" -c "$1"; wait', sys.executable, code]).elapsed
        )
        ours.append(workflow_usage(table, "table-timed", "--cores", str(count)).elapsed)
    os.sched_setaffinity(0, available[:1])
    print(
        f"Two cores are {ours[0] / ours[1]:.2f} times as fast as one; for bare products, "
        f"{bare[0] / bare[1]:.2f}"
    )
