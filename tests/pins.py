"""What a release computed, recorded so that every later one can be held to it.

A folder of tests/released holds a study.yaml, a commands.txt or both.
`python tests/pins.py FOLDER` adds what the installed waldboot makes of them:

    store.tar.xz    the chunks and tables of the study
    values.json     the statistics, cutoffs and interval ends behind each cell's flags
    commands.json   the JSON of each command

A release's folder is named after its version, or before 0.3.0 after its commit. It also gets:

    interface.json  the public names, options and parameters
    batches.txt     the name, batch size and sharing of each built-in cell that is new
    archive.zip     the study, as `waldboot export` writes it
    status.json     what `waldboot status` says of that study

Record a folder once, when its families, options or branches are new. For a branch that a release
already had, record it before you edit that branch. Record it again only for a wrong result.
"""

import contextlib
import inspect
import json
import math
import shlex
import shutil
import subprocess
import sys
import tarfile
import tempfile
import textwrap
import warnings
from collections import defaultdict
from pathlib import Path
from unittest import mock

import data_sets
import numpy as np
import pandas as pd
import runs
from typer.main import get_command

import waldboot
from waldboot import plugin
from waldboot.cli.main import app
from waldboot.methods import stopping
from waldboot.methods.intervals import Interval
from waldboot.methods.regions import WaldTest
from waldboot.simulation import registry
from waldboot.simulation.engine.runner import batch_size, runs_per_resample_set
from waldboot.study.catalogue import load_catalogue
from waldboot.study.expansion import expand_study
from waldboot.study.spec.models import Settings

RELEASES = Path(__file__).with_name("released")
FOLDERS = sorted(file.parent for file in RELEASES.glob("*/study.yaml"))


def tables(folder):
    return expand_study(folder / "study.yaml", Settings(), Settings()).tables


def unpack(folder, destination):
    """A working directory as the release left it."""
    with tarfile.open(folder / "store.tar.xz") as archive:
        for member in archive:
            (destination / member.name).parent.mkdir(parents=True, exist_ok=True)
            (destination / member.name).write_bytes(archive.extractfile(member).read())
    for file in (folder / "study.yaml", *folder.glob("*.py"), *folder.glob("*.csv")):
        shutil.copy(file, destination)
    return destination


def values(demand):
    """Simulate a cell into the current folder, and give the numbers that decided its flags.

    Each is a mean over the runs of a batch. They are sorted, so the order of the work is free.
    """
    seen, rejects, contains = defaultdict(list), WaldTest.rejects.fget, Interval.contains

    def watched_rejects(test):
        seen["statistics"].append(np.mean(test.statistic))
        seen["cutoffs"].append(np.mean(test.cutoff))
        return rejects(test)

    def watched_contains(interval, value):
        seen["lengths"].append(np.mean(interval.length))
        seen["centres"].append(np.mean(np.abs(interval.lower + interval.upper)))
        return contains(interval, value)

    with (
        mock.patch.object(WaldTest, "rejects", property(watched_rejects)),
        mock.patch.object(Interval, "contains", watched_contains),
        mock.patch.object(stopping, "FEWEST_RESAMPLES", math.inf),  # only all B give a cutoff
    ):
        demand.fulfil()
    return {name: [float(f"{x:.7g}") for x in sorted(found)] for name, found in seen.items()}


def write_data_files():
    groups = data_sets.groups()
    groups.assign(h=np.where(groups["g"] == "c", "wide", "narrow")).to_csv(
        "groups.csv", index=False
    )
    data_sets.linear().to_csv("linear.csv", index=False)
    data_sets.linear(n=7, seed=3).to_csv("new.csv", index=False)
    data_sets.groups((4, 5, 7)).to_csv("small.csv", index=False)
    groups.assign(h=groups["g"] == "c").round().to_csv("rounded.csv", index=False)
    for file in RELEASES.with_name("reference").glob("*.csv"):
        shutil.copy(file, file.name)
    visits = pd.read_csv("repeated.csv").pivot_table("y", ["subject", "group"], "time")
    visits.add_prefix("y_").reset_index("group").to_csv("visits.csv", index=False)


