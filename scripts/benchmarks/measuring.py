"""How the benchmark measures time and memory."""

import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from waldboot.locations import ROOT, SNAKEFILE

SNAKEMAKE = [sys.executable, "-m", "snakemake", "--cores", "1"]
RNG = np.random.default_rng(1)


# A child starts with its parent's peak memory, so a small process launches what is measured.
LAUNCHER = """
import resource, subprocess, sys, time
started = time.monotonic()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(used.ru_utime + used.ru_stime, megabytes, time.monotonic() - started)
"""


class Usage(NamedTuple):
    seconds: float
    megabytes: float
    elapsed: float


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The best of several timings, since other work on the host can only add to one."""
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
    return Usage(*map(float, done.stdout.split()))


def workflow_usage(table: dict[str, Any], *arguments: str) -> Usage:
    study = json.dumps({"tables": [{"id": "timed", **table}]})
    command = [*SNAKEMAKE, "--snakefile", SNAKEFILE, *arguments, "--config", "study=study.yaml"]
    return usage(command, {"study.yaml": study})


def r_script_seconds(script: str, *arguments: object) -> float:
    """What one of the R baselines in this folder prints."""
    command = ["Rscript", script, *map(str, arguments)]
    return float(subprocess.check_output(command, cwd=Path(__file__).parent))


def unpack(commit: str, folder: str) -> bool:
    """Put the files of an earlier commit into the folder. False if the history lacks it."""
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        return False
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return True
