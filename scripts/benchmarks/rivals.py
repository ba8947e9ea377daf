"""The bootstraps of the Wald-type statistic and MATS against plain R loops, and many shifts."""

import shutil

from benchmarks.cells import seconds_per_extra_run
from benchmarks.measuring import r_script_seconds

M, SIZES, RESAMPLES = 5, [20, 30, 40], 1000
EXTRA_RUNS = 20_000


def our_seconds(scheme: str, shifts: int) -> float:
    cell = {"m": M, "sizes": SIZES, "B": RESAMPLES, "shifts": [each / 10 for each in range(shifts)]}
    tests = [f"wald_{scheme}", f"mats_{scheme}"]
    return seconds_per_extra_run("comparison", cell | {"tests": tests}, EXTRA_RUNS)


def r_seconds(scheme: str) -> float:
    return min(r_script_seconds("rivals.R", scheme, RESAMPLES, M, *SIZES) for _ in range(3))


def rivals() -> None:
    for scheme in ("parametric", "wild"):
        ours = our_seconds(scheme, 1)
        print(f"Wald and MATS, {scheme}: {ours * 1e3:.3f} ms a run")
        if shutil.which("Rscript"):
            theirs = r_seconds(scheme)
            print(f"  {theirs / ours:.0f} times faster than the R loop, at {theirs * 1e3:.0f} ms")
        else:
            print("  Rscript is not installed (Debian: r-base-core), so there is no R baseline.")
        print(f"  Ten shifts take {our_seconds(scheme, 10) / ours:.2f} times as long as one")
