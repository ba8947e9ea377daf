import os
import re
import shutil
import sys
from pathlib import Path

import pytest
import runs

PAGE = (runs.ROOT / "docs/clusters.md").read_text(encoding="utf-8")
PROFILE = ["--profile", "profiles/slurm"]

# Its job fails once, as on a node with too little memory.
PLUGIN = """
import os, pathlib
from waldboot.plugin import Cell, Mean

class Hungry(Cell):
    family = "hungry"

    def draw(self, rng, runs):
        if "SLURM_JOB_ID" in os.environ and not os.path.exists("fed"):
            pathlib.Path("fed").touch()
            raise MemoryError
        return [rng.random(runs)]

    def analyse(self, data, resampler):
        return {"value": data[0]}

    def measures(self):
        return [Mean("value")]
"""

# Slurm's plugin waits ten seconds longer each time that it finds a job still running.
IMPATIENT = """
import asyncio

sleep = asyncio.sleep
asyncio.sleep = lambda seconds, *result: sleep(min(seconds, 1), *result)
"""


@pytest.fixture
def slurm():
    if not shutil.which("sbatch"):
        pytest.skip("needs Slurm: apt-get install slurm-wlm munge")
    if os.geteuid() != 0:
        pytest.skip("only root can start a private Slurm")
    return [
        "unshare",
        "--net",
        "--mount",
        sys.executable,
        Path(__file__).parent / "private_slurm.py",
    ]


def write_study(folder, plugin):
    (folder / "hungry.py").write_text(plugin)
    (folder / "study.yaml").write_text(
        f"plugins: [hungry.py]\n{runs.STUDY}  - {{id: hungry, family: hungry}}\n"
    )


def no_home(folder):
    """As on some compute nodes. Not even root can write into a file."""
    return {"HOME": str(folder / "study.yaml"), "XDG_CACHE_HOME": ""}


def test_slurm_gives_a_laptops_tables_and_a_retry_stays_within_the_partition(
    slurm, reference, tmp_path
):
    write_study(tmp_path, PLUGIN)
    partitions = "PartitionName=main Default=YES Nodes=ALL\nPartitionName=short Nodes=ALL MaxTime=5"
    command = [
        *("waldboot", "run", *runs.TABLES, "table-hungry", *PROFILE, "--directory", "work"),
        *("--default-resources", "slurm_partition=short", "--config", "study=study.yaml"),
        *("--slurm-status-command", "sacct"),  # which this cluster lacks a database for
        *("--slurm-init-seconds-before-status-checks", 1, "--seconds-between-status-checks", 1),
    ]
    (tmp_path / "sitecustomize.py").write_text(IMPATIENT)
    env = no_home(tmp_path) | {"PYTHONPATH": str(tmp_path)}
    output = runs.call([*slurm, partitions, *command], tmp_path, env=env)
    jobs = sorted(re.findall(r"slurm job (\w+) (\d+) \S+ (\S+)", output))
    assert jobs == [("COMPLETED", "1", "5:00"), ("FAILED", "1", "4:00")]
    assert "Asking after jobs with squeue" in output
    assert runs.tables(reference).items() < runs.tables(tmp_path / "work").items()


def test_a_slurm_that_forgets_jobs_too_soon_is_refused_with_the_cure(slurm, tmp_path):
    output = runs.call(
        [*slurm, "MinJobAge=20", "waldboot", "run", "table-4", *PROFILE], tmp_path, ok=False
    )
    assert re.search("MinJobAge=20 .* Ask its administrator for MinJobAge=300", output)
    assert "slurm job" not in output


@pytest.mark.parametrize("profile", [["--workflow-profile", "profiles/slurm"], ["=".join(PROFILE)]])
def test_a_dry_run_of_the_profile_shows_the_packed_jobs_of_the_manual(tmp_path, profile):
    output = runs.waldboot(tmp_path, "run", "chapter-10", "--dry-run", *profile)
    assert 1 < output.count("rule simulate:") < 100
    [shown] = re.findall(r"```text\n(.*?)```", PAGE, re.S)
    assert set(shown.splitlines()) <= set(output.splitlines())


GENERIC = ["--seconds-between-status-checks", 1, "--config", "study=study.yaml"]

# Its first job runs out of time once it has begun to simulate. No job gets the environment.
SUBMIT = """#!/bin/bash
echo "$1 $2" >>asked
env -i PATH=/usr/bin:/bin HOME="$HOME" setsid "$3" >/dev/null 2>&1 &
echo $!
if [[ $(wc -l <asked) == 1 ]]; then
    (until [[ -e started ]]; do sleep 0.1; done; kill -- -$!) >/dev/null 2>&1 &
fi
"""


def test_the_generic_profile_gives_a_laptops_tables_and_retries_a_job_whose_time_was_up(
    reference, tmp_path
):
    waits = 'pathlib.Path("started").touch(); time.sleep(300)'
    plugin = PLUGIN.replace('"SLURM_JOB_ID" in os.environ', '"simulate" in sys.argv')
    plugin = plugin.replace("raise MemoryError", waits).replace("os, ", "os, sys, time, ")
    write_study(tmp_path, plugin)
    (tmp_path / "submit").write_text(SUBMIT)
    submit = "bash submit {threads} {resources.runtime}"
    profile = ["--workflow-profile", runs.ROOT / "profiles/cluster-generic"]
    arguments = [*runs.TABLES, "table-hungry", *profile, "--cluster-generic-submit-cmd", submit]
    runs.quickly(
        [*runs.SNAKEMAKE, *arguments, *GENERIC], tmp_path, env=no_home(tmp_path) | runs.FEW
    )
    assert (tmp_path / "asked").read_text() == "1 4\n1 8\n"
    assert runs.tables(reference).items() < runs.tables(tmp_path).items()


def test_the_manuals_submit_command_for_sbatch_gives_a_laptops_tables(slurm, reference, tmp_path):
    [submit] = re.findall(r"^\| Slurm \| `(sbatch .*?)` \|", PAGE, re.M)
    (tmp_path / "study.yaml").write_text(runs.STUDY)
    options = ["--profile", "profiles/cluster-generic", "--cluster-generic-submit-cmd", submit]
    output = runs.call([*slurm, "waldboot", "run", *runs.TABLES, *options, *GENERIC], tmp_path)
    assert re.findall(r"slurm job (\w+) (\d+) \S+ (\S+)", output) == [("COMPLETED", "1", "4:00")]
    assert runs.tables(tmp_path) == runs.tables(reference)
