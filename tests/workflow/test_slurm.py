import os
import re
import shutil
import sys
from pathlib import Path

import pytest
import runs

PROFILE = ["--workflow-profile", "profiles/slurm"]


@pytest.mark.skipif(
    not shutil.which("sbatch"), reason="needs Slurm: apt-get install slurm-wlm munge"
)
@pytest.mark.skipif(os.geteuid() != 0, reason="only root can start a private Slurm")
def test_slurm_gives_the_tables_of_a_laptop(reference, tmp_path):
    (tmp_path / "study.yaml").write_text(runs.STUDY)
    work = tmp_path / "work"
    slurm = [
        "unshare",
        "--net",
        "--mount",
        sys.executable,
        Path(__file__).with_name("private_slurm.py"),
    ]
    command = ["waldboot", "run", *PROFILE, "--directory", work, "--config", "study=study.yaml"]
    output = runs.call([*slurm, *command], tmp_path)
    assert re.findall(r"slurm job (\w+) (\d+)", output) == [("COMPLETED", "1")]
    assert runs.tables(work) == runs.tables(reference)


def test_a_dry_run_of_the_profile_shows_the_packed_jobs(tmp_path):
    output = runs.call(["waldboot", "run", "--dry-run", *PROFILE, "--config", "seed=2"], tmp_path)
    assert 10 <= output.count("rule simulate:") < 100