def interface():
    """The parameters of each public function, method and command, with their defaults."""

    def parameters(function):
        found = inspect.signature(function).parameters.values()
        return [str(each.replace(annotation=each.empty)) + f" ({each.kind.name})" for each in found]

    found = {}
    for module in (waldboot, plugin):
        for name in module.__all__:
            thing, place = getattr(module, name), f"{module.__name__}.{name}"
            # Results come from the functions, but a plugin makes its own measures.
            made = inspect.isfunction(thing) or name in ("Mean", "Rate")
            found[place] = parameters(thing) if made else []
            for member in _members(thing) if inspect.isclass(thing) else ():
                method = inspect.getattr_static(thing, member, None)
                found[f"{place}.{member}"] = (
                    parameters(method) if inspect.isfunction(method) else []
                )
    for name, command in get_command(app).commands.items():
        found[f"waldboot {name}"] = []
        for each in command.params:
            for flag in each.opts if each.param_type_name == "option" else ():
                found[f"waldboot {name} {flag}"] = []
    return found


def _members(cls):
    ours = (each for each in cls.__mro__ if each.__module__.startswith("waldboot"))
    names = {name for each in ours for name in (*vars(each), *inspect.get_annotations(each))}
    return sorted(name for name in names if not name.startswith("_"))


def batches():
    """What decides the draws of each built-in cell."""
    with registry.plugins_apart():  # or else their tests would join the comparisons
        cells = {each.cell for t in load_catalogue({}, []).tables.values() for each in t.demands}
        return {f"{c.identity()[:8]}:{batch_size(c)}:{runs_per_resample_set(c)}" for c in cells}


def released_batches():
    return {word for file in RELEASES.glob("*/batches.txt") for word in file.read_text().split()}


def output(line):
    """The JSON of a command. Of a long table, every fortieth row."""
    if line == "waldboot.bootstrap":
        with warnings.catch_warnings(action="ignore"):
            frame = data_sets.linear()[["y", "z"]]
            result = waldboot.bootstrap(frame, lambda x: x.std(), null=1, n_resamples=300, rng=1)
        return json.loads(result.summary("json"))
    found = data_sets.output(*shlex.split(line))
    return {k: v[::40] if isinstance(v, list) and len(v) > 200 else v for k, v in found.items()}


def record(folder):
    with tempfile.TemporaryDirectory() as work, contextlib.chdir(work):
        if (folder / "study.yaml").exists():
            _record_study(folder, work)
        if (commands := folder / "commands.txt").exists():
            write_data_files()
            lines = commands.read_text().splitlines()
            _write(folder / "commands.json", {line: output(line) for line in lines})
        if folder.name == waldboot.__version__:
            _record_release(folder, work)


def _record_study(folder, work):
    found = {table.id: list(map(values, table.demands)) for table in tables(folder)}
    _write(folder / "values.json", found)
    targets = (f"results/tables/{table}.csv" for table in found)
    runs.snakemake(work, *targets, "--config", f"study={folder / 'study.yaml'}", cores=1)
    with tarfile.open(folder / "store.tar.xz", "w:xz") as archive:
        for pattern in ("results/cells/**/*.parquet", "results/tables/*.csv"):
            for file in sorted(Path().glob(pattern)):
                archive.add(file)


def _record_release(folder, work):
    for name in ("batches.txt", "archive.zip"):
        (folder / name).unlink(missing_ok=True)
    _write(folder / "interface.json", interface())
    new = " ".join(sorted(batches() - released_batches()))
    (folder / "batches.txt").write_text(textwrap.fill(new, 100) + "\n")
    study = ("--study", folder / "study.yaml")
    runs.waldboot(work, "export", folder / "archive.zip", *study)
    (folder / "status.json").write_text(runs.waldboot(work, "status", *study, "--format", "json"))


def _write(file, content):
    lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
    file.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(wanted := Path(sys.argv[1]).resolve())
    # Until it is revised, edited code files its runs under a name that no release will have.
    revise = [sys.executable, runs.ROOT / "scripts/revise.py"]
    if subprocess.run([*revise, "--check"], capture_output=True).returncode:
        subprocess.run(revise, check=True)
        subprocess.run([sys.executable, __file__, wanted], check=True)
