"""The analyses of a large data set and of a large layout, and a search for sample sizes."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.csv

import waldboot
from benchmarks.cells import scipy_seconds
from benchmarks.measuring import RNG, seconds, unpack, usage
from waldboot.locations import ROOT

FIRST_RELEASE = "e955758"  # which had no recommended test
DEFAULT_MANOVA = """
import timeit, time, numpy, waldboot
groups = list(numpy.random.default_rng(1).standard_normal((3, 33_334, 50)))
print(min(timeit.repeat(lambda: waldboot.manova(groups, rng=1), "", time.process_time, 3, 1)))
"""


SCALED = """
import sys, time, warnings, pandas, waldboot
warnings.simplefilter("ignore")
data = pandas.read_csv("data.csv")
def analyse(resamples):
    waldboot.{function}(data, {arguments}, n_resamples=resamples, rng=1)
analyse(19)  # so that all imports are done
started = time.process_time()
analyse(2000)
open(sys.argv[1], "w").write(str(time.process_time() - started))
"""
FACTORIAL = "factorial", "'y ~ a*b'"
REPEATED = "repeated", "'y ~ a*b', subject=['a', 'copy'], within='b'"
PAIRWISE = "manova", "'a', ['y', 'z'], pairwise=True"
LAYOUTS = [  # the levels of a and b, as usual and with ten times as many, and the copies of each
    ("factorial, cells", FACTORIAL, (2, 3), (6, 10), 20),
    ("repeated, visits", REPEATED, (3, 4), (3, 40), 60),
    ("repeated, groups", REPEATED, (3, 4), (30, 4), 60),
    ("--pairwise, groups", PAIRWISE, (5, 1), (50, 1), 20),
]


def layouts() -> None:
    for name, (function, arguments), usual, large, copies in LAYOUTS:
        program = SCALED.format(function=function, arguments=arguments)
        (few, least), (many, most) = (_scaled(program, (*each, copies)) for each in (usual, large))
        print(
            f"{name}: {few:.2f} s and {least:.0f} MB, and with ten times as many {many:.2f} s "
            f"({many / few:.0f} times) and {most:.0f} MB"
        )


def _scaled(program: str, shape: tuple[int, ...]) -> tuple[float, float]:
    """The seconds of the analysis alone, and the megabytes of its whole process."""
    cases = pd.MultiIndex.from_product([range(each) for each in shape], names=["a", "b", "copy"])
    table = pd.DataFrame(RNG.standard_normal((len(cases), 2)), cases, ["y", "z"])
    with tempfile.TemporaryDirectory() as folder:
        timing = Path(folder, "seconds")
        used = usage([sys.executable, "-c", program, timing], {"data.csv": table.to_csv()})
        return float(timing.read_text()), used.megabytes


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
    _against_first_release()
    manova = ["manova", "--group", "g"]
    for table, (name, *options) in (
        (large, manova),
        (large, ["regress", "y0 ~ . - g"]),
        (frame(50, 20_000), manova),
    ):
        command = [sys.executable, "-m", "waldboot", name, "data.csv", *options]
        text = table.to_csv(index=False)
        used = usage(command, {"data.csv": text})
        shape = f"{len(table):,} × {table.shape[1] - 1:,}"
        print(f"waldboot {name} on a CSV of {shape}: {used.seconds:.1f} s, {used.megabytes:.0f} MB")
        if name == "manova":
            _reading(text)


def _against_first_release() -> None:
    def timed(source: Path) -> float:
        env = os.environ | {"PYTHONPATH": str(source / "src"), "PYTHONWARNINGS": "ignore"}
        return float(subprocess.check_output([sys.executable, "-c", DEFAULT_MANOVA], env=env))

    with tempfile.TemporaryDirectory() as folder:
        if not unpack(FIRST_RELEASE, folder):
            print(f"  not timed against {FIRST_RELEASE}, which this copy's history lacks")
            return
        ours, theirs = timed(ROOT), timed(Path(folder))
    print(f"  {ours / theirs:.2f} times as long as in {FIRST_RELEASE}, at {theirs:.1f} s")


def _reading(text: str) -> None:
    def with_arrow(path: Path) -> object:
        return np.array([column.to_numpy() for column in pyarrow.csv.read_csv(path).columns])

    readers: list[Callable[[Path], object]] = [waldboot.read, with_arrow]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "data.csv")).write_text(text)
        ours, theirs = (seconds(partial(read, path)) for read in readers)
    print(f"  reading it: {ours:.2f} s, {ours / theirs:.2f} times pyarrow.csv.read_csv to numpy")


def power() -> None:
    three = ["--means", 10, 12, 15, "--sds", 2, 3, 4]
    for title, options in {
        "three groups": three,
        "three lognormal groups": [*three, "--distribution", "lognormal"],
        "three groups of some hundred rows": ["--means", 0, 0.15, 0.3, "--sds", 1],
    }.items():
        command = [sys.executable, "-m", "waldboot", "power", "--power", 0.8, "--seed", 1]
        print(f"waldboot power, a search for {title}: {usage([*command, *options]).seconds:.1f} s")
