"""Times the engine against its baselines, on one core. Run it on a quiet machine.

Usage: .venv/bin/python scripts/benchmark.py [PART ...]

The parts are cells, release-cells, release-targets, rivals, cores, medians, data, layouts, power,
wild and workflow. All run by default.
Times are CPU times, except in `cores`. Only ratios within one run of this script mean much.
"""

import os

# Both must be settled before numpy loads its BLAS.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")
if hasattr(os, "sched_setaffinity"):
    CORES = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, CORES[:1])
else:
    CORES = []

import sys
import warnings
from collections.abc import Callable

from benchmarks import cells, data, methods, release, rivals, workflow

PARTS: dict[str, Callable[[], None]] = {
    "cells": cells.cells,
    "release-cells": release.two_cells,
    "release-targets": release.targets,
    "rivals": rivals.rivals,
    "cores": lambda: cells.cores(CORES),
    "medians": methods.medians,
    "data": data.data,
    "layouts": data.layouts,
    "power": data.power,
    "wild": methods.wild,
    "workflow": workflow.workflow,
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)  # of the rules of thumb
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(__doc__)
    for wanted in sys.argv[1:] or PARTS:
        PARTS[wanted]()
